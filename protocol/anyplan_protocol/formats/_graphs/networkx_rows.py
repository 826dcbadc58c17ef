"""The rows that networkx's `write_edgelist` writes by default, such as `1 2 {'weight': 3}`."""

import ast
import re
from typing import Any

from ..._errors import quote
from ..._limits import LIMITS
from .._text import FilePath, bad_file
from .assembly import TOO_MANY_EDGES, costs_of_attributes
from .spelling import nodes_of_rows

_LONGEST_ROW = 1 << 16  # characters, so that Python's parser is never given much
_FIRST_ROW = re.compile(r"(?m)^[ \t]*([^#\s].*)")
_ATTRIBUTES = re.compile(r"""[\s,;|]\{(\}|['"])""")
_NUMPY_NUMBER = re.compile(r"\bnp\.(?:float|u?int)\d+\(([^()]*)\)")
_INFINITY = re.compile(r"(?<=: )inf\b")


def has_attributes(text: str) -> bool:
    row = _FIRST_ROW.search(text)
    return row is not None and row[1].rstrip().endswith("}") and _ATTRIBUTES.search(row[1]) is not None


def read_edges(path: FilePath, text: str) -> list[Any]:
    lines: list[int] = []
    ends, attributes = [], []
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        if not row or row.startswith("#"):
            continue
        if len(row) > _LONGEST_ROW:
            raise bad_file(path, line, f"the row is past the limit of {_LONGEST_ROW:,} characters")
        if len(lines) == LIMITS["graph_edges"]:
            raise bad_file(path, line, TOO_MANY_EDGES)
        start, brace, rest = row.partition("{")
        mark = start[-1:] if brace and start[-1:] in (",", ";", "|", "\t") else None
        nodes = [node.strip() for node in (start[:-1] if mark else start).split(mark)]
        if len(nodes) != 2 or not all(nodes):
            raise bad_file(path, line, f"expected two nodes whose names have no spaces, not {quote(start.strip())}")
        lines.append(line)
        ends.append((nodes[0], nodes[1]))
        attributes.append(_attributes(path, line, brace + rest) if brace else {})
    costs = costs_of_attributes(path, lines, attributes)
    return [(*pair, cost) for pair, cost in zip(nodes_of_rows(path, lines, ends), costs, strict=True)]


def _attributes(path: FilePath, line: int, text: str) -> dict[Any, Any]:
    try:
        found = ast.literal_eval(_INFINITY.sub("None", _NUMPY_NUMBER.sub(r"\1", text)))
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError, OverflowError):
        found = None
    if not isinstance(found, dict):
        remedy = "write the file with data=['weight']"
        raise bad_file(path, line, f"the attributes {quote(text)} are not a dict of plain values; {remedy}")
    return found
