"""The portfolio for a grid that has a search of its own. The beam runs only if that search runs out of memory."""

from anyplan.algorithms.auto import BEAM, LEADING_WEIGHT
from anyplan.domains.grid.best.hierarchical import HierarchicalSearch
from anyplan.search.member import Member, with_a_better_h

_HIERARCHICAL = Member(
    "hierarchical search",
    lambda grid, slot: HierarchicalSearch(grid, grid.differential),
    "astar",
    weight=LEADING_WEIGHT,
    restarts=with_a_better_h,
)
MEMBERS = _HIERARCHICAL, BEAM.after(_HIERARCHICAL)
