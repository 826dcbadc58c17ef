"""A model's portfolio. Its h is dear, so only A* works it out.

- Lazy best-first search makes the plans, in passes that are less and less greedy. The first counts each action as 1.
- Action elimination drops needless actions from each new plan.
- Neighbourhood search looks for short cuts near the incumbent, with no estimates at all.
- A* gets most of the time when a proof looks to be in reach.
"""

import math
from typing import Any

from anyplan.algorithms.auto import LEADING_WEIGHT
from anyplan.algorithms.best_first.astar import AStar
from anyplan.algorithms.params import NoParams
from anyplan.domains.model.best.action_elimination import ActionElimination
from anyplan.domains.model.best.lazy_best_first import LazyBestFirst
from anyplan.domains.model.best.neighbourhood import Neighbourhood
from anyplan.search.member import Member, Slot, after_it_ends
from anyplan.search.portfolio import Portfolio
from anyplan.search.search import Search

# These were set with `anyplan field models` and `anyplan field crafting`.
_WEIGHTS_OF_PASSES = (5.0, 3.0, 2.0, 1.5, 1.0)  # after the greedy one. They are LAMA's
_BOUND_AFTER = 0.02  # seconds with no plan. Until then the first plan matters more than the bound
_A_STAR_ALONE = 0.003  # seconds, once a problem that looks easy has a plan. Most such searches end sooner
# The neighbourhood of a plan has this many states for each of its actions at first. Fewer find no short cuts.
_NEIGHBOURS_AN_ACTION, _LARGEST_NEIGHBOURHOOD = 16, 1 << 28


def _needs_help(portfolio: Portfolio, slot: Slot) -> bool:
    return portfolio.incumbent is None or portfolio.used >= _A_STAR_ALONE or not portfolio.instance.looks_easy


def _weight_of_a_star(portfolio: Portfolio, slot: Slot) -> float:
    return LEADING_WEIGHT if len(portfolio.running) == 1 or portfolio.is_near_a_proof(slot, False) else 2


def _make_elimination(model: Any, slot: Slot) -> Search | None:
    last: Any = slot.search
    if slot.plan is None or (last is not None and slot.plan in (last.plan, last.incumbent)):
        return None
    return ActionElimination(model, slot.plan)


def _make_neighbourhood(model: Any, slot: Slot) -> Search | None:
    """The same plan again gets a larger neighbourhood."""
    last: Any = slot.search
    if slot.plan is None:
        return None
    size = 0 if last is None else 2 * last.size if slot.plan is last.plan else last.size // 2
    size = min(max(size, _NEIGHBOURS_AN_ACTION * slot.plan.length), _LARGEST_NEIGHBOURHOOD)
    return Neighbourhood(model, slot.plan, size)


def _has_a_stale_plan(portfolio: Portfolio, slot: Slot) -> bool:
    search: Any = slot.search
    is_stale = portfolio.found is not search.plan and portfolio.finder is not slot.member
    return is_stale if slot.is_running else not slot.was_dropped


_GREEDY = Member(
    "lazy best-first search", lambda model, slot: LazyBestFirst(model, math.inf, False), "gbfs", 12, _needs_help
)
MEMBERS = (
    Member("action elimination", _make_elimination, "auto", 100, _needs_help, after_it_ends),
    _GREEDY,
    Member(
        "lazy weighted A*",
        lambda model, slot: LazyBestFirst(
            model, _WEIGHTS_OF_PASSES[min(slot.starts, len(_WEIGHTS_OF_PASSES) - 1)], True
        ),
        "rwastar",
        weight=12,
        starts_when=_needs_help,
        restarts=after_it_ends,
    ).after(_GREEDY),
    Member(
        "A*",
        lambda model, slot: AStar(model, NoParams()).skip_d(),
        "astar",
        weight=_weight_of_a_star,
        starts_when=lambda portfolio, slot: portfolio.incumbent is not None or portfolio.used > _BOUND_AFTER,
    ),
    Member("neighbourhood search", _make_neighbourhood, "auto", 12, _needs_help, _has_a_stale_plan),
)
