"""A Search made of searches, which take turns by weight. They share the incumbent, and its bound is the best of theirs.

It also gives time to preparing the domain and to the table that the domain wants. At its memory
limit it drops a member, and carries on with the rest. A subclass picks the members.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.member import Member
from anyplan.algorithms.search import Search

if not cython.compiled:
    from anyplan.domains.domain import Domain
    from anyplan.kernel.clock import now
    from anyplan.kernel.plan import Plan


INFINITY = math.inf
SHORTEST_TURN, LONGEST_TURN = 0.0002, 0.002
PREPARING_WEIGHT = 12
TABLE_SHARE = 0.6
TABLE_AFTER = 0.001
TABLE_HORIZON = 0.1  # with less time left than this, a table would come too late to help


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
        self.gave_up = False

    # For a subclass to give.

    def recruit(self) -> None:
        """Called before each turn, to `add` and `dismiss` members."""

    def weight(self, member: Member) -> float:
        return 1

    def need_to_drop(self, member: Member) -> float:
        """When memory is short, the member with the most of this goes."""
        return member.search.memory.held

    def has_ended(self, member: Member) -> None:
        """A member has nothing more to do."""

    def has_been_dropped(self, member: Member) -> None:
        """A member had to go, for lack of memory."""

    # For a subclass to call.

    def add(self, role: str, search: Search) -> None:
        self.members.append(Member(role, search, max(self.turn, self.turns.get(role, 0))))

    def dismiss(self, role: str) -> bool:
        for member in self.members:
            if member.role == role:
                self._retire(member)
                return True
        return False

    # For the driver.

    def settle(self) -> None:
        for member in self.members if self.incumbent is None and not self._ran_out else []:
            member.search.settle()
            self._take_news(member)

    def release(self, seconds: float = INFINITY) -> bool:
        self._check_idle()
        while self.members:
            self._retire(self.members[0])
        return self._free_retired(seconds) and Search.release(self, seconds)

    # The loop.

    def _run(self, end: float) -> bool:
        incumbent = self.incumbent
        while not self._must_stop() and self.incumbent is incumbent:
            began = now()
            # Short turns at first, so that each member soon shows what it can do.
            turn_end = min(end, began + min(max(self.used / 2, SHORTEST_TURN), LONGEST_TURN))
            if self.retired:
                self._free_retired(turn_end - began)
            elif self.held() > self.max_bytes:
                self._shrink()
            elif self._is_tables_turn(began):
                self.domain.wanted.build(turn_end - began)  # type: ignore[union-attr]
                self.used_on_table += now() - began
            else:
                self._take_turn(began, turn_end)
            self._count_bytes()
            if now() >= end:
                break
        if self._must_stop() and not self.domain.broken:
            self.settle()
        return self.incumbent is not incumbent

    def _take_turn(self, began: float, end: float) -> None:
        if not self._begun and (not self.members or self.preparing_turn <= cython.cast(Member, self.members[0]).turn):
            self._prepare(end)
            self.turn = self.preparing_turn = self.preparing_turn + (now() - began) / PREPARING_WEIGHT
            self.used += now() - began
            if not self._begun:
                self.recruit()
                return
            began = now()
        self.recruit()
        self.prove(INFINITY if self.domain.unsolvable else self.domain.start_h)
        if not self.members:
            self.gave_up = self._begun and not self.retired
        elif not self._is_finished():
            member = self.members[0]
            for other in self.members:
                member = other if other.turn < member.turn else member
            self._run_member(member, began, end)

    def _prepare(self, end: float) -> None:
        with cython.nogil:
            self._begun = self.domain.is_prepared()
            while not self._begun and now() < end:
                self._begun = self.domain.is_prepared()

    def _run_member(self, member: Member, began: float, end: float) -> None:
        search, before, self.turn = member.search, member.search.expanded, member.turn
        if self.incumbent is not None:
            search.adopt(self.incumbent)
        search.deadline, search.max_expansions = self.deadline, before + self.max_expansions - self.expanded
        search.max_bytes = search.held() + self.max_bytes - min(self.held(), self.max_bytes)
        search._run(min(end, began + LONGEST_TURN * self.weight(member) / 24))  # a light member takes small bites
        self.expanded += search.expanded - before
        improved, spent = self._take_news(member), now() - began
        self.used += spent
        member.charge(spent, self.weight(member), improved)
        if self.domain.broken:
            return  # the error is raised first
        if search.memory.failed or search._ran_out:
            self._drop(member)
        elif search._is_finished() and not search._tracer.busy:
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
        # Otherwise its bound is about a plan that is not here yet, or never will be.
        if not search._ran_out and not (search._tracer.busy and search._tracer.whole):
            self.upper = min(self.upper, search.upper)
            self._incumbent_g = min(self._incumbent_g, search._incumbent_g)
            self.prove(search._bound)
        if self.incumbent is None and search.partial.length > 0 and search.partial is not self.partial:
            ours, theirs = self._lead, search._traced_lead
            if self.partial.length == 0 or (theirs.d, theirs.h, theirs.g) < (ours.d, ours.h, ours.g):
                self.partial, self._lead = search.partial, theirs
        return improved

    def _is_tables_turn(self, moment: float) -> bool:
        table = self.domain.wanted
        if table is None or self.used < TABLE_AFTER or self.deadline - moment < TABLE_HORIZON:
            return False
        return not (table.ready or table.busy) and self.used_on_table < TABLE_SHARE * (self.used + self.used_on_table)

    # Memory.

    def _is_full(self) -> bool:
        return self.gave_up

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
        while self.retired and cython.cast(Search, self.retired[0]).memory.release(end - now()):
            del self.retired[0]
        self._count_bytes()
        return not self.retired

    def _count_bytes(self) -> None:
        self.other_bytes = 0
        if not self._released:
            self.count_plans()
        for member in self.members:
            search = member.search
            self.other_bytes += search.memory.held + search.partial.held() + search._tracer.plan.held()
        for search in self.retired:
            self.other_bytes += search.memory.held
