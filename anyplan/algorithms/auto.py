"""`auto`, which runs an instance's portfolio, and the general members for a state space that lists none of its own.

- BEAM makes most of the plans, and sizes itself to the deadline.
- A_STAR gets most of the time when a proof looks to be in reach, and else a little, for the bound.
- ARA_STAR joins where beams do not suit the space.
"""

import math
from collections.abc import Sequence
from typing import Any

from anyplan.algorithms.beam.widening import WideningBeam
from anyplan.algorithms.best_first.arastar import AraStar
from anyplan.algorithms.best_first.astar import AStar
from anyplan.algorithms.params import NoParams, ScheduleParams
from anyplan.search.instance import Instance
from anyplan.search.member import Member, Slot, with_a_better_h
from anyplan.search.portfolio import Portfolio
from anyplan.search.search import Search
from anyplan.search.state_space import StateSpace
from anyplan.search.traits import Traits

# These were set with `python -m anyplan.bench.ablation`, at 10 and 100 ms.
# Few, large steps: each round begins by sorting the open list again, which small steps would not repay.
_ARA_STAR_SCHEDULE = ScheduleParams(schedule=[3, 1.8, 1.3, 1.12, 1.04])
_BOUND_AFTER = 0.002  # seconds with no plan. Until then the first plan matters more than the bound
_BEAMS_SHARE_OF_MEMORY = 0.6  # more makes wider beams, and leaves less for the proof
# Where proofs are cheap and the time left is this multiple of the time used, A* will probably finish in time. It works
# alone for some seconds, which is enough for most searches, and after that the others add at most a third.
_RELAXED_IF_LEFT, _A_STAR_ALONE = 20, 0.003
LEADING_WEIGHT = 24  # for the member that will probably end the search


def _traits(portfolio: Any) -> Traits:
    traits: Traits = portfolio.instance.traits
    return traits


def _is_relaxed(portfolio: Portfolio) -> bool:
    return _traits(portfolio).proofs_are_cheap and portfolio.seconds_left > _RELAXED_IF_LEFT * portfolio.used


def _needs_help(portfolio: Portfolio, slot: Slot) -> bool:
    return portfolio.used >= _A_STAR_ALONE or not _is_relaxed(portfolio)


def _wants_a_bound(portfolio: Portfolio, slot: Slot) -> bool:
    return portfolio.incumbent is not None or portfolio.used > _BOUND_AFTER or _traits(portfolio).proofs_are_cheap


def _weight_of_a_star(portfolio: Portfolio, slot: Slot) -> float:
    """A proof ends the search and frees the processor, so one that is near outweighs all the rest."""
    grows_exponentially = _traits(portfolio).grows_exponentially
    if _is_relaxed(portfolio):
        return LEADING_WEIGHT
    if portfolio.is_near_a_proof(slot, grows_exponentially):
        return 30
    return 1 if grows_exponentially and not portfolio.within else 8


def _weight_of_the_beam(portfolio: Portfolio, slot: Slot) -> float:
    """Where beams suit, it makes nearly all the plans. Elsewhere it still wins on some open maps."""
    return 1 if _is_relaxed(portfolio) else 14 if _traits(portfolio).suits_beams else 2 * slot.progress()


def _make_beam(space: StateSpace, slot: Slot) -> Search | None:
    """One that was dropped for its size starts again, and stays well within what it had."""
    last: Any = slot.search
    widest = math.inf if last is None else min(last.widest_ever, last.widest_used) / 2
    return WideningBeam(space, widest) if widest >= 1 else None


ARA_STAR = Member(
    "ARA*",
    lambda space, slot: AraStar(space, _ARA_STAR_SCHEDULE),
    "arastar",
    weight=lambda portfolio, slot: 2 if _is_relaxed(portfolio) else 6 * slot.progress(),
    starts_when=_needs_help,
)
A_STAR = Member(
    "A*",
    lambda space, slot: AStar(space, NoParams()),
    "astar",
    weight=_weight_of_a_star,
    starts_when=_wants_a_bound,
    restarts=with_a_better_h,
)
BEAM = Member(
    "beam",
    _make_beam,
    "beam",
    weight=_weight_of_the_beam,
    starts_when=lambda portfolio, slot: not _is_relaxed(portfolio) or portfolio.is_over(A_STAR),
    restarts=lambda portfolio, slot: slot.was_dropped,
    memory_share=_BEAMS_SHARE_OF_MEMORY,
)
FOR_BEAMS, FOR_MAPS = (A_STAR, BEAM), (ARA_STAR, A_STAR, BEAM)


def members_of(instance: Any) -> Sequence[Member]:
    members = instance.members() or (FOR_BEAMS if instance.traits.suits_beams else FOR_MAPS)
    switched_off = instance.resources.switched_off
    return [member for member in members if member.name not in switched_off] if switched_off else members


class Auto:
    Params, needs_deadline = NoParams, False

    def __new__(cls, instance: Instance, params: NoParams) -> Search:  # type: ignore[misc]
        """A single member that simply runs needs no portfolio."""
        members = members_of(instance)
        if len(members) == 1 and members[0].is_early and members[0].restarts is None:
            slot = Slot(members[0])
            if (search := members[0].make(instance, slot)) is not None:
                slot.start(search)
                return search
        return Portfolio(instance, members)
