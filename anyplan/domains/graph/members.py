"""The portfolio for a graph on which h is 0 everywhere. Every best-first search is then the same search."""

from typing import Any

from anyplan.algorithms.auto import A_STAR, BEAM, LEADING_WEIGHT
from anyplan.domains.graph.breadth_first import BYTES_A_NODE, BreadthFirst
from anyplan.search.member import Member, Slot

_FIRST_PLAN_AFTER = 4000  # expansions of A*, which take a millisecond or two. Most proofs need no more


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
WITH_NO_ESTIMATES = A_STAR, _BREADTH_FIRST, BEAM.after(A_STAR)
