"""A search made of searches, which take turns by weight. They share the incumbent, and its bound is the best of theirs.

It runs any list of Member rows. It also gives time to preparing the instance, and to the instance's pending table. At
its memory limit it drops a member, and carries on with the rest.
"""

from __future__ import annotations

import math

import cython

from anyplan.search.member import Slot
from anyplan.search.search import Search

if not cython.compiled:
    from collections.abc import Sequence

    from anyplan.kernel.clock import now
    from anyplan.kernel.costs import just_below
    from anyplan.kernel.plan import Plan
    from anyplan.search.instance import Instance
    from anyplan.search.member import Member

# These were set with `python -m anyplan.bench.ablation`, at 10 and 100 ms.
# Short turns let each member show soon what it can do. Long ones waste less on refilling the processor's cache.
SHORTEST_TURN, LONGEST_TURN = 0.0002, 0.002
WEIGHT_FOR_A_WHOLE_TURN = 24  # a lighter member takes shorter turns, so that it never holds up a heavy one for long
PREPARING_WEIGHT = 12  # more brings the better heuristic sooner, and an early member's first plan later
TABLE_SHARE = 0.6  # of the time, for a shared table. More helps long searches and later ones, and hurts short ones
TABLE_AFTER = 0.001  # seconds of search. A problem that is solved sooner pays nothing for a table
TABLE_HORIZON = 0.1  # with less time left than this, a table would come too late to help
# With no deadline, a proof is in reach if it looks to need at most this multiple of the time so far, plus some seconds.
PATIENCE, LEAST_PATIENCE = 2, 0.005
OVER_ITS_SHARE = 1.25  # below this multiple of its `memory_share`, a member limits itself, so others are dropped first


class Portfolio(Search):
    def __init__(self, instance: Instance, members: Sequence[Member]) -> None:
        Search.__init__(self, instance)
        self.can_shrink = True
        self.slots = [Slot(member) for member in members]
        self.running: list[Slot] = []
        self.retired: list[Search] = []  # waiting to be freed
        self.found: Plan | None = None  # the incumbent, unless that is a hint, which has no action codes
        self.finder: Member | None = None
        self.used = self.used_on_table = self.turn = self.preparing_turn = 0.0
        self.is_prepared = self.gave_up = False
        self.member_bytes = self.refreshes = 0

    # For the rows' functions to call. They may also read `used`, in seconds, and what any search shows.

    @property
    def seconds_left(self) -> float:
        return self.deadline - now()

    def is_over(self, member: Member) -> bool:
        """A member that is not among its rows is over too."""
        for slot in self.slots:
            if slot.member is member:
                return not (slot.is_waiting or slot.is_running)
        return True

    def is_near_a_proof(self, slot: Slot, grows_exponentially: bool) -> bool:
        horizon = self.deadline - now() if self.deadline < math.inf else PATIENCE * self.used + LEAST_PATIENCE
        return (
            self.has_plan() and slot.seconds_to_prove(self.upper / max(self.within, 1), grows_exponentially) < horizon
        )

    def weight(self, slot: Slot) -> float:
        weight = slot.member.weight
        return weight(self, slot) if callable(weight) else weight

    # The contract.

    def work(self, end: float) -> None:
        incumbent = self.incumbent
        while not self.must_stop() and self.incumbent is incumbent:
            began = now()
            turn_end = min(end, began + min(max(self.used / 2, SHORTEST_TURN), LONGEST_TURN))
            if self.retired:
                self._free_retired(turn_end - began)
            elif self.held() > self.max_bytes:
                self._shrink()
            elif self._is_tables_turn(began):
                self.instance.pending_table.build(turn_end - began)  # type: ignore[union-attr]
                self.used_on_table += now() - began
            else:
                self._take_turn(began, turn_end, end)
            self._count_bytes()
            if now() >= end:
                break
        if self.must_stop() and self.instance.error is None:
            self.settle()
        if self.retired:  # in a burst, the next search then reuses this memory, and need not touch new pages
            self._free_retired(0)

    def settle(self) -> None:
        for slot in self.running if self.incumbent is None and not self.out_of_memory else []:
            slot.search.settle()
            self._take_news(slot)

    def own_bytes(self) -> int:
        return self.member_bytes

    def free(self, seconds: float) -> bool:
        while self.running:
            self._retire(self.running[0])
        return self._free_retired(seconds)

    def is_full(self) -> bool:
        return self.gave_up

    # Turns.

    def _take_turn(self, began: float, turn_end: float, end: float) -> None:
        if not self.is_prepared and (not self.running or self.preparing_turn <= self._next_slot().turn):
            self._prepare(turn_end)
            self.turn = self.preparing_turn = self.preparing_turn + (now() - began) / PREPARING_WEIGHT
            self.used += now() - began
            if not self.is_prepared:
                self._recruit()
                return
            began = now()
        self.prove(self.upper if self.instance.unsolvable else self.instance.start_h)
        if self.is_finished():
            return
        is_alone = not self._recruit() and self.is_prepared and len(self.running) == 1
        if self.running:
            self._run(self._next_slot(), began, end if is_alone else turn_end)
        else:
            self.gave_up = self.is_prepared and not self.retired

    def _recruit(self) -> bool:
        """Starts at most one member, so that a search that ends soon has paid for few. True if another is ready."""
        if self.is_prepared and self.instance.refresh():
            self.refreshes += 1
        has_started = False
        for slot in self.slots:
            if not slot.is_waiting and slot.member.restarts is not None and slot.member.restarts(self, slot):
                self._retire(slot)
                slot.is_waiting = True
            may_start = slot.is_waiting and (self.is_prepared or slot.member.is_early)
            if may_start and (slot.member.starts_when is None or slot.member.starts_when(self, slot)):
                if has_started:
                    return True
                has_started = self._start(slot)
        for slot in self.slots:
            if self.is_prepared and not self.running and slot.is_waiting:
                self._start(slot)
        return False

    def _start(self, slot: Slot) -> bool:
        slot.plan = self.found
        search = slot.member.make(self.instance, slot)
        slot.plan = None
        if search is not None:
            slot.start(search)
            slot.turn, slot.refreshes = max(self.turn, slot.turn), self.refreshes  # so a restart gains no time
            self.running.append(slot)
        return search is not None

    def _next_slot(self) -> Slot:
        slot = self.running[0]
        for other in self.running:
            slot = other if other.turn < slot.turn else slot
        return slot

    def _prepare(self, end: float) -> None:
        self.is_prepared = self.instance.is_prepared()  # most need no more, and then the GIL need not be taken back
        if not self.is_prepared:
            with cython.nogil:
                while not self.is_prepared and now() < end:
                    self.is_prepared = self.instance.is_prepared()

    def _run(self, slot: Slot, began: float, end: float) -> None:
        search, before, self.turn, weight = slot.search, slot.search.expanded, slot.turn, self.weight(slot)
        if weight == 0:
            self._retire(slot)
            return
        if self.incumbent is not None:
            search.adopt(self.incumbent)
        search.deadline, search.max_expansions = self.deadline, before + self.max_expansions - self.expanded
        search.max_bytes = search.held() + max(self.max_bytes - self.held(), 0)
        search.planned_bytes = slot.member.memory_share * max(self.max_bytes - 1.0 * self.instance.held(), 0.0)
        search.work(min(end, began + LONGEST_TURN * min(weight / WEIGHT_FOR_A_WHOLE_TURN, 1.0)))
        self.expanded += search.expanded - before
        improved, spent = self._take_news(slot), now() - began
        self.used += spent
        slot.charge(spent, weight, improved)
        if self.instance.error is not None:
            return  # it is raised first
        if search.is_full() and search.held() <= search.max_bytes:  # the system has refused it memory
            self._end(slot, True)
        elif search.is_finished() and not search.has_a_plan_on_its_way():
            self._end(slot, False)

    def _take_news(self, slot: Slot) -> bool:
        """True if the member has a better plan."""
        search = slot.search
        improved = search.incumbent is not None and self.adopt(search.incumbent)
        if improved:
            self.name, self.finder, self.found = search.name, slot.member, self.incumbent
        # It may have found a plan that differs from the incumbent only by rounding.
        self.incumbent_g = min(self.incumbent_g, search.incumbent_g)
        self.upper = min(self.upper, just_below(self.incumbent_g))
        self.prove(search.bound)
        if self.incumbent is None and search.partial.is_more_promising_than(self.partial):
            self.partial = search.partial
        return improved

    def _is_tables_turn(self, moment: float) -> bool:
        table = self.instance.pending_table
        if table is None or self.used < TABLE_AFTER or self.deadline - moment < TABLE_HORIZON:
            return False
        return not (table.ready or table.busy) and self.used_on_table < TABLE_SHARE * (self.used + self.used_on_table)

    # Memory.

    def _shrink(self) -> None:
        self.gave_up = not self.running
        if self.running:
            self._end(max(self.running, key=self._need_to_drop), True)

    def _need_to_drop(self, slot: Slot) -> float:
        held = slot.search.own_bytes()
        return 0 if held < OVER_ITS_SHARE * slot.member.memory_share * self.max_bytes else held

    def _end(self, slot: Slot, is_dropped: bool) -> None:
        slot.search.settle()
        self._take_news(slot)
        self._retire(slot)
        slot.was_dropped = is_dropped

    def _retire(self, slot: Slot) -> None:
        if slot.is_running:
            slot.is_running = False
            self.running.remove(slot)
            self.retired.append(slot.search)
            if slot.member.restarts is None:  # then nothing needs its plans any more
                slot.search = None  # type: ignore[assignment]

    def _free_retired(self, seconds: float) -> bool:
        end = now() + seconds
        while self.retired and cython.cast(Search, self.retired[0]).free(end - now()):
            del self.retired[0]
        self._count_bytes()
        return not self.retired

    def _count_bytes(self) -> None:
        self.member_bytes = 0
        for slot in self.running:
            self.member_bytes += slot.search.own_bytes()
        for search in self.retired:
            self.member_bytes += search.own_bytes()
