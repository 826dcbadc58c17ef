"""What to write instead, for the usual mistakes in a model. Each is the end of a refusal, or "" if none fits."""

import json
import re
from collections.abc import Collection

SIGNS = ("==", "!=", "<", "<=", ">", ">=")
_NO_OR = (
    '; there is no "or", so write one action for each case'
    " (for a goal, let each of them set a variable such as 'done', and ask for that)"
)
_WORDS_FOR_OR = ("or", "in", "any", "any_of", "one_of")
_SIGNS_MEANT = {"min": ">=", "max": "<=", "not": "!=", "=": "=="}
_LISTS = (list, tuple, set, frozenset)
# The lengths are bounded, so that a remedy is short and quick to find.
_COMPARISON = re.compile(r" ?([=!<>]=|[<>]) ?(\w[\w ]{0,60}|-\d{1,18})")
_INTEGER = re.compile(r"[-+]?\d{1,18}", re.ASCII)


def for_a_condition(condition: object, is_integer: bool) -> str:
    if isinstance(condition, str) and (found := _COMPARISON.fullmatch(condition)):
        return _comparison(found[1], found[2], is_integer)
    if isinstance(condition, dict):
        return _for_comparisons(condition)
    if not isinstance(condition, _LISTS):
        return ""
    if isinstance(condition, list | tuple) and len(condition) == 2:
        first, second = condition
        if isinstance(first, str) and first in SIGNS and type(second) is int:
            return _comparison(first, str(second), is_integer)
        if is_integer and (ends := _ends(condition)):
            return f'; for a range, write {{">=": {ends[0]}, "<=": {ends[1]}}}{_NO_OR}'
    return _NO_OR


def for_a_variables_name(name: object) -> str:
    return _NO_OR if name == "or" else ""


def for_a_list_of_names(names: Collection[object] | None) -> str:
    """Two numbers were probably meant as a range. In YAML they become names, so this shows only when they are used."""
    if names is None or (ends := _ends(names)) is None:
        return ""
    counter = json.dumps({"min": ends[0], "max": ends[1]})
    return f"; a list declares names, so for the integers from {ends[0]} to {ends[1]}, declare {counter}"


def _for_comparisons(condition: dict[object, object]) -> str:
    for sign, value in condition.items():
        if sign in _WORDS_FOR_OR or (sign == "==" and isinstance(value, _LISTS)):
            return _NO_OR
        if sign == "!=" and isinstance(value, _LISTS):
            return "; != takes only one value"
        if isinstance(sign, str) and sign in _SIGNS_MEANT:
            return f"; for {sign!r}, write {_SIGNS_MEANT[sign]!r}"
        if sign not in SIGNS:
            break
    return ""


def _comparison(sign: str, operand: str, is_integer: bool) -> str:
    if is_integer and not _INTEGER.fullmatch(operand):
        return f'; a comparison is a map with an integer, such as {{"{sign}": 2}}'
    value = int(operand) if is_integer else {"true": True, "false": False}.get(operand, operand)
    return f"; a comparison is a map, so write {json.dumps({sign: value})}"


def _ends(pair: Collection[object]) -> tuple[int, int] | None:
    if len(pair) != 2:
        return None
    texts = [str(end) if type(end) is int and end.bit_length() < 64 else end for end in pair]
    ends = [int(text) for text in texts if isinstance(text, str) and _INTEGER.fullmatch(text)]
    return (ends[0], ends[1]) if len(ends) == 2 and ends[0] < ends[1] else None
