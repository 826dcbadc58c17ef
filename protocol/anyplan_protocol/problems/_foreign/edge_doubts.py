"""Signs that a list of edges does not mean what it seems to."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import compress
from operator import itemgetter
from typing import Any

from ..._errors import quote

MATRIX_REMEDY = "for a matrix of costs, give a scipy sparse matrix in Python"
_SAMPLE = 1000  # edges. A table of all the edges of a long list would take longer than most searches


def has_empty_diagonal(rows: Any) -> bool:
    """Whether these are 3 × 3 numbers that, as an adjacency matrix, have no edge from a node to itself."""
    if len(rows) != 3 or not all(isinstance(row, list | tuple) and len(row) == 3 for row in rows):
        return False
    if not all(type(number) in (int, float) for row in rows for number in row):
        return False
    return all(rows[at][at] in (0, math.inf) or rows[at][at] != rows[at][at] for at in range(3))


def doubts_of_a_list(edges: Sequence[Any], *, is_two_way_by_default: bool) -> list[str]:
    doubts = []
    with suppress(TypeError, ValueError, LookupError):  # the planner explains a malformed edge
        sample = edges[:: len(edges) // _SAMPLE + 1]
        if _has_keys_for_costs(edges[:_SAMPLE]):
            doubts.append("the costs look like a multigraph's keys; give G or G.edges as it is, not as a list")
        if is_two_way_by_default and (pair := _unequal_opposites(sample, edges)):
            doubts.append(
                f"the edges between {quote(pair[0])} and {quote(pair[1])} have a different cost each way, but the "
                "graph is not directed, so the cheaper counts both ways; if each edge is one-way, give directed true"
            )
    return doubts


def _has_keys_for_costs(edges: Sequence[Any]) -> bool:
    """networkx numbers the edges between two nodes from 0."""
    seen: Counter[Any] = Counter()
    for tail, head, cost in edges:
        if type(cost) is not int or cost != seen[tail, head]:
            return False
        seen[tail, head] += 1
    return sum(tail != head for tail, head in seen) > 1


def _unequal_opposites(sample: Sequence[Any], edges: Sequence[Any]) -> tuple[Any, Any] | None:
    pairs = {(head, tail) for tail, head, _ in sample if tail != head}
    if pairs.isdisjoint(map(itemgetter(0, 1), edges)):
        return None
    pairs |= {(head, tail) for tail, head in pairs}
    return unequal_pair(cheapest_by_pair(list(compress(edges, map(pairs.__contains__, map(itemgetter(0, 1), edges))))))


def cheapest_by_pair(edges: Sequence[Any]) -> dict[tuple[Any, Any], float]:
    """Without the edges from a node to itself."""
    cheapest: dict[tuple[Any, Any], float] = {}
    for tail, head, given in edges:
        cost = math.inf if given is None else given
        if tail != head and cost <= cheapest.get((tail, head), math.inf):
            cheapest[tail, head] = cost
    return cheapest


def unequal_pair(cheapest: dict[tuple[Any, Any], float]) -> tuple[Any, Any] | None:
    return next((pair for pair, cost in cheapest.items() if cheapest.get(pair[::-1], cost) != cost), None)
