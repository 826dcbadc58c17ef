"""Checks a model's actions, and writes their tests and effects into a rulebook."""

from __future__ import annotations

from array import array
from typing import Any

import cython

from anyplan.kernel.view import View
from anyplan.worlds.models.variables import Misfit
from anyplan_protocol._errors import bad_problem, quote
from anyplan_protocol._limits import check_limit

if not cython.compiled:
    from anyplan.kernel.fields import Effect, Test
    from anyplan.kernel.memory import Array
    from anyplan.worlds.models.rulebook import Rulebook, grain_with
    from anyplan.worlds.models.variables import Variable, tighten, whole
    from anyplan_protocol.problems import Action

_MOST_WARNINGS = 5
_TERMS = "the number of entries in the needs, sets and adds of model.actions"


class ActionReader:
    test: Test

    def __init__(self, book: Rulebook) -> None:
        self.book, self.costs = book, array("d")
        self.tests, self.effects = array("i"), array("i")  # the fields of each struct, in order
        self.first_test, self.first_effect = array("i", [0]), array("i", [0])
        # For each test, its variable and its `high` before an addition lowered that. For each effect, its variable.
        self.test_notes, self.effect_variables, self.effect_actions = array("i"), array("i"), array("i")
        self.obstacle = ""  # why the action that is being read can never apply

    def terms(self) -> int:
        return len(self.test_notes) // 2 + len(self.effect_variables)

    def add(self, action: Action) -> int:
        """Returns the number of tests and effects so far."""
        name, number, self.obstacle = action.name, len(self.costs), ""
        if not name.isascii() and name != name.encode(errors="replace").decode():
            raise bad_problem(f"the name of model.actions[{number}], {quote(name)}, is not Unicode text")
        if (first := self.book.labels.number(name)) != number:
            raise bad_problem(f"model.actions[{first}] and model.actions[{number}] are both named {quote(name)}")
        check_limit("model_terms", self.terms() + len(action.needs) + len(action.sets) + len(action.adds), _TERMS)
        try:
            self._add_terms(action)
        except Misfit as misfit:
            place = f"{self.part}[{quote(self.key)}]" if self.key in self.book.variables.by_name else self.part
            raise bad_problem(f"in the action {quote(name)}, {place}{misfit}") from None
        if self.obstacle and len(self.book.warnings) < _MOST_WARNINGS:
            self.book.warnings.append(f"the action {quote(name)} can never apply, because {self.obstacle}")
        self.costs.append(action.cost)
        self.book.grain = grain_with(self.book.grain, action.cost)
        self.first_test.append(len(self.test_notes) // 2)
        self.first_effect.append(len(self.effect_variables))
        return self.terms()

    def _add_terms(self, action: Action) -> None:
        needs, sets, adds = action.needs, action.sets, action.adds
        for name, condition in needs.items():
            variable = self._find("needs", name)
            if name not in adds:
                variable.read_condition(condition, cython.address(self.test))
                self._add_test(variable, 0)
        for name, value in sets.items():
            variable = self._find("sets", name)
            self._add_effect(variable, variable.checked_offset_of(value), False)
        for name, given in adds.items():
            variable = self._find("needs", name) if name in needs else self._find("adds", name)
            variable.read_condition(needs.get(name, {}), cython.address(self.test))
            self.part = "adds"
            if not variable.is_integer:
                raise Misfit(" cannot be added to, because it is not an integer; 'sets' gives it a value")
            if name in sets:
                raise Misfit(" is in 'sets' too; an action can either set a variable or add to it")
            amount = max(min(whole(given, ""), variable.size), -variable.size)
            self._add_test(variable, amount)
            if amount:
                variable.is_counter = True
                self._add_effect(variable, amount, True)

    def _find(self, part: str, name: object) -> Variable:
        self.part, self.key = part, name
        return self.book.variables.find(name)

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
        self.tests.extend((test.field.word, test.field.shift, test.field.mask, test.low, test.high, test.excluded))
        self.test_notes.extend((variable.number, asked_high))

    def _add_effect(self, variable: Variable, amount: int, is_sum: bool) -> None:
        self.effects.extend((variable.field.word, variable.field.shift, variable.field.mask, amount, 1 * is_sum))
        self.effect_variables.append(variable.number)
        self.effect_actions.append(len(self.costs))

    def finish(self) -> None:
        book = self.book
        book.count, book.text = len(self.costs), View(book.labels.text)
        book.costs = cython.cast(cython.p_double, self.hold(self.costs))
        book.tests = cython.cast(cython.pointer(Test), self.hold(self.tests))
        book.effects = cython.cast(cython.pointer(Effect), self.hold(self.effects))
        book.first_test, book.first_effect = self.hold(self.first_test), self.hold(self.first_effect)
        book.effect_actions = self.hold(self.effect_actions)

    def hold(self, numbers: array[Any]) -> Array[int]:
        """They must not grow after this."""
        view = View(numbers)
        self.book.views.append(view)
        return cython.cast(cython.p_int, view.octets)  # type: ignore[no-any-return]
