"""Graphs in CSV files, with an edge in each row, as programs and spreadsheets write them."""

import csv
import io
import itertools
import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from .._errors import quote
from ..problems import Map
from ..problems._graph import DEAREST_EDGE
from ._text import FilePath, bad_file, read_text

_Row: TypeAlias = tuple[int, list[str]]  # the number of its line, and its fields

_DELIMITERS = "\t;,| "  # of those that fit, the first wins, since a comma may be a decimal mark
_ROWS_BEFORE_A_HEADER = 20  # at most, for a title and notes
_ENDS = [
    *[("from", "to"), ("source", "target"), ("src", "dst"), ("u", "v"), ("start", "end"), ("tail", "head")],
    *[("source", "destination"), ("origin", "destination"), ("node1", "node2")],
]
_COSTS = [{"cost"}, {"weight"}, {"length", "distance", "time"}]  # in order of preference
_ONE_WAY = {"directed", "oneway"}
_NEVER_A_COST = {"", "id", "index", "key", "name", "label", *_ONE_WAY}
_TRUTHS = dict.fromkeys(["true", "yes", "1"], True) | dict.fromkeys(["false", "no", "0", ""], False)
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,17})(\.0+)?|-?[0-9]\.[0-9]{6,}e\+[01][0-9]")  # the last is numpy's `savetxt`
_LOST_NUMBER = re.compile(r"(?i)nan|-?inf|#?n/a|na|null|none|#[a-z/0]+[!?]|-?[0-9](\.[0-9]{1,5})?e\+[0-9]+")
_NO_BREAK_SPACES = str.maketrans("\u00a0\u202f", "  ")
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")  # such as 1,250.75


class _Columns(NamedTuple):
    width: int
    tail: int = 0
    head: int = 1
    cost: int | None = None
    one_way: int | None = None


def read_edge_list(path: FilePath, *, directed: bool = False) -> Map:
    """Reads a graph from a CSV file that has the columns from, to and cost. It may be compressed with gzip.

    The header is optional. Without a column of costs, each edge costs 1. The nodes are integers if they all are whole
    numbers, and otherwise they all are strings. An edge leads both ways, unless you give `directed`, or a column that
    is named `oneway` or `directed` says that it does not.
    """
    text = read_text(path, r"(?m)^#.*")
    delimiter = _delimiter_of(path, text)
    rows = _rows(path, text, delimiter)
    first_rows = list(itertools.islice(rows, _ROWS_BEFORE_A_HEADER))
    columns, skipped = _find_columns(path, first_rows)
    table = [*first_rows[skipped:], *rows]
    if not table:
        raise bad_file(path, None, "there are no edges in the file")
    for line, fields in table:
        if len(fields) > columns.width:
            raise bad_file(path, line, f"the row has {len(fields)} fields, but the table has {columns.width} columns")
        fields += [""] * (columns.width - len(fields))
        if not (fields[columns.tail] and fields[columns.head]):
            raise bad_file(path, line, "an edge needs two nodes, but one is missing")
    tails, heads = ([fields[at] for _, fields in table] for at in (columns.tail, columns.head))
    spellings = {*tails, *heads}
    _refuse_lost_numbers(path, table, columns, spellings)
    node = _nodes_by_spelling(spellings).__getitem__
    costs = [1.0] * len(table) if columns.cost is None else _costs(path, table, columns.cost, delimiter)
    edges: list[Any] = list(zip(map(node, tails), map(node, heads), costs, strict=True))
    if columns.one_way is None:
        return Map(edges=edges, directed=directed or None)
    one_way = [_truth(path, line, fields[columns.one_way]) for line, fields in table]
    back = [(head, tail, cost) for (tail, head, cost), only in zip(edges, one_way, strict=True) if not only]
    return Map(edges=edges + back, directed=True)


def _rows(path: FilePath, text: str, delimiter: str) -> Iterator[_Row]:
    """Without comments, empty rows, or empty fields at the end of a row."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            fields = [field.strip() for field in row]
            while fields and not fields[-1]:
                fields.pop()
            if fields and not _is_a_comment(fields):
                yield reader.line_num, fields
    except csv.Error as error:
        raise bad_file(path, reader.line_num, f"not CSV: {error}") from None


def _is_a_comment(fields: list[str]) -> bool:
    """A node's name may begin with # too, as in `#12`."""
    first = fields[0]
    if first.startswith("#"):
        return len(fields) == 1 or first.startswith("# ") or (first == "#" and _named_ends(fields) is None)
    return first.startswith("sep=") and len(fields) == 1


def _delimiter_of(path: FilePath, text: str) -> str:
    """The one that splits most of the first rows. A space is the last resort, since names have spaces."""
    sample = "\n".join(text[: 1 << 16].split("\n")[: 3 * _ROWS_BEFORE_A_HEADER])
    split = {mark: sum(len(fields) > 1 for _, fields in _rows(path, sample, mark)) for mark in _DELIMITERS[:-1]}
    return max(split, key=split.__getitem__) if any(split.values()) else " "


def _names(fields: list[str]) -> list[str]:
    """`From node`, `from_id` and `FROM` are one name, and so are `length_m` and `Length (m)`."""
    return [re.sub(r"[\W_]|(?<=[\W_])(node|id|k?m|m?s|min)\b", "", field.lower()) for field in fields]


def _named_ends(fields: list[str]) -> tuple[int, int] | None:
    names = _names(fields)
    return next(((names.index(tail), names.index(head)) for tail, head in _ENDS if {tail, head} <= {*names}), None)


def _find_columns(path: FilePath, rows: list[_Row]) -> tuple[_Columns, int]:
    """Also returns how many of the rows come before the first edge."""
    for index, (line, fields) in enumerate(rows):
        if _is_a_number(fields[-1]) and len(fields) > 2:
            break  # an edge, so later rows are edges too, even between nodes that are named u and v
        if ends := _named_ends(fields):
            names = _names(fields)
            one_way = next((at for at, name in enumerate(names) if name in _ONE_WAY), None)
            return _Columns(len(fields), *ends, _cost_column(path, line, fields, ends), one_way), index + 1
    if not rows:
        return _Columns(2), 0
    titles = next((index for index, (_, fields) in enumerate(rows) if len(fields) > 1 or _is_a_number(fields[0])), 0)
    (line, fields), *rest = rows[titles:]
    if len(fields) not in (2, 3):
        remedy = "give it the columns from, to and cost, or a header with those names"
        raise bad_file(path, line, f"this is not a list of edges, since the row has {len(fields)} field(s); {remedy}")
    if len(fields) == 3:
        is_a_header = not any(map(_is_a_number, fields)) and fields[2].lower() not in ("nan", "inf")
        return _Columns(3, cost=2), titles + is_a_header
    if any(_names(fields)[1] in names for names in _COSTS):
        raise bad_file(path, line, "the header has a column of costs, but only one column of nodes")
    has_numbered_nodes = bool(rest) and all(_is_a_number(field) for _, row in rest for field in row)
    return _Columns(2), titles + (has_numbered_nodes and not any(map(_is_a_number, fields)))


def _cost_column(path: FilePath, line: int, header: list[str], ends: tuple[int, int]) -> int | None:
    others = {at: name for at, name in enumerate(_names(header)) if at not in ends and name not in _NEVER_A_COST}
    choices = next(filter(None, ([at for at in others if others[at] in names] for names in _COSTS)), list(others))
    if len(choices) > 1:
        listed = " or ".join(quote(header[at]) for at in choices[:8])
        raise bad_file(path, line, f"the cost could be {listed}; name only the right column 'cost'")
    return choices[0] if choices else None


def _is_a_number(field: str) -> bool:
    return re.fullmatch(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?", field) is not None


def _refuse_lost_numbers(path: FilePath, table: list[_Row], columns: _Columns, spellings: set[str]) -> None:
    """Among numbered nodes, `NaN` or a rounded `1.2E+11` would be one node that joins roads which never meet."""
    names = set(itertools.filterfalse(_WHOLE.fullmatch, spellings))
    if names and all(map(_LOST_NUMBER.fullmatch, names)):
        for line, fields in table:
            for text in (fields[columns.tail], fields[columns.head]):
                if text in names:
                    raise bad_file(
                        path, line, f"the node {quote(text)} is a missing or rounded number; write it in full"
                    )


def _nodes_by_spelling(spellings: set[str]) -> dict[str, Any]:
    if all(map(_WHOLE.fullmatch, spellings)):
        numbers = {text: float(text) if "e" in text else int(text.partition(".")[0]) for text in spellings}
        if all(number % 1 == 0 and abs(number) < 2**63 for number in numbers.values()):
            return {text: int(number) for text, number in numbers.items()}
    # Accents and spaces become what a keyboard types.
    return {text: unicodedata.normalize("NFC", text).translate(_NO_BREAK_SPACES) for text in spellings}


def _costs(path: FilePath, table: list[_Row], column: int, delimiter: str) -> list[float]:
    texts = [fields[column] for _, fields in table]
    marks = {mark for text in texts if (mark := _decimal_mark_shown_by(text))}
    # With semicolons between the fields, a point often parts thousands. With commas, it is nearly always decimal.
    decimal = marks.pop() if len(marks) == 1 else "" if marks or delimiter == ";" else "."
    costs = []
    for (line, _), text in zip(table, texts, strict=True):
        if _MAYBE_THOUSANDS.fullmatch(text) and (decimal not in text or not decimal):
            remedy = "write costs with a decimal point and no mark for thousands, and part the fields with commas"
            raise bad_file(path, line, f"the mark in the cost {quote(text)} may part thousands or decimals; {remedy}")
        try:
            grouped = None if _MAYBE_THOUSANDS.fullmatch(text) else _GROUPED.fullmatch(text)
            cost = float((text.replace(grouped[1], "") if grouped else text).replace(",", "."))
        except ValueError:
            cost = math.nan
        if not 0 <= cost <= DEAREST_EDGE:
            raise bad_file(path, line, f"a cost must be a number from 0 to {DEAREST_EDGE:g}, not {quote(text)}")
        costs.append(cost)
    return costs


def _decimal_mark_shown_by(text: str) -> str | None:
    if text.isdecimal() or _MAYBE_THOUSANDS.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2]
    return "," if "," in text else "." if "." in text else None


def _truth(path: FilePath, line: int, text: str) -> bool:
    if (truth := _TRUTHS.get(text.lower())) is None:
        raise bad_file(path, line, f"whether an edge is one-way must be true or false, not {quote(text)}")
    return truth
