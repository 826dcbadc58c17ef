"""The portfolios for a graph that has landmarks, and for one on which h is 0 everywhere."""

from typing import Any

from anyplan.algorithms.auto import A_STAR, ARA_STAR, BEAM, LEADING_WEIGHT
from anyplan.domains.graph.bidirectional import Bidirectional
from anyplan.domains.graph.breadth_first import BYTES_A_NODE, BreadthFirst
from anyplan.search.member import Member, Slot

_FIRST_PLAN_AFTER = 4000  # expansions, which take a millisecond or two. Most proofs need no more


def _make_breadth_first(graph: Any, slot: Slot) -> BreadthFirst | None:
    fits = graph.resources.fits(BYTES_A_NODE * graph.arcs.nodes, graph.bytes_held)
    return BreadthFirst(graph, graph.arcs, graph.origin, graph.goal) if fits else None


_BREADTH_FIRST = Member(
    "breadth-first search",
    _make_breadth_first,
    "gbfs",
    weight=4 * LEADING_WEIGHT,
    starts_when=lambda portfolio, slot: portfolio.expanded >= _FIRST_PLAN_AFTER and portfolio.incumbent is None,
)
_BIDIRECTIONAL = Member(
    "bidirectional A*",
    lambda graph, slot: Bidirectional(graph, graph.bounds, graph.origin, graph.goal),
    "astar",
    weight=A_STAR.weight,
)
_A_STAR_AFTER = A_STAR.after(_BIDIRECTIONAL)

# With no estimates, every best-first search is the same search, so ARA* has nothing to add.
WITH_NO_ESTIMATES = A_STAR, _BREADTH_FIRST, BEAM.after(A_STAR)
FROM_BOTH_ENDS = _BIDIRECTIONAL, ARA_STAR, _A_STAR_AFTER, BEAM.after(_A_STAR_AFTER)
FROM_BOTH_ENDS_WITH_NO_ESTIMATES = _BIDIRECTIONAL, _BREADTH_FIRST, _A_STAR_AFTER, BEAM.after(_A_STAR_AFTER)
