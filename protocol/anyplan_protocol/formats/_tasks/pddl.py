"""A task in PDDL. The translator parses and grounds it.

The files are checked first, for the faults that the translator would explain badly or pass over in silence.
"""

import os

from ..._errors import InputError, bad_problem, quote
from ...problems import Model, ModelProblem
from .._text import FilePath, bad_file, warn_of_file
from .costs import Costs
from .declarations import MOST_WARNINGS, check_declarations
from .sas import AXIOMS, CONDITIONAL_EFFECTS, SasReader, Unsupported
from .syntax import PddlFile
from .translator import Rejected, translate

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
_MISSPELT_TOTAL = r"\(\s*increase\s*\(\s*(total[^\s()-]?costs?|total-costs)\s*\)"
_WHEN = r"\(\s*when\s*\("
_DERIVED = r"\(\s*:derived\b"
_FORMULA = r"\(\s*(?:forall|exists|or|imply)\s*\(|\(\s*not\s*\(\s*and\b"
_EMPTY_GOAL = r"\(\s*:goal\s*\(\s*and\s*\)"
_DUMMY = Model({"var0": ["Atom dummy(val1)", "Atom dummy(val2)"]}, [])  # when the translator knows the answer


def read_pddl(domain: FilePath, problem: FilePath) -> ModelProblem:
    """Reads a planning task from its two PDDL files. This function needs the extra `[pddl]`.

    It runs Fast Downward's translator as a separate process, and reads the output as `read_sas` does. So an action's
    name is in lower case and includes its arguments, such as `"drive van depot market"`.

    A task with durative actions, numeric fluents other than action costs, conditional effects or axioms is refused.
    """
    files = PddlFile(domain), PddlFile(problem)
    _check_order(*files)
    _check_features(*files)
    check_declarations(*files)
    costs = Costs(*files)
    try:
        task = _translated(*files)
    except Rejected as rejected:
        raise _rejection(rejected.cause, *files) from None
    except Unsupported as found:
        if files[1].find(_EMPTY_GOAL):  # the translator makes an axiom of it
            return _decided(is_solved=True)
        raise _refusal(found, *files) from None
    if task.model == _DUMMY:
        return _decided(is_solved=task.start == task.goal)
    return costs.put_into(task)


def _check_order(domain: PddlFile, problem: PddlFile) -> None:
    if (domain.kind, problem.kind) == ("problem", "domain"):
        raise bad_file(domain.path, None, f"this is the problem; give the domain, {os.fspath(problem.path)}, first")
    for file, kind in ((domain, "domain"), (problem, "problem")):
        if file.kind != kind:
            raise bad_file(file.path, None, f"this is a PDDL {file.kind}, but a {kind} is needed here")


def _check_features(domain: PddlFile, problem: PddlFile) -> None:
    if found := domain.find(_MISSPELT_TOTAL):
        raise domain.fault(found.start(), f"the function is {quote(found[1])}, but a cost must increase 'total-cost'")
    for pattern, feature in _REFUSED.items():
        for file in (domain, problem):
            if found := file.find(pattern):
                raise file.fault(found.start(), f"{feature} are not supported")
    goal = problem.find(r"\(\s*:goal\b")
    for file, start in ((domain, 0), (problem, goal.start() if goal else len(problem.text))):
        if found := file.find(_EQUAL_NUMBERS, start):
            raise file.fault(found.start(), f"{_NUMERIC} are not supported")


def _translated(domain: PddlFile, problem: PddlFile) -> ModelProblem:
    translation = translate(str(domain.root), str(problem.root))
    for warning in translation.warnings[:MOST_WARNINGS]:
        warn_of_file(_both(domain, problem), None, warning)
    try:
        return _read(translation.sas, problem)
    except Unsupported as found:
        if found.feature == AXIOMS or domain.find(_WHEN):
            raise
    # Plain STRIPS can give a conditional effect too: an action deletes, without needing it, one value of a variable.
    return _read(translate(str(domain.root), str(problem.root), binary=True).sas, problem)


def _read(sas: str, problem: PddlFile) -> ModelProblem:
    try:
        return SasReader("", sas).task()
    except InputError as error:  # a limit. The line is in a file that the user never sees
        cause = error.message.partition(": ")[2]
        raise InputError(error.code, f"{os.fspath(problem.path)}: once the task is grounded, {cause}") from None


def _decided(is_solved: bool) -> ModelProblem:
    """With names that make sense in the planner's warning."""
    return ModelProblem(Model({"goal reached": "bool"}, []), {"goal reached": is_solved}, {"goal reached": True})


def _rejection(cause: str, domain: PddlFile, problem: PddlFile) -> InputError:
    for file in (domain, problem):
        if cause.startswith(f"Parsing {file.kind}"):
            return bad_file(file.path, None, cause)
    return bad_problem(f"{_both(domain, problem)}: {cause}")


def _refusal(found: Unsupported, domain: PddlFile, problem: PddlFile) -> InputError:
    refusal = f"{found.feature} are not supported"
    if found.feature == CONDITIONAL_EFFECTS:
        return bad_file(domain.path, None, f"{refusal}, and {found.example}")
    if derived := domain.find(_DERIVED):
        return domain.fault(derived.start(), refusal)
    if formula := problem.find(_FORMULA):
        return problem.fault(formula.start(), f"{refusal}, and a quantified or disjunctive goal needs them")
    return bad_file(domain.path, None, f"{refusal}, and a condition with 'forall' or a negated 'exists' needs them")


def _both(domain: PddlFile, problem: PddlFile) -> str:
    return f"{os.fspath(domain.path)} and {os.fspath(problem.path)}"
