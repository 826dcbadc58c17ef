"""`auto`: which searches make up the portfolio, when each joins, and how much time it gets.

It knows a domain only by what the Domain contract declares. advised.py has the portfolio for a domain whose h is dear.

- SPECIALIST is the solver that some domains bring. The others join only if it is slow to find a plan, or fails.
- BEAM makes most of the plans, and sizes itself to the deadline.
- PROVER is A*. It gets most of the time when a proof looks to be in reach, and else a little, for the bound.
- REPAIRER (ARA*) and SPEEDY join where beams do not suit the domain.
- SHORTENER searches the neighbourhood of the incumbent.
- STAND_IN searches the paper's domain while the best one is being prepared.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.auto.advised import Advised
from anyplan.algorithms.auto.neighbourhood import Neighbourhood
from anyplan.algorithms.auto.portfolio import Portfolio
from anyplan.algorithms.auto.specialist import Specialist
from anyplan.algorithms.auto.speedy import Speedy
from anyplan.algorithms.auto.widening import WideningBeam
from anyplan.algorithms.best_first.arastar import AraStar
from anyplan.algorithms.best_first.astar import AStar
from anyplan.algorithms.params import NoParams, ScheduleParams

if not cython.compiled:
    from anyplan.algorithms.auto.member import Member
    from anyplan.domains.domain import Domain
    from anyplan.kernel.clock import now
    from anyplan.kernel.plan import Plan
    from anyplan.search.search import Search

BEAM, PROVER, REPAIRER, SPEEDY, SHORTENER, STAND_IN = "beam", "astar", "arastar", "speedy", "neighbourhood", "stand-in"
SPECIALIST = "specialist"
# A plan is credited to the protocol's name for the nearest algorithm.
CREDITED = {SPEEDY: "gbfs", STAND_IN: "gbfs", SHORTENER: "auto", SPECIALIST: "astar"}
# The constants here were set with `python -m anyplan.bench.ablation`, at 10 and 100 ms.
# Few, large steps: each round begins by sorting the open list again, which small steps would not repay.
REPAIR_WEIGHTS = ScheduleParams(schedule=[3, 1.8, 1.3, 1.12, 1.04])
STAND_IN_AFTER = 0.004  # seconds. Most domains are prepared sooner, and then a stand-in would only delay them
PROVER_AFTER = 0.002  # seconds with no plan. Until then the first plan matters more than the bound
HELP_AFTER = 0.006  # seconds with no plan from the specialist. On a maze or a vast map, a greedy search is then sooner
BEAMS_SHARE_OF_MEMORY = 0.6  # more makes wider beams, and leaves less for the proof
BEAM_IS_TOO_LARGE = 0.75  # of the memory. Below this it keeps within its share by itself, so others are dropped

# Members get time in proportion to these weights. Some are multiplied by the member's recent progress.
SPECIALIST_WEIGHT = 24  # twice its helper's at best, since only it can end the search
# A specialist that only finds plans has most of the time at first, and little once it may be stuck.
TIME_FOR_FIRST_PLANS, URGENCY_OF_A_FIRST_PLAN, LATE_URGENCY = 0.06, 4, 0.25
BEAM_WEIGHT = 14  # where beams suit, it makes nearly all the plans, so it gets most of the time
BEAM_WEIGHT_ELSEWHERE = 2  # it still wins on some open maps
BEST_FIRST_WEIGHT = 6  # for ARA*, speedy and the stand-in, which make most plans where beams do badly
SHORTENER_WEIGHT = 1  # it seldom helps, so it gets little
PROVER_WEIGHT = 1  # enough for a useful bound, at under a tenth of the beam's time
PROVER_WEIGHT_WHEN_USEFUL = 8  # where a proof is usually cheap, or `within` waits for the bound
PROVER_WEIGHT_NEAR_A_PROOF = 30  # a proof ends the search and frees the processor, so it outweighs all the rest
# While the time left is this multiple of the time used, the others get so little that they add a third at most.
RELAXED_IF_LEFT, RELAXED_WEIGHTS = 20, {PROVER: 24, SPEEDY: 5, REPAIRER: 2}
PROVER_ALONE = 0.003  # seconds, while it is relaxed. Most searches end sooner, and then need no other member
# The neighbourhood of a plan has this many states for each of its actions at first. Fewer find no short cuts.
NEIGHBOURS_AN_ACTION, LARGEST_NEIGHBOURHOOD = 8, 1 << 28


class Auto(Portfolio):
    Params = NoParams

    def __init__(self, domain: Domain, params: NoParams) -> None:
        Portfolio.__init__(self, domain)
        self.filled: set[str] = set()  # the roles that have a member, or have had their last
        self.shortened: Plan | None = None
        self.neighbourhood, self.specialist_proves, self.has_own_prover = 0, False, False
        self.beam: WideningBeam | None = None
        self.widest = math.inf

    @classmethod
    def kind_for(cls, domain: Domain) -> type[Search]:
        return Advised if domain.has_a_dear_h else cls

    def leave_out(self, *roles: str) -> None:
        """For measuring what they contribute."""
        self.filled.update(roles)

    def recruit(self) -> None:
        """One member at a time, so that a search that ends soon has paid for few."""
        domain, filled = self.domain, self.filled
        if self.is_prepared and domain.refresh():  # a better h is worth starting again for
            filled.difference_update([role for role in (PROVER, SPECIALIST) if self.dismiss(role)])
        if SPECIALIST not in filled:
            filled.add(SPECIALIST)
            if (solver := domain.make_solver()) is not None:
                self.specialist_proves = solver.can_prove
                self.fill(SPECIALIST, Specialist(domain, solver))
        if not self.is_prepared:
            if domain.stand_in is not None and self.used > STAND_IN_AFTER and STAND_IN not in filled:
                self.fill(STAND_IN, Speedy(domain.stand_in, NoParams()))
            return
        self.dismiss(STAND_IN)
        if self.specialist_proves and self.has(SPECIALIST):
            if self.has_plan():
                self.dismiss(SPEEDY)
            elif self.used > HELP_AFTER and SPEEDY not in filled:
                self.fill(SPEEDY, Speedy(domain, NoParams()))
            return
        if self.own_plan is not self.shortened and self.finder != SHORTENER and self.dismiss(SHORTENER):
            filled.remove(SHORTENER)
        if self.beam is not None:
            self.beam.most_bytes = BEAMS_SHARE_OF_MEMORY * max(self.max_bytes - 1.0 * domain.held(), 0.0)
        if domain.proofs_are_cheap and PROVER not in filled:
            prover = domain.make_prover()
            self.has_own_prover = prover is not None
            self.fill(PROVER, AStar(domain, NoParams()) if prover is None else Specialist(domain, prover))
        elif self.has(PROVER) and self.prover_needs_no_help():
            return
        elif not domain.suits_beams and REPAIRER not in filled:
            self.fill(REPAIRER, AraStar(domain, REPAIR_WEIGHTS))
        elif not domain.suits_beams and SPEEDY not in filled and not self.has_plan():
            self.fill(SPEEDY, Speedy(domain, NoParams()))
        elif PROVER not in filled and (
            self.has_plan() or self.used > PROVER_AFTER or (BEAM in filled and not self.members)
        ):
            self.fill(PROVER, AStar(domain, NoParams()))
        elif self.is_relaxed() and self.has(PROVER):
            return
        elif BEAM not in filled:
            self.beam = WideningBeam(domain, self.widest)
            self.fill(BEAM, self.beam)
        elif SHORTENER not in filled and self.own_plan is not None:
            # The same plan again gets a larger neighbourhood.
            size = 2 * self.neighbourhood if self.own_plan is self.shortened else self.neighbourhood // 2
            self.neighbourhood = min(
                max(size, NEIGHBOURS_AN_ACTION * self.own_plan.code_count()), LARGEST_NEIGHBOURHOOD
            )
            self.shortened = self.own_plan
            self.fill(SHORTENER, Neighbourhood(domain, self.own_plan, self.neighbourhood))

    def prover_needs_no_help(self) -> bool:
        is_helped = self.has_own_prover and (self.has(SPECIALIST) or REPAIRER in self.filled)
        return is_helped or self.domain.is_blind or (self.is_relaxed() and self.used < PROVER_ALONE)

    def fill(self, role: str, search: Search) -> None:
        search.name = CREDITED.get(role, role)
        self.filled.add(role)
        self.add(role, search)

    def has_ended(self, member: Member) -> None:
        if member.role == SHORTENER:
            self.filled.remove(SHORTENER)

    def has_been_dropped(self, member: Member) -> None:
        if member.search is self.beam:  # it starts again, and stays well within what it had
            self.widest, self.beam = min(self.widest, self.beam.widest_used) / 2, None
            if self.widest >= 1:
                self.filled.remove(BEAM)

    def need_to_drop(self, member: Member) -> float:
        held = member.search.own_bytes()
        return 0 if member.search is self.beam and held < BEAM_IS_TOO_LARGE * self.max_bytes else held

    def weight(self, member: Member) -> float:
        if member.role == SPECIALIST:
            if self.specialist_proves:
                return SPECIALIST_WEIGHT
            return SPECIALIST_WEIGHT * (URGENCY_OF_A_FIRST_PLAN if member.used < TIME_FOR_FIRST_PLANS else LATE_URGENCY)
        if self.is_relaxed() or self.has_own_prover:
            return RELAXED_WEIGHTS.get(member.role, 1)
        if member.role == PROVER:
            if self.has_plan() and member.seconds_to_prove(self.upper / max(self.within, 1)) < self.horizon():
                return PROVER_WEIGHT_NEAR_A_PROOF
            is_useful = self.within > 0 or not self.domain.grows_exponentially
            return PROVER_WEIGHT_WHEN_USEFUL if is_useful else PROVER_WEIGHT
        if member.role == BEAM:
            return BEAM_WEIGHT if self.domain.suits_beams else BEAM_WEIGHT_ELSEWHERE * member.progress()
        return (SHORTENER_WEIGHT if member.role == SHORTENER else BEST_FIRST_WEIGHT) * member.progress()

    def is_relaxed(self) -> bool:
        """Whether A* will probably finish long before the deadline, so that other members would only delay it."""
        return self.domain.proofs_are_cheap and self.deadline - now() > RELAXED_IF_LEFT * self.used
