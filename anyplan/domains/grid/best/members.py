"""The portfolios for a grid that has a search of its own. The beam runs only if that search runs out of memory."""

from anyplan.algorithms.auto import BEAM, LEADING_WEIGHT
from anyplan.domains.grid.best.hierarchical import HierarchicalSearch
from anyplan.domains.grid.best.rough_route import RoughRoute
from anyplan.search.member import Member, with_a_better_h

_HIERARCHICAL = Member(
    "hierarchical search",
    lambda grid, slot: HierarchicalSearch(grid, grid.heuristic()),
    "astar",
    weight=LEADING_WEIGHT,
    restarts=with_a_better_h,
)
_ROUGH_ROUTE = Member("rough route", lambda grid, slot: RoughRoute(grid), "astar", weight=LEADING_WEIGHT)
_SECOND = _HIERARCHICAL.after(_ROUGH_ROUTE)
MEMBERS = _HIERARCHICAL, BEAM.after(_HIERARCHICAL)
WITH_A_ROUGH_ROUTE = _ROUGH_ROUTE, _SECOND, BEAM.after(_SECOND)
