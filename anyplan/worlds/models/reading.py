"""Checks a model's actions, and writes their tests and effects into a grounded task."""

from __future__ import annotations

from array import array
from typing import Any

import cython

from anyplan.kernel.view import View
from anyplan.worlds.models import remedies
from anyplan.worlds.models.variables import Misfit
from anyplan_protocol._errors import bad_problem, quote
from anyplan_protocol._limits import check_limit
from anyplan_protocol._reading import entries

if not cython.compiled:
    from anyplan.kernel.fields import Effect, Test
    from anyplan.kernel.memory import Array
    from anyplan.worlds.models.grounded_task import GroundedTask, grain_with
    from anyplan.worlds.models.variables import Variable, tighten, whole
    from anyplan_protocol import InputError
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Action

_MOST_WARNINGS = 5
_MOST_TERMS_AT_ONCE = 256
_TERMS = "the number of entries in the needs, sets and adds of model.actions"


class ActionReader:
    test: Test
    effect: Effect

    def __init__(self, task: GroundedTask) -> None:
        self.task, self.costs = task, array("d")
        self.tests, self.effects = array("i"), array("i")  # the fields of each struct, in order
        self.first_test, self.first_effect = array("i", [0]), array("i", [0])
        # For each test, its variable and its `high` before an addition lowered that. For each effect, its variable.
        self.test_notes, self.effect_variables, self.effect_actions = array("i"), array("i"), array("i")
        self.obstacle = ""  # why the action that is being read can never apply
        self.amounts: dict[str, int] = {}  # its `adds`
        self.tested: set[str] = set()  # those of them that are in its `needs` too

    def terms(self) -> int:
        return len(self.test_notes) // 2 + len(self.effect_variables)

    def add(self, action: Action) -> bool:
        """Returns False, and does nothing, if the action is so long that it needs `add_in_pieces`."""
        needs, sets, adds = action.needs, action.sets, action.adds
        is_plain = type(needs) is dict and type(sets) is dict and type(adds) is dict
        if not is_plain or len(needs) + len(sets) + len(adds) > _MOST_TERMS_AT_ONCE:
            return False
        self._begin(action)
        try:
            for name, given in adds.items():
                self._read_amount(name, given)
            for name, given in needs.items():
                self._read_need(name, given)
            for name, given in sets.items():
                self._read_setting(name, given)
        except Misfit as misfit:
            raise self._refusal(action, misfit) from None
        for name, amount in self.amounts.items():
            self._add_sum(name, amount)
        self._end(action)
        return True

    def add_in_pieces(self, action: Action) -> Steps[None]:
        self._begin(action)
        try:
            for part in ("adds", "needs", "sets"):
                named: set[str] = set()
                for pairs in entries(getattr(action, part)):
                    self._read_piece(part, pairs, named)
                    yield
        except Misfit as misfit:
            raise self._refusal(action, misfit) from None
        for pairs in entries(self.amounts):
            for name, amount in pairs:
                self._add_sum(name, amount)
            yield
        self._end(action)

    def _read_piece(self, part: str, pairs: list[tuple[Any, Any]], named: set[str]) -> None:
        for name, given in pairs:
            if part == "adds":
                self._read_amount(name, given)
            elif part == "needs":
                self._read_need(name, given)
            else:
                self._read_setting(name, given)
            if name in named:
                raise Misfit(" is given twice")
            named.add(name)

    def _begin(self, action: Action) -> None:
        name, number, self.obstacle = action.name, len(self.costs), ""
        if not name.isascii() and name != name.encode(errors="replace").decode():
            raise bad_problem(f"the name of model.actions[{number}], {quote(name)}, is not Unicode text")
        if (first := self.task.labels.number(name)) != number:
            raise bad_problem(f"model.actions[{first}] and model.actions[{number}] are both named {quote(name)}")
        check_limit("model_terms", self.terms() + len(action.needs) + len(action.sets) + len(action.adds), _TERMS)
        self.amounts.clear()
        self.tested.clear()

    def _end(self, action: Action) -> None:
        if self.obstacle and len(self.task.warnings) < _MOST_WARNINGS:
            self.task.warnings.append(f"the action {quote(action.name)} can never apply, because {self.obstacle}")
        self.costs.append(action.cost)
        self.task.grain = grain_with(self.task.grain, action.cost)
        self.first_test.append(len(self.test_notes) // 2)
        self.first_effect.append(len(self.effect_variables))

    def _refusal(self, action: Action, misfit: Misfit) -> InputError:
        place = f"{self.part}[{quote(self.key)}]" if self.key in self.task.variables.by_name else self.part
        return bad_problem(f"in the action {quote(action.name)}, {place}{misfit}")

    def _read_amount(self, name: Any, given: object) -> None:
        variable = self._find("adds", name)
        if not variable.is_integer:
            remedy = remedies.for_a_list_of_names(variable.names) or "; 'sets' gives it a value"
            raise Misfit(f" cannot be added to, because it is not an integer{remedy}")
        self.amounts[name] = max(min(whole(given, ""), variable.size), -variable.size)

    def _read_need(self, name: Any, condition: object) -> None:
        variable = self._find("needs", name)
        variable.read_condition(condition, cython.address(self.test))
        self._add_test(variable, self.amounts.get(name, 0))
        if name in self.amounts:
            self.tested.add(name)

    def _read_setting(self, name: Any, value: object) -> None:
        variable = self._find("sets", name)
        if name in self.amounts:
            self.part = "adds"
            raise Misfit(" is in 'sets' too; an action can either set a variable or add to it")
        self._add_effect(variable, variable.checked_offset_of(value), False)

    def _add_sum(self, name: str, amount: int) -> None:
        variable = self._find("adds", name)
        if name not in self.tested:
            variable.read_condition({}, cython.address(self.test))
            self._add_test(variable, amount)
        if amount:
            variable.is_counter = True
            self._add_effect(variable, amount, True)

    def _find(self, part: str, name: object) -> Variable:
        self.part, self.key = part, name
        return self.task.variables.find(name)

    def _add_test(self, variable: Variable, amount: int) -> None:
        """The sum must stay in the range too."""
        test = cython.address(self.test)
        asked_high, test.low = test.high, max(test.low, -amount)
        test.high = min(test.high, variable.size - 1 - max(amount, 0))
        tighten(test)
        if test.low > test.high:
            self.obstacle = f"no value of {quote(variable.name)} suits it"
            self.obstacle += f"; the range is {variable.range_text()}" if variable.is_integer else ""
        elif test.low == 0 and test.high == variable.size - 1 and test.excluded < 0:
            return
        self.tests.frombytes(cython.cast(cython.p_char, test)[: cython.sizeof(Test)])
        self.test_notes.extend((variable.number, asked_high))

    def _add_effect(self, variable: Variable, amount: int, is_sum: bool) -> None:
        self.effect.field, self.effect.amount, self.effect.is_sum = variable.field, amount, is_sum
        self.effects.frombytes(cython.cast(cython.p_char, cython.address(self.effect))[: cython.sizeof(Effect)])
        self.effect_variables.append(variable.number)
        self.effect_actions.append(len(self.costs))

    def finish(self) -> None:
        task = self.task
        task.count, task.text = len(self.costs), View(task.labels.text)
        task.costs = cython.cast(cython.p_double, self.hold(self.costs))
        task.tests = cython.cast(cython.pointer(Test), self.hold(self.tests))
        task.effects = cython.cast(cython.pointer(Effect), self.hold(self.effects))
        task.first_test, task.first_effect = self.hold(self.first_test), self.hold(self.first_effect)
        task.effect_actions = self.hold(self.effect_actions)

    def hold(self, numbers: array[Any]) -> Array[int]:
        """They must not grow after this."""
        view = View(numbers)
        self.task.views.append(view)
        return cython.cast(cython.p_int, view.octets)  # type: ignore[no-any-return]
