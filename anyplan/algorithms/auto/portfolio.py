"""A search made of searches, which take turns by weight. They share the incumbent, and its bound is the best of theirs.

It also gives time to preparing the domain, and to the domain's pending table. At its memory limit it
drops a member, and carries on with the rest. A subclass picks the members.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.auto.member import Member
from anyplan.search.search import Search

if not cython.compiled:
    from anyplan.domains.domain import Domain
    from anyplan.kernel.clock import now
    from anyplan.kernel.costs import just_below
    from anyplan.kernel.plan import Plan

# The constants of `auto` were set with `python -m anyplan.bench.ablation`, at 10 and 100 ms.
# Short turns let each member show soon what it can do. Long ones waste less on refilling the processor's cache.
SHORTEST_TURN, LONGEST_TURN = 0.0002, 0.002
WEIGHT_FOR_A_WHOLE_TURN = 24  # a lighter member takes shorter turns, so that it never holds up a heavy one for long
PREPARING_WEIGHT = 12  # beside a stand-in's 3 to 12. More brings the better heuristic sooner, and the first plan later
TABLE_SHARE = 0.6  # of the time, for a shared table. More helps long searches and later ones, and hurts short ones
TABLE_AFTER = 0.001  # seconds of search. A problem that is solved sooner pays nothing for a table
TABLE_HORIZON = 0.1  # with less time left than this, a table would come too late to help
# With no deadline, a proof is in reach if it looks to need at most this multiple of the time so far, plus some seconds.
PATIENCE, LEAST_PATIENCE = 2, 0.005


class Portfolio(Search):
    def __init__(self, domain: Domain) -> None:
        Search.__init__(self, domain)
        self.can_shrink = True
        self.members: list[Member] = []
        self.retired: list[Search] = []  # waiting to be freed
        self.turns: dict[str, float] = {}  # where each role's last member stood, so that its next gains nothing
        self.own_plan: Plan | None = None  # the incumbent, if its action codes are this domain's
        self.used = self.used_on_table = self.turn = self.preparing_turn = 0.0
        self.finder = ""  # the role of the member that found the incumbent
        self.is_prepared = self.gave_up = False
        self.member_bytes = 0

    # For a subclass to give.

    def recruit(self) -> None:
        """Called before each turn, to `add` and `dismiss` members."""

    def weight(self, member: Member) -> float:
        """Members get time in proportion to their weights."""
        return 1

    def need_to_drop(self, member: Member) -> float:
        """When memory is short, the member with the most of this goes."""
        return member.search.own_bytes()

    def has_ended(self, member: Member) -> None:
        """A member has nothing more to do."""

    def has_been_dropped(self, member: Member) -> None:
        """A member had to go, for lack of memory."""

    # For a subclass to call.

    def add(self, role: str, search: Search) -> None:
        self.members.append(Member(role, search, max(self.turn, self.turns.get(role, 0))))

    def has(self, role: str) -> bool:
        for member in self.members:  # noqa: SIM110
            if member.role == role:
                return True
        return False

    def dismiss(self, role: str) -> bool:
        for member in self.members:
            if member.role == role:
                self._retire(member)
                return True
        return False

    def horizon(self) -> float:
        """The time that a proof may take, to count as in reach."""
        return self.deadline - now() if self.deadline < math.inf else PATIENCE * self.used + LEAST_PATIENCE

    # The contract.

    def work(self, end: float) -> None:
        incumbent = self.incumbent
        while not self.must_stop() and self.incumbent is incumbent:
            began = now()
            is_alone = self.domain.proofs_are_cheap and len(self.members) == 1
            turn_end = min(
                end, began + (LONGEST_TURN if is_alone else min(max(self.used / 2, SHORTEST_TURN), LONGEST_TURN))
            )
            if self.retired:
                self._free_retired(turn_end - began)
            elif self.held() > self.max_bytes:
                self._shrink()
            elif self._is_tables_turn(began):
                self.domain.pending_table.build(turn_end - began)  # type: ignore[union-attr]
                self.used_on_table += now() - began
            else:
                self._take_turn(began, turn_end)
            self._count_bytes()
            if now() >= end:
                break
        if self.must_stop() and not self.domain.broken:
            self.settle()
        if self.retired:  # in a burst, the next search then reuses this memory, and need not touch new pages
            self._free_retired(0)

    def settle(self) -> None:
        for member in self.members if self.incumbent is None and not self.out_of_memory else []:
            member.search.settle()
            self._take_news(member)

    def own_bytes(self) -> int:
        return self.member_bytes

    def free(self, seconds: float) -> bool:
        while self.members:
            self._retire(self.members[0])
        return self._free_retired(seconds)

    def is_full(self) -> bool:
        return self.gave_up

    # Turns.

    def _take_turn(self, began: float, end: float) -> None:
        if not self.is_prepared and (not self.members or self.preparing_turn <= self._next_member().turn):
            self._prepare(end)
            self.turn = self.preparing_turn = self.preparing_turn + (now() - began) / PREPARING_WEIGHT
            self.used += now() - began
            if not self.is_prepared:
                self.recruit()
                return
            began = now()
        self.prove(self.upper if self.domain.unsolvable else self.domain.start_h)
        if self.is_finished():
            return
        self.recruit()
        if self.members:
            self._run_member(self._next_member(), began, end)
        else:
            self.gave_up = self.is_prepared and not self.retired

    def _next_member(self) -> Member:
        member = self.members[0]
        for other in self.members:
            member = other if other.turn < member.turn else member
        return member

    def _prepare(self, end: float) -> None:
        self.is_prepared = self.domain.is_prepared()  # most need no more, and then the GIL need not be taken back
        if not self.is_prepared:
            with cython.nogil:
                while not self.is_prepared and now() < end:
                    self.is_prepared = self.domain.is_prepared()

    def _run_member(self, member: Member, began: float, end: float) -> None:
        search, before, self.turn = member.search, member.search.expanded, member.turn
        if self.incumbent is not None:
            search.adopt(self.incumbent)
        search.deadline, search.max_expansions = self.deadline, before + self.max_expansions - self.expanded
        search.max_bytes = search.held() + max(self.max_bytes - self.held(), 0)
        search.work(min(end, began + LONGEST_TURN * self.weight(member) / WEIGHT_FOR_A_WHOLE_TURN))
        self.expanded += search.expanded - before
        improved, spent = self._take_news(member), now() - began
        self.used += spent
        member.charge(spent, self.weight(member), improved)
        if self.domain.broken:
            return  # the error is raised first
        if search.is_full() and search.held() <= search.max_bytes:  # the system has refused it memory
            self._drop(member)
        elif search.is_finished():
            search.settle()
            self._take_news(member)
            self._retire(member)
            self.has_ended(member)

    def _take_news(self, member: Member) -> bool:
        """True if the member has a better plan."""
        search = member.search
        improved = search.incumbent is not None and self.adopt(search.incumbent)
        if improved:
            self.name, self.finder = search.name, member.role
            self.own_plan = self.incumbent if search.domain is self.domain else None
        # It may have found a plan that differs from the incumbent only by rounding.
        self.incumbent_g = min(self.incumbent_g, search.incumbent_g)
        self.upper = min(self.upper, just_below(self.incumbent_g))
        self.prove(search.bound)
        if self.incumbent is None and search.partial.is_more_promising_than(self.partial):
            self.partial = search.partial
        return improved

    def _is_tables_turn(self, moment: float) -> bool:
        table = self.domain.pending_table
        if table is None or self.used < TABLE_AFTER or self.deadline - moment < TABLE_HORIZON:
            return False
        return not (table.ready or table.busy) and self.used_on_table < TABLE_SHARE * (self.used + self.used_on_table)

    # Memory.

    def _shrink(self) -> None:
        self.gave_up = not self.members
        if self.members:
            largest = self.members[0]
            for member in self.members:
                largest = member if self.need_to_drop(member) > self.need_to_drop(largest) else largest
            self._drop(largest)

    def _drop(self, member: Member) -> None:
        member.search.settle()
        self._take_news(member)
        self._retire(member)
        self.has_been_dropped(member)

    def _retire(self, member: Member) -> None:
        self.members.remove(member)
        self.retired.append(member.search)
        self.turns[member.role] = member.turn

    def _free_retired(self, seconds: float) -> bool:
        end = now() + seconds
        while self.retired and cython.cast(Search, self.retired[0]).free(end - now()):
            del self.retired[0]
        self._count_bytes()
        return not self.retired

    def _count_bytes(self) -> None:
        self.member_bytes = 0
        for member in self.members:
            self.member_bytes += member.search.own_bytes()
        for search in self.retired:
            self.member_bytes += search.own_bytes()
