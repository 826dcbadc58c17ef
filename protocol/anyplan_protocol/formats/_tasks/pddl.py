"""A task in PDDL. The translator parses and grounds it.

This file only scans the text, for the faults that the translator would explain badly or pass over in silence.
"""

import os
import re

from ..._errors import InputError, bad_problem, quote
from ...problems import Model, ModelProblem
from .._text import FilePath, bad_file, read_text, warn_of_file
from .sas import AXIOMS, CONDITIONAL_EFFECTS, SasReader, Unsupported
from .translator import Rejected, translate

_MOST_WARNINGS = 5
_COMMENT = r";.*"
_NUMERIC = "numeric fluents other than action costs"
# No predicate can match these, because a predicate's arguments are never in parentheses.
_REFUSED = {
    r"\(\s*:durative-action\b": "durative actions",
    r"\(\s*:(?:process|event)\b": "processes and events",
    r"\(\s*:constraints\b": "trajectory constraints",
    r"\(\s*preference\s+(?:[^\s()]+\s*)?\(": "preferences",
    r"\(\s*at\s+[\d.]+\s*\(": "timed initial literals",
    r"\(\s*oneof\s*\(|\(\s*probabilistic\s+[\d./]+\s*\(": "uncertain effects",
    r"\(\s*(?:assign|decrease|scale-up|scale-down)\s*\(": _NUMERIC,
    r"\(\s*increase\s*\((?!\s*total-cost\s*\))": _NUMERIC,
    r"\(\s*(?:[<>]=?|[-+*/])\s*[(\d]": _NUMERIC,
}
_EQUAL_NUMBERS = r"\(\s*=\s*(?:[\d.]+\s*)?\("  # in a condition. In `:init` it gives a cost
_COST = r"\(\s*increase\s*\("
_WHEN = r"\(\s*when\s*\("
_DERIVED = r"\(\s*:derived\b"
_FORMULA = r"\(\s*(?:forall|exists|or|imply)\s*\(|\(\s*not\s*\(\s*and\b"
_EMPTY_GOAL = r"\(\s*:goal\s*\(\s*and\s*\)"
_FIRST_COST = r"\(\s*=\s*\(\s*total-cost\s*\)\s*0*([1-9]\d*)"
_DUMMY = Model({"var0": ["Atom dummy(val1)", "Atom dummy(val2)"]}, [])  # when the translator knows the answer


def read_pddl(domain: FilePath, problem: FilePath) -> ModelProblem:
    """Reads a planning task from its two PDDL files. This function needs the extra `[pddl]`.

    It runs Fast Downward's translator as a separate process, and reads the output as `read_sas` does. So an action's
    name is in lower case and includes its arguments, such as `"drive van depot market"`.

    A task with durative actions, numeric fluents other than action costs, conditional effects or axioms is refused.
    """
    files = _File(domain), _File(problem)
    _check_order(*files)
    _check_features(*files)
    try:
        task = _translated(*files)
    except Rejected as rejected:
        raise _rejection(rejected.cause, *files) from None
    except Unsupported as found:
        if files[1].find(_EMPTY_GOAL):  # the translator makes an axiom of it
            return _decided(is_solved=True)
        raise _refusal(found, *files) from None
    if files[0].find(_COST) and not files[1].find(r"\(\s*:metric\b"):
        warn_of_file(problem, None, "it has no (:metric minimize (total-cost)), so every action costs 1")
    if first := files[1].find(_FIRST_COST):
        warn_of_file(problem, None, f"total-cost begins at {first[1]}, which a plan's cost will not include")
    if task.model == _DUMMY:
        return _decided(is_solved=task.start == task.goal)
    return task


class _File:
    def __init__(self, path: FilePath) -> None:
        self.path = path
        text = re.sub(_COMMENT, "", read_text(path, _COMMENT))
        self.text = re.sub(r"[^\S \n]", " ", text)  # such as the no-break spaces of text from a web page
        if not self.text.strip():
            raise bad_file(path, None, "the file is empty")
        if odd := re.search(r"[^\n -~]", self.text):
            raise self.fault(odd.start(), f"PDDL allows only ASCII outside comments, not {quote(odd[0])}")
        self.text = self.text.lower()
        if not (head := re.match(r"\s*\(\s*define\s*\(\s*(domain|problem)\b", self.text)):
            start = len(self.text) - len(self.text.lstrip())
            raise self.fault(start, "this is not PDDL, which begins with '(define (domain' or '(define (problem'")
        self.kind = head[1]
        self._check_parentheses()

    def find(self, pattern: str, start: int = 0) -> re.Match[str] | None:
        return re.compile(pattern).search(self.text, start)

    def fault(self, position: int, cause: str) -> InputError:
        return bad_file(self.path, self.text.count("\n", 0, position) + 1, cause)

    def _check_parentheses(self) -> None:
        opened: list[int] = []
        for found in re.finditer(r"\(\s*:|[()]", self.text):
            if found[0] == ")":
                opened.pop()
                if not opened and self.text[found.end() :].strip():
                    raise self.fault(found.start(), "a ')' here ends the definition, but more text follows")
            elif found[0] != "(" and len(opened) > 1:
                raise self.fault(opened[1], "the section that begins here lacks a ')'")
            else:
                opened.append(found.start())
        if opened:
            raise self.fault(opened[-1], "a '(' here is never closed")


def _check_order(domain: _File, problem: _File) -> None:
    if (domain.kind, problem.kind) == ("problem", "domain"):
        raise bad_file(domain.path, None, f"this is the problem; give the domain, {os.fspath(problem.path)}, first")
    for file, kind in ((domain, "domain"), (problem, "problem")):
        if file.kind != kind:
            raise bad_file(file.path, None, f"this is a PDDL {file.kind}, but a {kind} is needed here")


def _check_features(domain: _File, problem: _File) -> None:
    for pattern, feature in _REFUSED.items():
        for file in (domain, problem):
            if found := file.find(pattern):
                raise file.fault(found.start(), f"{feature} are not supported")
    goal = problem.find(r"\(\s*:goal\b")
    for file, start in ((domain, 0), (problem, goal.start() if goal else len(problem.text))):
        if found := file.find(_EQUAL_NUMBERS, start):
            raise file.fault(found.start(), f"{_NUMERIC} are not supported")
    # The translator would keep only the last amount, and the plan's cost would be wrong.
    if twice := domain.find(rf"{_COST}[^:]*?({_COST})"):
        cause = "an action may increase total-cost only once"
        remark = f", and {CONDITIONAL_EFFECTS} are not supported" if domain.find(_WHEN) else ""
        raise domain.fault(twice.start(1), cause + remark)


def _translated(domain: _File, problem: _File) -> ModelProblem:
    translation = translate(domain.text, problem.text)
    for warning in translation.warnings[:_MOST_WARNINGS]:
        warn_of_file(_both(domain, problem), None, warning)
    try:
        return _read(translation.sas, problem)
    except Unsupported as found:
        if found.feature == AXIOMS or domain.find(_WHEN):
            raise
    # Plain STRIPS can give a conditional effect too: an action deletes, without needing it, one value of a variable.
    return _read(translate(domain.text, problem.text, binary=True).sas, problem)


def _read(sas: str, problem: _File) -> ModelProblem:
    try:
        return SasReader("", sas).task()
    except InputError as error:  # a limit. The line is in a file that the user never sees
        cause = error.message.partition(": ")[2]
        raise InputError(error.code, f"{os.fspath(problem.path)}: once the task is grounded, {cause}") from None


def _decided(is_solved: bool) -> ModelProblem:
    """With names that make sense in the planner's warning."""
    return ModelProblem(Model({"goal reached": "bool"}, []), {"goal reached": is_solved}, {"goal reached": True})


def _rejection(cause: str, domain: _File, problem: _File) -> InputError:
    if cause.startswith("the translator failed") and (when := domain.find(rf"{_WHEN}[^:]*?{_COST}")):
        return domain.fault(when.start(), f"{CONDITIONAL_EFFECTS} on total-cost are not supported")
    for file in (domain, problem):
        if cause.startswith(f"Parsing {file.kind}"):
            return bad_file(file.path, None, cause)
    return bad_problem(f"{_both(domain, problem)}: {cause}")


def _refusal(found: Unsupported, domain: _File, problem: _File) -> InputError:
    refusal = f"{found.feature} are not supported"
    if found.feature == CONDITIONAL_EFFECTS:
        return bad_file(domain.path, None, f"{refusal}, and {found.example}")
    if derived := domain.find(_DERIVED):
        return domain.fault(derived.start(), refusal)
    if formula := problem.find(_FORMULA):
        return problem.fault(formula.start(), f"{refusal}, and a quantified or disjunctive goal needs them")
    return bad_file(domain.path, None, f"{refusal}, and a condition with 'forall' or a negated 'exists' needs them")


def _both(domain: _File, problem: _File) -> str:
    return f"{os.fspath(domain.path)} and {os.fspath(problem.path)}"
