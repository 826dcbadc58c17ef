"""The portfolio for a grid that has a search of its own. The general members run only if that search has to go."""

from anyplan.algorithms.auto import A_STAR, ARA_STAR, BEAM, LEADING_WEIGHT, SPEEDY
from anyplan.domains.grid.best.hierarchical import HierarchicalSearch
from anyplan.search.member import Member, with_a_better_h

_HELP_AFTER = 0.006  # seconds with no plan. On a maze or a vast map, a greedy search is then sooner

_HIERARCHICAL = Member(
    "hierarchical search",
    lambda grid, slot: HierarchicalSearch(grid, grid.differential),
    "astar",
    weight=LEADING_WEIGHT,
    restarts=with_a_better_h,
)
_HELPER = Member(
    SPEEDY.name,
    SPEEDY.make,
    SPEEDY.algorithm,
    weight=lambda portfolio, slot: LEADING_WEIGHT / 4 if portfolio.incumbent is None else 0,
    starts_when=lambda portfolio, slot: portfolio.used > _HELP_AFTER and portfolio.incumbent is None,
)
MEMBERS = _HIERARCHICAL, *(member.after(_HIERARCHICAL) for member in (A_STAR, ARA_STAR, BEAM)), _HELPER
