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
import os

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
    from anyplan.domains.domain import Domain
    from anyplan.kernel.clock import now
    from anyplan.kernel.plan import Plan

BEAM, PROVER, REPAIRER, SPEEDY, SHORTENER, STAND_IN = "beam", "astar", "arastar", "speedy", "neighbourhood", "stand-in"
REPAIR_WEIGHTS = ScheduleParams(schedule=[3, 1.8, 1.3, 1.12, 1.04])
STAND_IN_AFTER = 0.004
PROVER_AFTER = 0.002
WITHOUT = os.environ.get("WITHOUT", "").split(",")


class Auto(Portfolio):
    Params = NoParams

    def __init__(self, domain: Domain, params: NoParams) -> None:
        Portfolio.__init__(self, domain)
        self.filled: set[str] = set(WITHOUT)  # the roles that have a member, or have had their last
        self.shortened: Plan | None = None
        self.neighbourhood = 0
        self.widest = math.inf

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
        if self.own_plan is not self.shortened and self.name != SHORTENER and self.dismiss(SHORTENER):
            filled.remove(SHORTENER)
        if domain.revisits and REPAIRER not in filled:
            self.fill(REPAIRER, AraStar(domain, REPAIR_WEIGHTS))
        elif domain.revisits and SPEEDY not in filled and not self.has_plan():
            self.fill(SPEEDY, Speedy(domain, NoParams()))
        elif PROVER not in filled and (self.has_plan() or self.used > PROVER_AFTER):
            self.fill(PROVER, AStar(domain, NoParams()))
        elif BEAM not in filled:
            self.fill(BEAM, WideningBeam(domain, self.widest))
        elif SHORTENER not in filled and self.own_plan is not None:
            # The same plan again gets a larger neighbourhood.
            size = 2 * self.neighbourhood if self.own_plan is self.shortened else self.neighbourhood // 2
            self.neighbourhood = min(max(size, 8 * self.own_plan.code_count()), 1 << 28)
            self.shortened = self.own_plan
            self.fill(SHORTENER, Neighbourhood(domain, self.own_plan, self.neighbourhood))

    def fill(self, role: str, search: object) -> None:
        self.filled.add(role)
        self.add(role, search)  # type: ignore[arg-type]

    def has_ended(self, member: Member) -> None:
        if member.role == SHORTENER:
            self.filled.remove(SHORTENER)

    def has_been_dropped(self, member: Member) -> None:
        if member.role == BEAM:  # it starts again, and stays well within what it had
            width = cython.cast(WideningBeam, member.search).widest_used
            self.widest = min(self.widest, width) / 2
            if self.widest >= 1:
                self.filled.remove(BEAM)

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
