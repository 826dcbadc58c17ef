"""What the readers of graphs share."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..._limits import LIMITS
from ...problems import Map
from ...problems._foreign.edge_costs import costs_in_attributes, without_closed
from ...problems._foreign.edge_doubts import doubts_of_a_list
from .._text import FilePath, warn_of_file
from .spelling import checked_cost

TOO_MANY_EDGES = f"the graph is past the limit graph_edges of {LIMITS['graph_edges']}"


def graph_in_json(path: FilePath, fields: Any) -> Any:
    """Treats the edges as it would a list in Python. Anything else is returned as it is."""
    if not isinstance(fields, dict) or not isinstance(edges := fields.get("edges"), list):
        return fields
    edges = [tuple(edge) if isinstance(edge, list) else edge for edge in edges]
    for doubt in doubts_of_a_list(edges, is_two_way_by_default=fields.get("directed") is None):
        warn_of_file(path, None, doubt)
    return fields | {"edges": without_closed(fields["edges"])}


def costs_of_attributes(path: FilePath, lines: Sequence[int], edges: Sequence[Mapping[Any, Any]]) -> list[float]:
    costs, doubt = costs_in_attributes(edges)
    if doubt:
        warn_of_file(path, None, f"{doubt}; name the attribute that holds the costs 'weight'")
    return [checked_cost(path, line, _as_float(cost), cost) for line, cost in zip(lines, costs, strict=True)]


def _as_float(cost: Any) -> float:
    try:
        return float(cost)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def directed_graph(edges: list[Any], one_way: Sequence[bool]) -> Map:
    """Each edge that is not one-way becomes two."""
    back = [(head, tail, cost) for (tail, head, cost), only in zip(edges, one_way, strict=True) if not only]
    return Map(edges=without_closed(edges + back), directed=True)
