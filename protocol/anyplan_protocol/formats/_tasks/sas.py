"""Planning tasks in the SAS+ format of Fast Downward's translator, version 3."""

import re
from typing import Any

from ..._errors import InputError, quote
from ..._limits import LIMITS
from ...problems._model import DEAREST_ACTION, Action, ByName, Model, ModelProblem
from .._text import FilePath, bad_file, read_text

_VERSION = 3
_ANY_VALUE = -1
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_COST = re.compile(r"\+?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_COPY_MARK = re.compile(r" #[0-9]+$")
CONDITIONAL_EFFECTS, AXIOMS = "conditional effects", "axioms (derived predicates)"

_Fact = tuple[str, Any]  # a variable's name and one of its values


class Unsupported(Exception):
    """The task has a feature that a model cannot state. Whoever catches this knows which file to blame."""

    def __init__(self, feature: str, line: int, example: str) -> None:
        self.feature, self.line, self.example = feature, line, example


def read_sas(path: FilePath) -> ModelProblem:
    """Reads a planning task from a SAS+ file, as Fast Downward's translator writes it.

    Variables, values and actions keep the file's names. If several operators have one name, the later ones get
    `" #2"`, `" #3"` and so on after it. Every action costs 1 if the file's metric is 0.
    A task with conditional effects or axioms is refused.
    """
    try:
        return SasReader(path, read_text(path)).task()
    except Unsupported as found:
        raise bad_file(path, found.line, f"{found.feature} are not supported, and {found.example}") from None


def operator_name(name: str) -> str:
    """The name that the file gives to an action of `read_sas`."""
    return _COPY_MARK.sub("", name)


def whole_cost(text: str) -> float | None:
    """Programs print whole numbers as 3.0 or 3e+06 too."""
    return cost if _COST.fullmatch(text) and (cost := float(text)).is_integer() else None


class SasReader:
    def __init__(self, path: FilePath, text: str) -> None:
        self._path, self._lines = path, enumerate(text.split("\n"), 1)
        self._number = 0  # of the line that was read last
        self._variables: ByName = {}
        self._facts: list[list[_Fact]] = []  # by the numbers of the variable and the value
        self._value_names = 0
        self._copies: dict[str, int] = {}
        # A large task repeats a few thousand different lines, so each is checked once.
        self._counts: dict[str, int] = {}
        self._conditions: dict[str, _Fact] = {}
        self._effects: dict[str, tuple[_Fact | None, _Fact]] = {}

    def task(self) -> ModelProblem:
        self._expect("begin_version")
        if (version := self._count("the version")) != _VERSION:
            raise self._fault(f"only version {_VERSION} of the SAS+ format can be read, and this is version {version}")
        self._expect("end_version")
        has_costs = self._metric()
        for _ in range(self._limited("the number of variables", "model_variables")):
            self._add_variable()
        for _ in range(self._count("the number of mutex groups")):
            self._skip_mutex_group()
        start, goal = self._start(), self._goal()
        actions = [self._action(has_costs) for _ in range(self._limited("the number of operators", "model_actions"))]
        if axioms := self._count("the number of axioms"):
            raise Unsupported(AXIOMS, self._number, f"the task has {axioms}")
        for number, line in self._lines:
            if line.strip():
                self._number = number
                raise self._unexpected("the end of the file", line.strip())
        return ModelProblem(Model(self._variables, actions), start, goal)

    def _metric(self) -> bool:
        self._expect("begin_metric")
        if (metric := self._count("the metric")) > 1:
            raise self._fault(f"the metric must be 0 or 1, not {metric}")
        self._expect("end_metric")
        return metric == 1

    def _add_variable(self) -> None:
        self._expect("begin_variable")
        if (name := self._line("a variable's name")) in self._variables:
            raise self._fault(f"two variables are named {quote(name)}")
        layer = self._line("an axiom layer")
        if self._integers(layer, 1, "an axiom layer, which is -1 for an ordinary variable") != [-1]:
            raise Unsupported(AXIOMS, self._number, f"the variable {quote(name)} is derived")
        if not (size := self._count("the number of values")):
            raise self._fault(f"the variable {quote(name)} has no values")
        values: list[Any] = [self._name(f"one of {size} values", "end_variable") for _ in range(size)]
        self._expect("end_variable")
        if len(set(values)) == size <= min(LIMITS["list_items"], LIMITS["model_value_names"] - self._value_names):
            self._variables[name] = values
            self._value_names += size
        else:  # a model cannot list these names, so the values go by their numbers
            self._variables[name], values = {"min": 0, "max": size - 1}, list(range(size))
        self._facts.append([(name, value) for value in values])

    def _skip_mutex_group(self) -> None:
        self._expect("begin_mutex_group")
        for _ in range(self._count("the number of facts in the group")):
            self._condition()
        self._expect("end_mutex_group")

    def _start(self) -> ByName:
        self._expect("begin_state")
        start = dict(self._fact(number, self._count("a value's number")) for number in range(len(self._facts)))
        self._expect("end_state")
        return start

    def _goal(self) -> ByName:
        self._expect("begin_goal")
        goal: ByName = {}
        for _ in range(self._count("the number of goals")):
            self._put(goal, self._condition(), "the goal asks for")
        self._expect("end_goal")
        return goal

    def _action(self, has_costs: bool) -> Action:
        self._expect("begin_operator")
        name = self._name("an operator's name", "end_operator")
        needs: ByName = {}
        sets: ByName = {}
        for _ in range(self._count("the number of prevail conditions")):
            self._put(needs, self._condition(), "the operator needs")
        for _ in range(self._count("the number of effects")):
            line = self._line("an effect")
            before, after = self._effects.get(line) or self._new_effect(line, name)
            if before:
                self._put(needs, before, "the operator needs")
            self._put(sets, after, "the operator sets")
        if (cost := whole_cost(line := self._line("the operator's cost"))) is None:
            raise self._unexpected("the operator's cost, a whole number that is 0 or more", line)
        if has_costs and cost > DEAREST_ACTION:
            raise self._fault(f"a cost must be from 0 to {DEAREST_ACTION:g}, not {quote(line)}")
        self._expect("end_operator")
        copy = self._copies[name] = self._copies.get(name, 0) + 1
        if copy > 1 or ("#" in name and _COPY_MARK.search(name)):  # `operator_name` must not cut a name's own ending
            name = f"{name} #{copy}"
        return Action(name, cost if has_costs else 1.0, needs, sets)

    def _new_effect(self, line: str, operator: str) -> tuple[_Fact | None, _Fact]:
        first, *rest = line.split()
        conditions = max(int(first), 0) if _INTEGER.fullmatch(first) and len(rest) > 3 else 0
        numbers = self._integers(line, 4 + 2 * conditions, wanted := "an effect, '0 VARIABLE BEFORE AFTER'")
        if conditions:
            raise Unsupported(CONDITIONAL_EFFECTS, self._number, f"the action {quote(operator)} has one")
        zero, variable, before, after = numbers
        if zero:
            raise self._unexpected(wanted, line)
        self._effects[line] = (
            None if before == _ANY_VALUE else self._fact(variable, before),
            self._fact(variable, after),
        )
        return self._effects[line]

    def _condition(self) -> _Fact:
        line = self._line("'VARIABLE VALUE'")
        if (fact := self._conditions.get(line)) is None:
            fact = self._conditions[line] = self._fact(*self._integers(line, 2, "two numbers, 'VARIABLE VALUE'"))
        return fact

    def _fact(self, variable: int, value: int) -> _Fact:
        if not 0 <= variable < len(self._facts):
            raise self._fault(f"there is no variable {variable}; the task has {len(self._facts)}, numbered from 0")
        facts = self._facts[variable]
        if not 0 <= value < len(facts):
            raise self._fault(f"the variable {variable} has no value {value}; it has {len(facts)}, numbered from 0")
        return facts[value]

    def _put(self, facts: ByName, fact: _Fact, subject: str) -> None:
        name, value = fact
        if facts.setdefault(name, value) != value:
            raise self._fault(f"{subject} two different values of {quote(name)}")

    def _limited(self, wanted: str, limit: str) -> int:
        if (count := self._count(wanted)) > LIMITS[limit]:
            fault = self._fault(f"{wanted} is {count}, past the limit {limit} of {LIMITS[limit]}")
            raise InputError("too_large", fault.message)
        return count

    def _count(self, wanted: str) -> int:
        line = self._line(wanted)
        if (count := self._counts.get(line)) is None:
            if not _INTEGER.fullmatch(line) or int(line) < 0:
                raise self._unexpected(f"{wanted}, a whole number that is 0 or more", line)
            count = self._counts[line] = int(line)
        return count

    def _integers(self, line: str, count: int, wanted: str) -> list[int]:
        if len(words := line.split()) != count or not all(map(_INTEGER.fullmatch, words)):
            raise self._unexpected(wanted, line)
        return list(map(int, words))

    def _name(self, wanted: str, too_far: str) -> str:
        if (line := self._line(wanted)) == too_far:
            raise self._unexpected(wanted, line)
        return line

    def _expect(self, word: str) -> None:
        if (line := self._line(word)).lower() != word:
            raise self._unexpected(word, line)

    def _line(self, wanted: str) -> str:
        """The next one that is not blank."""
        for number, line in self._lines:
            if line := line.strip():
                self._number = number
                return line
        if not self._number:
            raise bad_file(self._path, None, "the file is empty")
        raise self._fault(f"the file ends here, but {wanted} should follow")

    def _unexpected(self, wanted: str, line: str) -> InputError:
        remedy = ", so this is not a SAS+ file" if wanted == "begin_version" else ""
        return self._fault(f"expected {wanted}, not {quote(line)}{remedy}")

    def _fault(self, cause: str) -> InputError:
        return bad_file(self._path, self._number, cause)
