"""All the server's deadlines, kept by one task. A task for each would cost as much as the rest of a request."""

import heapq
import itertools
import math
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext

import trio

_LONGEST_TURN = 0.0005  # of ringing, before the loop does other things


class Alarm:
    def __init__(self, owner: Hashable, ring: Callable[[], None]) -> None:
        self.owner = owner
        self.ring: Callable[[], None] | None = ring
        self.is_due = False


class Alarms:
    """When many are due, their owners take turns. So one agent's thousand deadlines do not delay another's one."""

    def __init__(self, turn: AbstractContextManager[None] | None = None) -> None:
        """Each turn of ringing is inside a `with turn` block."""
        self._turn, self._now = turn or nullcontext(), trio.lowlevel.current_clock().current_time
        self._heap: list[tuple[float, int, Alarm]] = []
        self._due: OrderedDict[Hashable, deque[Alarm]] = OrderedDict()
        self._order = itertools.count()
        self._stopped = 0
        self._sleep = trio.CancelScope()

    def set(self, moment: float, owner: Hashable, ring: Callable[[], None]) -> Alarm:
        alarm = Alarm(owner, ring)
        heapq.heappush(self._heap, (moment, next(self._order), alarm))
        if moment < self._sleep.deadline:
            self._sleep.deadline = moment
        return alarm

    def stop(self, alarm: Alarm) -> None:
        alarm.ring = None
        if not alarm.is_due:
            self._stopped += 1
            if 2 * self._stopped > len(self._heap) + 64:
                self._heap, self._stopped = [entry for entry in self._heap if entry[2].ring], 0
                heapq.heapify(self._heap)

    def ring_due(self) -> None:
        """Whatever keeps the loop busy calls this too, so that answers need not wait for their task's turn."""
        now = self._now()
        while self._heap and self._heap[0][0] <= now:
            alarm = heapq.heappop(self._heap)[2]
            alarm.is_due = True
            if alarm.ring is None:
                self._stopped -= 1
            else:
                self._due.setdefault(alarm.owner, deque()).append(alarm)
        if self._due:
            with self._turn:
                self._ring_for_a_turn()

    def _ring_for_a_turn(self) -> None:
        end = time.perf_counter() + _LONGEST_TURN
        while self._due:
            owner, alarms = self._due.popitem(last=False)
            alarm = alarms.popleft()
            if alarms:
                self._due[owner] = alarms
            ring, alarm.ring = alarm.ring, None
            if ring is not None:
                ring()
            if time.perf_counter() >= end:
                self._sleep.cancel()  # the task rings the rest
                return

    async def run(self) -> None:
        while True:
            self._sleep = trio.CancelScope(deadline=self._heap[0][0] if self._heap else math.inf)
            with self._sleep:
                await (trio.lowlevel.checkpoint() if self._due else trio.sleep_forever())
            self.ring_due()
