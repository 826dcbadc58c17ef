"""Turns a networkx graph or edge view, a numpy array or a scipy sparse matrix into a list of edges.

The wire has no list of nodes, so a node that has no edge is sent as an edge to itself, which no path needs.
"""

import math
from collections.abc import Iterator
from numbers import Real
from typing import Any, NamedTuple

from ..._errors import bad_problem, quote
from ..._limits import check_limit

_WEIGHT = "weight"  # the attribute that networkx's own searches read
_UNDIRECTED_VIEWS = ("EdgeView", "MultiEdgeView")
_LARGEST_EXACT_FLOAT = 2**53


class _Found(NamedTuple):
    edges: list[Any]
    directed: bool | None = None  # None if the object does not say


def is_graph_object(value: object) -> bool:
    """A numpy array is not one, since it may as well be a map of cells."""
    return _is_networkx_graph(value) or _is_sparse(value) or bool(_kinds_of_view(value))


def with_listed_edges(fields: dict[str, Any], *, false_is_unset: bool = False) -> dict[str, Any]:
    """The fields of a graph, with `edges` as a list, and with `directed` as the object that held them implies.

    A typed `Graph` has `directed` false by default, so there `false_is_unset`.
    """
    if (found := _find_edges(fields.get("edges"), with_lone_nodes=True)) is None:
        return fields
    directed = fields.get("directed")
    if directed is True and found.directed is False:
        raise bad_problem("directed is true, but the edges of an undirected networkx graph have no direction")
    if found.directed and (directed is None or (directed is False and false_is_unset)):
        return fields | {"edges": found.edges, "directed": True}
    return fields | {"edges": found.edges}


def edges_of_a_patch(given: Any) -> Any:
    if isinstance(given, Iterator):
        return list(given)  # a patch may be empty
    if (found := _find_edges(given, with_lone_nodes=False)) is None:
        return list(given) if hasattr(given, "__iter__") and not isinstance(given, str | bytes | dict) else given
    edges = found.edges
    if found.directed is False:  # the kept graph may be directed, and networkx lists an edge from either of its ends
        edges = edges + [(head, tail, cost) for tail, head, cost in edges]
    if found.directed is not None:  # of a multigraph's parallel edges the cheapest counts, and in a patch the last wins
        edges = sorted(edges, key=lambda edge: edge[2] if isinstance(edge[2], Real) else math.inf, reverse=True)
    return [(tail, head, None if cost == math.inf else cost) for tail, head, cost in edges]  # an array has no None


def with_tuple_nodes(plan: list[Any]) -> list[Any]:
    """msgpack turns a tuple into a list, which cannot be a key of the graph that it came from."""
    return [tuple(node) if type(node) is list else node for node in plan]


def _find_edges(given: Any, with_lone_nodes: bool) -> _Found | None:
    if given is None or type(given) is list:
        return None
    if isinstance(given, Iterator):
        if not (edges := list(given)):
            raise bad_problem("edges is an iterator that is empty or has been read before; give a list")
        return _Found(edges)
    if _is_networkx_graph(given):
        edges = list(given.edges(data=_WEIGHT, default=1))
        if with_lone_nodes:
            edges += [(node, node, 0) for node, degree in given.degree if not degree]
        return _Found(edges, given.is_directed())
    if kinds := _kinds_of_view(given):
        return _Found(_edges_of_view(given), kinds.isdisjoint(_UNDIRECTED_VIEWS))
    if _is_sparse(given):
        return _Found(_edges_of_matrix(given, with_lone_nodes), True)
    if getattr(given, "ndim", None) == 2 and getattr(getattr(given, "dtype", None), "kind", "O") in "iuf":
        return _Found(_edges_of_array(given))
    return None


def _is_networkx_graph(value: object) -> bool:
    return hasattr(value, "is_multigraph") and hasattr(value, "edges")


def _is_sparse(value: object) -> bool:
    return hasattr(value, "tocsr")


def _kinds_of_view(view: object) -> set[str]:
    """The names of an edge view's classes, or none. Its graph cannot be asked, because a view may outlive it."""
    kinds = {kind.__name__ for kind in type(getattr(view, "_viewer", view)).__mro__}
    return kinds if "OutEdgeView" in kinds else set()


def _edges_of_view(view: Any) -> list[Any]:
    """The view is made again, because the third item of its own may be a key, a dict of attributes or absent."""
    name, default = getattr(view, "_data", False), getattr(view, "_default", None)
    name = _WEIGHT if isinstance(name, bool) else name
    default = 1 if default is None and name == _WEIGHT else default
    edges = list(getattr(view, "_viewer", view)(getattr(view, "_nbunch", None), data=name, default=default))
    for tail, head, cost in edges:
        if cost is None:
            raise bad_problem(f"the edge from {quote(tail)} to {quote(head)} has no attribute {quote(name)}")
    return edges


def _edges_of_matrix(matrix: Any, with_lone_nodes: bool) -> list[Any]:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise bad_problem(f"a sparse matrix of edges must be square, but its shape is {matrix.shape}")
    check_limit("graph_edges", matrix.shape[0] // 2, "the least number of edges for this matrix's nodes")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()  # entries in one place mean their sum
    entries = rows.tocoo()
    tails, heads = entries.row.tolist(), entries.col.tolist()
    costs = entries.data.astype(float) if entries.data.dtype.kind == "b" else entries.data
    edges = list(zip(tails, heads, costs.tolist(), strict=True))
    if with_lone_nodes:
        is_lone = rows.indptr[1:] == rows.indptr[:-1]
        is_lone[entries.col] = False
        edges += [(node, node, 0) for node in is_lone.nonzero()[0].tolist()]
    return edges


def _edges_of_array(array: Any) -> list[Any]:
    if array.shape[1] != 3:
        remedy = "for a matrix of costs, give a scipy sparse matrix"
        raise bad_problem(f"an array of edges has the columns from, to and cost, not the shape {array.shape}; {remedy}")
    ends = array[:, :2]
    if array.dtype.kind == "f":
        is_wrong = (ends.round() != ends) | (abs(ends.astype(float)) > _LARGEST_EXACT_FLOAT)
        for row, column in zip(*is_wrong.nonzero(), strict=True):
            raise bad_problem(f"edges[{row}][{column}] must be a node's whole number, not {ends[row, column]}")
        ends = ends.astype("int64")
    return list(zip(*ends.T.tolist(), *array[:, 2:].T.tolist(), strict=True))
