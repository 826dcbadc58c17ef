"""Which edges of a list are one-way. Each tool has its own way to say so."""

import re
from typing import Any

from ..._errors import quote
from ...problems import Map
from ...problems._foreign.edge_costs import without_closed
from ...problems._foreign.edge_doubts import cheapest_by_pair, unequal_pair
from .._text import FilePath, bad_file, warn_of_file
from .table import Table

_ONE_WAY = ("directed", "oneway", "isdirected", "isoneway")
_TWO_WAY = ("undirected", "twoway", "bidirectional", "istwoway", "isbidirectional")
_TRUE, _FALSE = ["true", "t", "yes", "y", "1", "1.0"], ["false", "f", "no", "n", "0", "0.0"]
_TRUTHS = dict.fromkeys(_TRUE, True) | dict.fromkeys(_FALSE, False)
_GEPHI_TYPES = {"directed": True, "undirected": False, "": True}
_ABOUT_DIRECTION = re.compile(
    r"^dir(flag)?$|direction|oneway|twoway|reverse|backward"
    r"|^(rev|back)(cost|len|time|weight)|(cost|weight|time)(back|ba)$"
)
REMEDY = "to be sure, add a column 'directed' that is true or false, or give --directed or directed=True"
REMEDY_WITHOUT_COLUMNS = "if every edge is one-way, give --directed or directed=True; if none is, list each edge once"


def has_a_directed_title(text: str) -> bool:
    """As in the files of the Stanford Network Analysis Project."""
    return re.match(r"(?i)\s*# directed graph\b", text) is not None


def columns(table: Table) -> list[int]:
    """Those that give directions, and so hold no costs."""
    named = [at for at, name in enumerate(table.names) if name in (*_ONE_WAY, *_TWO_WAY, "dirflag")]
    return named if (gephi := _gephi_column(table)) is None else [*named, gephi]


def _gephi_column(table: Table) -> int | None:
    """A column `Type` may as well hold kinds of road."""
    at = table.find("type", "edgetype")
    is_gephis = at is not None and any(row[at].lower() in ("directed", "undirected", "mixed") for row in table.rows)
    return at if is_gephis else None


def is_like_pgrouting(table: Table) -> bool:
    return {"source", "target", "cost"} <= {*table.names} and table.find("id", "gid") is not None and not columns(table)


def is_marked_undirected(table: Table) -> bool:
    at = _gephi_column(table)
    return columns(table) == [at] and all(row[at].lower() == "undirected" for row in table.rows if at is not None)


def one_way_rows(path: FilePath, table: Table, ends: list[tuple[Any, Any]], directed: bool) -> list[bool] | None:
    """None if the table does not say."""
    is_gmns = len(table.header) > 3 and re.sub(r"[\W_]", "", table.header[table.ends[0]].lower()) == "fromnodeid"
    flags = None
    if (at := table.find(*_ONE_WAY)) is not None:
        flags = _meanings(path, table, at, _TRUTHS | {"": is_gmns}, "true or false")
    elif (at := table.find(*_TWO_WAY)) is not None:
        flags = [not both for both in _meanings(path, table, at, _TRUTHS, "true or false")]
    elif (at := _gephi_column(table)) is not None:
        flags = _meanings(path, table, at, _GEPHI_TYPES, "Directed or Undirected")
    if is_gmns and not directed and (at is None or "" in table.column(at)):
        aside = " ('dir_flag' describes a link's shape, and is not read)" if "dirflag" in table.names else ""
        doubt = f"GMNS links that have no value for 'directed' are read as one-way{aside}"
        warn_of_file(path, None, f"{doubt}; {REMEDY}")
    if "key" in table.names and [table.names[end] for end in table.ends] == ["u", "v"]:
        listed = set(ends)  # OSMnx has a row for each way of a two-way street, and their costs may differ
        return [only or pair[::-1] in listed for pair, only in zip(ends, flags or [True] * len(ends), strict=True)]
    return flags or ([True] * len(ends) if is_gmns else None)


def _meanings(path: FilePath, table: Table, at: int, meanings: dict[str, bool], wanted: str) -> list[bool]:
    texts = table.column(at)
    for line, text in zip(table.lines, texts, strict=True):
        if text.lower() not in meanings:
            column = quote(table.header[at])
            raise bad_file(path, line, f"whether an edge is one-way must be {wanted}, not {quote(text)} as in {column}")
    return [meanings[text.lower()] for text in texts]


def doubt_of_header(table: Table) -> str | None:
    for title, name in zip(table.header, table.names, strict=True):
        if _ABOUT_DIRECTION.search(name):
            return f"the column {quote(title)} may give directions, and it is not read"
    if is_like_pgrouting(table):
        return "the header is that of pgRouting, which takes each row as one-way"
    if {"Source", "Target"} <= {*table.header}:
        return "the header is that of Gephi, which takes each row as one-way if there is no column 'Type'"
    return None


def unmarked_graph(
    path: FilePath, edges: list[Any], directed: bool, doubt: str | None = None, remedy: str = REMEDY
) -> Map:
    """A file that lists two nodes in both orders probably has a row for each direction."""
    if directed:
        return Map(edges=without_closed(edges), directed=True)
    cheapest = cheapest_by_pair(edges)
    paired = [pair for pair in cheapest if pair[::-1] in cheapest]
    if paired and (pair := unequal_pair(cheapest)):
        doubt = f"the rows for {quote(pair[0])} and {quote(pair[1])} give a different cost each way"
        directed = 2 * len(paired) >= len(cheapest)  # just a few such pairs are more likely parallel roads
    elif 0 < len(paired) < len(cheapest):
        doubt = f"some nodes, such as {quote(paired[0][0])} and {quote(paired[0][1])}, have a row each way, but not all"
    if doubt:
        warn_of_file(path, None, f"{doubt}; every edge is read as {'one' if directed else 'two'}-way; {remedy}")
    return Map(edges=without_closed(edges), directed=directed if doubt else None)
