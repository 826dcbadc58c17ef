"""Graphs in text files with an edge in each row, as programs and spreadsheets write them."""

import math
import re
from typing import Any

from ..._errors import quote
from ...problems import Map
from ...problems._foreign.edge_costs import without_closed
from .._text import FilePath, bad_file, read_text, warn_of_file
from . import directions, networkx_rows
from .assembly import directed_graph
from .spelling import costs_of_rows, nodes_of_rows
from .table import COST_NAMES, Table, read_table

_REVERSE_COST = ("reversecost", "rcost", "revcost", "costreverse")
_NEVER_A_COST = {"", "id", "index", "key", "name", "label", "link", "edge", "gid", "osmid", "timeset", "interval"}
_LIKE_A_COST = re.compile(r"(?i)cost|weight|len|dist|time|dur|min|sec|hour|met|mile|price|value|^(k?m|m?s|w|d)$")


def read_edge_list(path: FilePath, *, directed: bool = False) -> Map:
    """Reads a graph from a CSV file that has the columns from, to and cost. It may be compressed with gzip.

    The header is optional. Without a column of costs, each edge costs 1. The nodes are integers if they all are whole
    numbers, and otherwise they all are strings. An edge leads both ways, unless you give `directed`, or the file says
    that it does not. The tables of pgRouting, Gephi, OSMnx and GMNS, and the edge lists of networkx, are read as
    those tools mean them. If the directions are in doubt, there is a `PlannerWarning`.
    """
    text = read_text(path, r"(?m)^#.*")
    directed = directed or directions.has_a_directed_title(text)
    if networkx_rows.has_attributes(text):
        edges = networkx_rows.read_edges(path, text)
        return directions.unmarked_graph(path, edges, directed, remedy=directions.REMEDY_WITHOUT_COLUMNS)
    table = read_table(path, text)
    tail, head = table.ends
    ends = nodes_of_rows(path, table.lines, [(row[tail], row[head]) for row in table.rows])

    def with_costs(pairs: list[tuple[Any, Any]], column: int | None, negative_closes: bool = False) -> list[Any]:
        texts = ["1"] * len(pairs) if column is None else table.column(column)
        costs = costs_of_rows(path, table.lines, texts, table.delimiter, negative_closes=negative_closes)
        return [(*pair, cost) for pair, cost in zip(pairs, costs, strict=True)]

    cost = _cost_column(path, table)
    reverse = _only_one(path, table, [at for at, name in enumerate(table.names) if name in _REVERSE_COST])
    if reverse is not None:
        if cost is None:
            raise bad_file(path, None, f"there is a column {quote(table.header[reverse])}, but no column 'cost'")
        edges = with_costs(ends, cost, True) + with_costs([pair[::-1] for pair in ends], reverse, True)
        return Map(edges=_open_edges(edges), directed=True)
    if cost is not None and directions.is_like_pgrouting(table) and any(row[cost][:1] == "-" for row in table.rows):
        return Map(edges=_open_edges(with_costs(ends, cost, True)), directed=True)
    edges = with_costs(ends, cost)
    if cost is not None and len(table.header) > 3 and not any(edge[2] for edge in edges):
        warn_of_file(path, None, f"the costs are taken from the column {quote(table.header[cost])}, and all are 0")
    if directions.is_marked_undirected(table):
        return Map(edges=without_closed(edges), directed=directed)
    if (one_way := directions.one_way_rows(path, table, ends, directed)) is not None:
        return directed_graph(edges, one_way)
    remedy = directions.REMEDY if table.header else directions.REMEDY_WITHOUT_COLUMNS
    return directions.unmarked_graph(path, edges, directed, directions.doubt_of_header(table), remedy=remedy)


def _open_edges(edges: list[Any]) -> list[Any]:
    """Many of pgRouting's edges are closed, so a closed one is kept only for a node that would be lost with it."""
    kept = [edge for edge in edges if edge[2] < math.inf]
    nodes = {node for edge in kept for node in edge[:2]}
    lone = dict.fromkeys(node for edge in edges for node in edge[:2] if node not in nodes)
    return kept + [(node, node, 0.0) for node in lone]


def _cost_column(path: FilePath, table: Table) -> int | None:
    if not table.header:
        return 2 if len(table.rows[0]) == 3 else None
    never = {*_NEVER_A_COST, *_REVERSE_COST}
    taken = {*table.ends, *directions.columns(table)}
    others = [at for at, name in enumerate(table.names) if at not in taken and name not in never]
    filled = [at for at in others if any(row[at] for row in table.rows)]
    for group in (filled, others):  # an empty column of costs is an error, unless another has them
        for names in COST_NAMES:
            if choices := [at for at in group if table.names[at] in names]:
                return _only_one(path, table, choices)
    if (only := _only_one(path, table, others)) is not None and not _LIKE_A_COST.search(table.header[only]):
        doubt = f"the costs are taken from the column {quote(table.header[only])}; if that is right, name it 'cost'"
        warn_of_file(path, None, doubt)
    return only


def _only_one(path: FilePath, table: Table, choices: list[int]) -> int | None:
    """osm2pgrouting writes both `cost` and `cost_s`, and pgRouting reads the first."""
    exact = [at for at in choices if table.header[at].lower() in ("cost", "reverse_cost")]
    if len(choices := exact or choices) > 1:
        listed = " or ".join(quote(table.header[at]) for at in choices[:8])
        raise bad_file(path, None, f"the cost could be {listed}; name only the right column 'cost'")
    return choices[0] if choices else None
