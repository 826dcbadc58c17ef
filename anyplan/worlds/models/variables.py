"""A model's variables: their places in a state, and the checking of the values and conditions that name them."""

from __future__ import annotations

from typing import Any

import cython

from anyplan.worlds.models import remedies
from anyplan.worlds.models.remedies import SIGNS
from anyplan.worlds.models.spelling import unknown_name
from anyplan_protocol._errors import bad_problem, quote, unknown
from anyplan_protocol._limits import check_limit

if not cython.compiled:
    from anyplan.kernel.fields import Field, Test

NOTHING_EXCLUDED = -1
_KINDS = "'bool', a map with 'min' and 'max', or a list of names"


class Misfit(Exception):
    """A value that does not suit its place. Whoever catches it knows the place, and puts that before the text."""


class Variable:
    field: Field

    def __init__(self, name: str, kind: Any, number: int) -> None:
        self.name, self.number, self.least, self.size = name, number, 0, 2
        self.is_integer = self.is_counter = False  # a counter is added to, or has too many values to list
        self.names: dict[str, int] | None = None
        self.slot = 0
        if isinstance(kind, dict):
            self._read_range(kind)
        elif isinstance(kind, (list, tuple)):
            self._read_names(kind)
        elif not (isinstance(kind, str) and kind == "bool"):
            raise Misfit(f" must be {_KINDS}, not {quote(kind)}")

    def _read_range(self, kind: dict[Any, Any]) -> None:
        for key in kind:
            if key not in ("min", "max"):
                raise Misfit(f": {unknown('field', key, ('min', 'max'))}")
        if len(kind) < 2:
            raise Misfit(f" must have both 'min' and 'max', but it is {quote(kind)}")
        least, most = whole(kind["min"], ".min"), whole(kind["max"], ".max")
        if least > most:
            raise Misfit(f" has a min of {least}, which is above its max of {most}")
        check_limit("model_integer", max(-least, most), f"the size of an end of the range of {quote(self.name)}")
        self.is_integer, self.least, self.size = True, least, most - least + 1

    def _read_names(self, names: Any) -> None:
        check_limit("list_items", len(names), f"the number of values of {quote(self.name)}")
        if not names:
            raise Misfit(" must list at least one name")
        self.names, self.size = {}, len(names)
        for index, name in enumerate(names):
            if not isinstance(name, str):
                remedy = remedies.for_a_list_of_names(names) or f"; a variable is {_KINDS}"
                raise Misfit(f"[{index}] must be a string, not {quote(name)}{remedy}")
            if self.names.setdefault(name, index) != index:
                raise Misfit(f" lists {quote(name)} twice")

    def offset_of(self, value: Any) -> int:
        """How far a value is above the least. An integer outside the range gives -1 or `size`."""
        if self.is_integer:
            return max(min(whole(value, "") - self.least, self.size), -1)
        if self.names is not None:
            if isinstance(value, str) and (index := self.names.get(value)) is not None:
                return index
            raise Misfit(f": {unknown_name('value', value, self.names)}{remedies.for_a_list_of_names(self.names)}")
        if value is not True and value is not False and not isinstance(value := _plain(value), bool):
            raise Misfit(f" must be true or false, not {quote(value)}")
        return 1 if value else 0

    def checked_offset_of(self, value: Any) -> int:
        offset = self.offset_of(value)
        if not 0 <= offset < self.size:
            raise Misfit(f" is {quote(value)}, outside the variable's range of {self.range_text()}")
        return offset

    def range_text(self) -> str:
        return f"{self.least} to {self.least + self.size - 1}"

    def read_condition(self, condition: Any, test: Test) -> None:
        """If no value can pass, the test's `low` is above its `high`."""
        test.field, test.low, test.high, test.excluded = self.field, 0, self.size - 1, NOTHING_EXCLUDED
        try:
            if not isinstance(condition, dict):
                self._compare("==", condition, test)
                return
            for sign, value in condition.items():
                if sign not in SIGNS:
                    raise Misfit(f": unknown comparison {quote(sign)}; the comparisons are {', '.join(SIGNS)}")
                if not self.is_integer and sign not in SIGNS[:2]:
                    remedy = remedies.for_a_list_of_names(self.names) or "; it takes == and !="
                    raise Misfit(f" cannot be compared with {sign}, because it is not an integer{remedy}")
                self._compare(sign, value, test)
        except Misfit:
            if remedy := remedies.for_a_condition(condition, self.is_integer):
                raise Misfit(f" cannot be {quote(condition)}{remedy}") from None
            raise
        tighten(test)

    def _compare(self, sign: str, value: Any, test: Test) -> None:
        offset = self.offset_of(value)
        if sign == "!=":
            test.excluded = offset
            return
        if sign in ("==", ">=", ">"):
            test.low = max(test.low, offset + (sign == ">"))
        if sign in ("==", "<=", "<"):
            test.high = min(test.high, offset - (sign == "<"))

    def condition_text(self, test: Test) -> str:
        """As a message shows it, for a test that some value passes."""
        if test.low == test.high:
            return f"{self.name} == {self._value_text(test.low)}"
        parts = [f">= {self._value_text(test.low)}"] if test.low > 0 else []
        parts += [f"<= {self._value_text(test.high)}"] if test.high < self.size - 1 else []
        parts += [f"!= {self._value_text(test.excluded)}"] if test.excluded != NOTHING_EXCLUDED else []
        if not self.is_integer and len(parts) == 1 and test.excluded == NOTHING_EXCLUDED:
            parts = [f"!= {self._value_text(0 if test.low > 0 else self.size - 1)}"]
        return f"{self.name} {' and '.join(parts)}"

    def _value_text(self, offset: int) -> str:
        if self.names is not None:
            return quote(list(self.names)[offset])
        return str(self.least + offset) if self.is_integer else "true" if offset else "false"


class Variables:
    def __init__(self) -> None:
        self.by_name: dict[str, Variable] = {}
        self.in_order: list[Variable] = []
        self.words, self.bits_used, self.value_names = 1, 0, 0

    def add(self, name: Any, kind: Any) -> None:
        if not isinstance(name, str):
            raise bad_problem(f"the name of a variable must be a string, not {quote(name)}")
        if name in self.by_name:
            raise bad_problem(f"model.variables has {quote(name)} twice")
        try:
            variable = Variable(name, _plain(kind), len(self.in_order))
        except Misfit as misfit:
            raise bad_problem(f"model.variables[{quote(name)}]{misfit}") from None
        self.value_names += 0 if variable.names is None else variable.size
        check_limit("model_value_names", self.value_names, "the number of names in the lists of model.variables")
        bits = max(int.bit_length(variable.size - 1), 1)
        if self.bits_used + bits > 64:
            self.words, self.bits_used = self.words + 1, 0
        variable.field.word, variable.field.shift, variable.field.mask = self.words - 1, self.bits_used, 2**bits - 1
        self.bits_used += bits
        self.by_name[name] = variable
        self.in_order.append(variable)

    def find(self, name: Any) -> Variable:
        if (variable := self.by_name.get(name)) is None:
            if remedy := remedies.for_a_variables_name(name):
                raise Misfit(f": unknown variable {quote(name)}{remedy}")
            raise Misfit(f": {unknown_name('variable', name, self.by_name)}")
        return variable


def tighten(test: Test) -> None:
    """Leaves a value excluded only if it lies strictly inside the test's range."""
    if test.excluded == test.low:
        test.low += 1
    elif test.excluded == test.high:
        test.high -= 1
    if not test.low < test.excluded < test.high:
        test.excluded = NOTHING_EXCLUDED


def whole(value: Any, place: str) -> int:
    if type(value) is int:
        return value
    value = _plain(value)
    if isinstance(value, bool) or not (isinstance(value, int) or (isinstance(value, float) and value.is_integer())):
        raise Misfit(f"{place} must be an integer, not {quote(value)}")
    return int(value)


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value  # from numpy
