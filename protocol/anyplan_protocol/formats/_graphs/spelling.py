"""Nodes and costs, as programs and spreadsheets spell them."""

import itertools
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from ..._errors import quote
from ...problems._graph import DEAREST_EDGE
from .._text import FilePath, bad_file

_CLOSED = {"inf", "+inf", "infinity", "+infinity", "∞", "none", "null"}
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,17})(\.0+)?|-?[0-9]\.[0-9]{6,}e\+[01][0-9]")  # the last is numpy's `savetxt`
_LOST_NUMBER = re.compile(r"(?i)nan|-?inf|#?n/a|na|null|none|#[a-z/0]+[!?]|-?[0-9](\.[0-9]{1,5})?e\+[0-9]+")
_NO_BREAK_SPACES = str.maketrans("\u00a0\u202f", "  ")
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")  # such as 1,250.75


def is_a_number(field: str) -> bool:
    return re.fullmatch(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?", field) is not None


def is_a_cost(field: str) -> bool:
    return is_a_number(field) or field.lower() in _CLOSED or field.lower() == "nan"


def nodes_of_rows(path: FilePath, lines: Sequence[int], ends: Sequence[tuple[str, str]]) -> list[tuple[Any, Any]]:
    """Among numbered nodes, `NaN` or a rounded `1.2E+11` would be one node that joins roads which never meet."""
    spellings = set(itertools.chain.from_iterable(ends))
    names = set(itertools.filterfalse(_WHOLE.fullmatch, spellings))
    if names and all(map(_LOST_NUMBER.fullmatch, names)):
        for line, pair in zip(lines, ends, strict=True):
            for text in filter(names.__contains__, pair):
                raise bad_file(path, line, f"the node {quote(text)} is a missing or rounded number; write it in full")
    nodes = nodes_by_spelling(spellings)
    return [(nodes[tail], nodes[head]) for tail, head in ends]


def nodes_by_spelling(spellings: set[str]) -> dict[str, Any]:
    if all(map(_WHOLE.fullmatch, spellings)):
        numbers = {text: float(text) if "e" in text else int(text.partition(".")[0]) for text in spellings}
        if all(number % 1 == 0 and abs(number) < 2**63 for number in numbers.values()):
            return {text: int(number) for text, number in numbers.items()}
    # Accents and spaces become what a keyboard types.
    return {text: unicodedata.normalize("NFC", text).translate(_NO_BREAK_SPACES) for text in spellings}


def costs_of_rows(
    path: FilePath, lines: Sequence[int], texts: Sequence[str], delimiter: str, *, negative_closes: bool = False
) -> list[float]:
    """A closed edge has the cost infinity."""
    if negative_closes:
        texts = ["inf" if text[:1] == "-" and is_a_number(text) and text.strip("-0.,") else text for text in texts]
    marks = {mark for text in texts if (mark := _decimal_mark_shown_by(text))}
    # With semicolons between the fields, a point often parts thousands. With commas, it is nearly always decimal.
    decimal = marks.pop() if len(marks) == 1 else "" if marks or delimiter == ";" else "."
    costs = []
    for line, text in zip(lines, texts, strict=True):
        if _MAYBE_THOUSANDS.fullmatch(text) and (decimal not in text or not decimal):
            remedy = "write costs with a decimal point and no mark for thousands, and part the fields with commas"
            raise bad_file(path, line, f"the mark in the cost {quote(text)} may part thousands or decimals; {remedy}")
        try:
            grouped = None if _MAYBE_THOUSANDS.fullmatch(text) else _GROUPED.fullmatch(text)
            cost = float((text.replace(grouped[1], "") if grouped else text).replace(",", "."))
        except ValueError:
            cost = math.nan
        costs.append(checked_cost(path, line, cost, text))
    return costs


def checked_cost(path: FilePath, line: int, cost: float, given: object) -> float:
    if 0 <= cost <= DEAREST_EDGE:
        return cost
    if str(given).lower() in _CLOSED:
        return math.inf
    rule = f"a cost must be a number from 0 to {DEAREST_EDGE:g}, or inf for a closed edge"
    raise bad_file(path, line, f"{rule}, not {quote(given)}")


def _decimal_mark_shown_by(text: str) -> str | None:
    if text.isdecimal() or _MAYBE_THOUSANDS.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2]
    return "," if "," in text else "." if "." in text else None
