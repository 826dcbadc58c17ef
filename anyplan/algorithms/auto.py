"""`auto`: which searches make up the portfolio, when each joins, and how much time it gets.

It knows a domain only by what the Domain contract declares.

- BEAM makes most of the plans, and sizes itself to the deadline.
- PROVER is A*. It gets most of the time when a proof looks to be in reach, and else a little, for the bound.
- REPAIRER (ARA*) and SPEEDY join where many paths lead to each state, which is where beams do badly.
- SHORTENER searches the neighbourhood of the incumbent.
- STAND_IN searches the paper's domain while the best one is being prepared.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.arastar import AraStar
from anyplan.algorithms.astar import AStar
from anyplan.algorithms.neighbourhood import Neighbourhood
from anyplan.algorithms.params import NoParams, ScheduleParams
from anyplan.algorithms.portfolio import Portfolio
from anyplan.algorithms.speedy import Speedy
from anyplan.algorithms.widening import WideningBeam

if not cython.compiled:
    from anyplan.algorithms.member import Member
    from anyplan.algorithms.search import Search
    from anyplan.domains.domain import Domain
    from anyplan.kernel.clock import now
    from anyplan.kernel.plan import Plan

BEAM, PROVER, REPAIRER, SPEEDY, SHORTENER, STAND_IN = "beam", "astar", "arastar", "speedy", "neighbourhood", "stand-in"
# A plan is credited to the protocol's name for the nearest algorithm.
CREDITED = {SPEEDY: "gbfs", STAND_IN: "gbfs", SHORTENER: "auto"}
REPAIR_WEIGHTS = ScheduleParams(schedule=[3, 1.8, 1.3, 1.12, 1.04])
STAND_IN_AFTER = 0.004
PROVER_AFTER = 0.002
BEAMS_SHARE_OF_MEMORY = 0.6


class Auto(Portfolio):
    Params = NoParams

    def __init__(self, domain: Domain, params: NoParams) -> None:
        Portfolio.__init__(self, domain)
        self.filled: set[str] = set()  # the roles that have a member, or have had their last
        self.shortened: Plan | None = None
        self.neighbourhood = 0
        self.beam: WideningBeam | None = None
        self.widest = math.inf

    def leave_out(self, *roles: str) -> None:
        """For measuring what they contribute."""
        self.filled.update(roles)

    def recruit(self) -> None:
        """One member at a time, so that a search that ends soon has paid for few."""
        domain, filled = self.domain, self.filled
        if not self._begun:
            if domain.stand_in is not None and self.used > STAND_IN_AFTER and STAND_IN not in filled:
                self.fill(STAND_IN, Speedy(domain.stand_in, NoParams()))
            return
        self.dismiss(STAND_IN)
        if domain.refresh() and self.dismiss(PROVER):  # a better h is worth starting again for
            filled.remove(PROVER)
        if self.own_plan is not self.shortened and self.finder != SHORTENER and self.dismiss(SHORTENER):
            filled.remove(SHORTENER)
        if self.beam is not None:
            self.beam.most_bytes = BEAMS_SHARE_OF_MEMORY * (self.max_bytes - min(domain.held(), self.max_bytes))
        if domain.revisits and REPAIRER not in filled:
            self.fill(REPAIRER, AraStar(domain, REPAIR_WEIGHTS))
        elif domain.revisits and SPEEDY not in filled and not self.has_plan():
            self.fill(SPEEDY, Speedy(domain, NoParams()))
        elif PROVER not in filled and (
            self.has_plan() or self.used > PROVER_AFTER or (BEAM in filled and not self.members)
        ):
            self.fill(PROVER, AStar(domain, NoParams()))
        elif BEAM not in filled:
            self.beam = WideningBeam(domain, self.widest)
            self.fill(BEAM, self.beam)
        elif SHORTENER not in filled and self.own_plan is not None:
            # The same plan again gets a larger neighbourhood.
            size = 2 * self.neighbourhood if self.own_plan is self.shortened else self.neighbourhood // 2
            self.neighbourhood = min(max(size, 8 * self.own_plan.code_count()), 1 << 28)
            self.shortened = self.own_plan
            self.fill(SHORTENER, Neighbourhood(domain, self.own_plan, self.neighbourhood))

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
        if member.search is self.beam and member.search.memory.held < self.max_bytes * 0.75:
            return 0  # it keeps within its share by itself
        return member.search.memory.held

    def weight(self, member: Member) -> float:
        revisits = self.domain.revisits
        if member.role == PROVER:
            if self.has_plan() and member.seconds_to_prove(self.upper / max(self.within, 1)) < self.horizon():
                return 30
            return 8 if revisits or self.within > 0 else 1
        if member.role == BEAM:
            return 2 * member.progress() if revisits else 14
        if member.role == SHORTENER:
            return member.progress()
        return 6 * member.progress()

    def horizon(self) -> float:
        """The time that a proof may take, to count as in reach."""
        return self.deadline - now() if self.deadline < math.inf else 2 * self.used + 0.005
