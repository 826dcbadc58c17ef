"""The rows and columns of a CSV file of edges."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ..._limits import LIMITS
from ...problems._foreign.edge_doubts import MATRIX_REMEDY, has_empty_diagonal
from .._text import FilePath, bad_file, warn_of_file
from .assembly import TOO_MANY_EDGES
from .spelling import is_a_cost, is_a_number

_Row: TypeAlias = tuple[int, list[str]]  # the number of its line, and its fields

_DELIMITERS = "\t;,| "  # of those that fit, the first wins, since a comma may be a decimal mark
_ROWS_BEFORE_A_HEADER = 20  # at most, for a title and notes
_ENDS = [
    *[("from", "to"), ("source", "target"), ("src", "dst"), ("u", "v"), ("start", "end"), ("tail", "head")],
    *[("source", "destination"), ("origin", "destination"), ("node1", "node2")],
    *[("fromnodeid", "tonodeid"), ("fromnode", "tonode"), ("startid", "endid"), ("init", "term")],
]
COST_NAMES = [{"cost"}, {"weight"}, {"length", "distance", "time"}]  # in order of preference
_MINOR_WORDS = {"node", "id", "m", "km", "s", "ms", "min"}
_TOTAL = re.compile(r"(?i)((grand )?totals?|sum):?")
_MOST_COLUMNS = 1000  # since short rows are filled up to the header's width


class Table(NamedTuple):
    header: list[str]  # empty unless it names the two nodes
    names: list[str]  # of the header's columns, in a standard spelling
    ends: tuple[int, int]
    lines: list[int]
    rows: list[list[str]]  # all of one width
    delimiter: str

    def column(self, at: int) -> list[str]:
        return [row[at] for row in self.rows]

    def find(self, *names: str) -> int | None:
        return next((self.names.index(name) for name in names if name in self.names), None)


def read_table(path: FilePath, text: str) -> Table:
    delimiter = _delimiter_of(path, text)
    rest = _rows(path, text, delimiter)
    first_rows = list(itertools.islice(rest, _ROWS_BEFORE_A_HEADER))
    header, width, skipped = _find_header(path, first_rows)
    if width > _MOST_COLUMNS:
        raise bad_file(path, None, f"the table has {width} columns, past the limit of {_MOST_COLUMNS}")
    tail, head = _named_ends(header) or (0, 1)
    table = Table(header, _names(header), (tail, head), [], [], delimiter)
    for line, fields in itertools.chain(first_rows[skipped:], rest):
        if len(fields) > width:
            raise bad_file(path, line, f"the row has {len(fields)} fields, but the table has {width} columns")
        fields += [""] * (width - len(fields))
        if not (fields[tail] and fields[head]):
            raise bad_file(path, line, "an edge needs two nodes, but one is missing")
        if len(table.rows) == LIMITS["graph_edges"]:
            raise bad_file(path, line, TOO_MANY_EDGES)
        table.lines.append(line)
        table.rows.append(fields)
    if not table.rows:
        raise bad_file(path, None, "there are no edges in the file")
    if 0 not in table.ends and _TOTAL.fullmatch(table.rows[-1][0]) and table.names[0] not in ("name", "label"):
        raise bad_file(path, table.lines[-1], "this is a row of totals, not an edge; remove it")
    if not header and width == len(table.rows) == 3:
        _doubt_a_square(path, table.rows)
    return table


def _doubt_a_square(path: FilePath, rows: list[list[str]]) -> None:
    if not all(is_a_cost(field) for row in rows for field in row):
        return
    doubt = f"these 3 × 3 numbers look like an adjacency matrix; for edges add the header from,to,cost; {MATRIX_REMEDY}"
    if has_empty_diagonal([[0 if re.fullmatch(r"(?i)[0.,e+]+|[a-z]+", field) else 1 for field in row] for row in rows]):
        raise bad_file(path, None, doubt)
    if rows == [list(column) for column in zip(*rows, strict=True)] or {*itertools.chain(*rows)} <= {"0", "1"}:
        warn_of_file(path, None, f"the rows are read as edges, but {doubt}")


def _rows(path: FilePath, text: str, delimiter: str) -> Iterator[_Row]:
    """Without comments, empty rows, or empty fields at the end of a row."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            fields = [field.strip().strip("\0") for field in row]  # some exports pad with NUL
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
    words = (re.split(r"[\W_]", field.lower()) for field in fields)
    return ["".join([first, *(word for word in rest if word not in _MINOR_WORDS)]) for first, *rest in words]


def _named_ends(fields: list[str]) -> tuple[int, int] | None:
    names = _names(fields)
    return next(((names.index(tail), names.index(head)) for tail, head in _ENDS if {tail, head} <= {*names}), None)


def _find_header(path: FilePath, rows: list[_Row]) -> tuple[list[str], int, int]:
    """Also returns the number of columns, and how many of the rows come before the first edge."""
    for index, (_, fields) in enumerate(rows):
        if is_a_number(fields[-1]) and len(fields) > 2:
            break  # an edge, so later rows are edges too, even between nodes that are named u and v
        if _named_ends(fields):
            return fields, len(fields), index + 1
    if not rows:
        return [], 2, 0
    titles = next((index for index, (_, fields) in enumerate(rows) if len(fields) > 1 or is_a_number(fields[0])), 0)
    (line, fields), *rest = rows[titles:]
    if not fields[0] and rest and fields[1] == rest[0][1][0]:
        raise bad_file(path, line, f"this is an adjacency matrix, not a list of edges; {MATRIX_REMEDY}")
    if len(fields) not in (2, 3):
        remedy = "give it the columns from, to and cost, or a header with those names"
        if rest and len(fields) > 3 and all(map(is_a_cost, rest[0][1])):
            remedy += f"; {MATRIX_REMEDY}"
        raise bad_file(path, line, f"this is not a list of edges, since the row has {len(fields)} field(s); {remedy}")
    if len(fields) == 3:
        if not is_a_cost(fields[2]) and {"type", "key", "directed", "oneway"} & {*_names(fields[:2])}:
            raise bad_file(path, line, "the header does not name two columns of nodes, such as from and to")
        is_a_header = not any(map(is_a_number, fields)) and not is_a_cost(fields[2])
        return [], 3, titles + is_a_header
    if any(_names(fields)[1] in names for names in COST_NAMES):
        raise bad_file(path, line, "the header has a column of costs, but only one column of nodes")
    has_numbered_nodes = bool(rest) and all(is_a_number(field) for _, row in rest for field in row)
    return [], 2, titles + (has_numbered_nodes and not any(map(is_a_number, fields)))
