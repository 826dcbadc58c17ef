"""`auto` for a domain whose h is dear, and which has an advisor instead. It knows no more of the domain than that.

- SCOUT makes the plans, in passes that are less and less greedy.
- TRIMMER drops needless actions from each new plan.
- SHORTENER searches the neighbourhood of the incumbent, with no estimates at all.
- PROVER is A*, and the only member that works out h. It gets most of the time when a proof looks to be in reach.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.auto.neighbourhood import Neighbourhood
from anyplan.algorithms.auto.portfolio import Portfolio
from anyplan.algorithms.auto.scout import Scout
from anyplan.algorithms.auto.specialist import Specialist
from anyplan.algorithms.auto.trimmer import Trimmer
from anyplan.algorithms.best_first.astar import AStar
from anyplan.algorithms.params import NoParams

if not cython.compiled:
    from anyplan.algorithms.auto.member import Member
    from anyplan.domains.domain import Domain
    from anyplan.kernel.plan import Plan
    from anyplan.search.search import Search

SCOUT, TRIMMER, SHORTENER, PROVER = "scout", "trimmer", "neighbourhood", "astar"
# The constants here were set with `anyplan field models` and `anyplan field crafting`.
WEIGHTS_OF_PASSES = (math.inf, 5.0, 3.0, 2.0, 1.5, 1.0)
PROVER_AFTER = 0.02  # seconds with no plan. Until then the first plan matters more than the bound
PROVER_ALONE = 0.003  # seconds, on a problem that looks easy. Most such searches end sooner
# Members get time in proportion to these weights.
SCOUT_WEIGHT, SHORTENER_WEIGHT, TRIMMER_WEIGHT, PROVER_WEIGHT, PROVER_WEIGHT_NEAR_A_PROOF = 12, 12, 100, 2, 24
NEIGHBOURS_AN_ACTION, LARGEST_NEIGHBOURHOOD = 16, 1 << 28


class Advised(Portfolio):
    def __init__(self, domain: Domain, params: NoParams) -> None:
        Portfolio.__init__(self, domain)
        self.filled: set[str] = set()  # the roles that have a member, or have had their last
        self.trimmed: Plan | None = None
        self.shortened: Plan | None = None
        self.passes = self.neighbourhood = 0

    def leave_out(self, *roles: str) -> None:
        """For measuring what they contribute."""
        self.filled.update(roles)

    def recruit(self) -> None:
        domain, filled, plan = self.domain, self.filled, self.own_plan
        if not self.is_prepared or self.has(TRIMMER):
            return
        is_easy = domain.looks_easy and self.used < PROVER_ALONE and (self.has(PROVER) or PROVER not in filled)
        if is_easy and self.has_plan():
            self._recruit_prover()
        elif plan is not self.trimmed and TRIMMER not in filled:
            self.trimmed = plan
            self._fill(TRIMMER, "auto", Specialist(domain, Trimmer(domain, plan)))  # type: ignore[arg-type]
        elif SCOUT not in filled:
            weight = WEIGHTS_OF_PASSES[min(self.passes, len(WEIGHTS_OF_PASSES) - 1)]
            self._fill(SCOUT, "gbfs" if self.passes == 0 else "rwastar", Scout(domain, weight, self.passes > 0))
            self.passes += 1
        elif PROVER not in filled and (self.has_plan() or self.used > PROVER_AFTER or not self.members):
            self._recruit_prover()
        elif plan is not None:
            self._recruit_shortener(plan)

    def _recruit_prover(self) -> None:
        if PROVER not in self.filled:
            prover = AStar(self.domain, NoParams())
            prover.moves.wants_d = False
            self._fill(PROVER, "astar", prover)

    def _recruit_shortener(self, plan: Plan) -> None:
        """The same plan again gets a larger neighbourhood."""
        if plan is not self.shortened and self.finder != SHORTENER and self.dismiss(SHORTENER):
            self.filled.remove(SHORTENER)
        if SHORTENER not in self.filled:
            size = 2 * self.neighbourhood if plan is self.shortened else self.neighbourhood // 2
            self.neighbourhood = min(max(size, NEIGHBOURS_AN_ACTION * plan.code_count()), LARGEST_NEIGHBOURHOOD)
            self.shortened, shortener = plan, Neighbourhood(self.domain, plan, self.neighbourhood)
            shortener.moves.wants_h = shortener.moves.wants_d = False
            self._fill(SHORTENER, "auto", shortener)

    def _fill(self, role: str, credited: str, search: Search) -> None:
        search.name = credited
        self.filled.add(role)
        self.add(role, search)

    def has_ended(self, member: Member) -> None:
        if member.role == TRIMMER and self.finder == TRIMMER:
            self.trimmed = self.own_plan
        if member.role != PROVER:
            self.filled.remove(member.role)

    def weight(self, member: Member) -> float:
        if member.role == PROVER:
            is_near = self.has_plan() and member.seconds_to_prove(self.upper / max(self.within, 1)) < self.horizon()
            return PROVER_WEIGHT_NEAR_A_PROOF if is_near or len(self.members) == 1 else PROVER_WEIGHT
        return SCOUT_WEIGHT if member.role == SCOUT else TRIMMER_WEIGHT if member.role == TRIMMER else SHORTENER_WEIGHT
