"""All the server's deadlines, kept by one task. A task for each would cost as much as the rest of a request."""

import heapq
import math
import time
from collections import OrderedDict, deque
from collections.abc import Hashable
from contextlib import AbstractContextManager
from typing import Any, Protocol

import trio

_LONGEST_TURN = 0.0005  # of ringing, before the loop does other things
_STOPPED_ALLOWED = 64


class Sleeper(Protocol):
    alarm: int  # the number of its one alarm. Setting it to 0 stops that alarm
    peer: Any

    def ring(self) -> None: ...


class Alarms:
    """When many are due, their peers take turns. So one agent's thousand deadlines do not delay another's one."""

    def __init__(self, turn: AbstractContextManager[None]) -> None:
        """Each turn of ringing is inside a `with turn` block."""
        self._turn, self._now = turn, trio.lowlevel.current_clock().current_time
        self._heap: list[tuple[float, int, Sleeper]] = []
        self._due: OrderedDict[Hashable, deque[tuple[float, int, Sleeper]]] = OrderedDict()
        self._count, self._too_many = 0, _STOPPED_ALLOWED
        self._sleep, self._wakes_at = trio.CancelScope(), math.inf

    def set(self, moment: float, sleeper: Sleeper) -> None:
        sleeper.alarm = self._count = self._count + 1
        if len(self._heap) >= self._too_many:
            self._heap = [entry for entry in self._heap if entry[1] == entry[2].alarm]
            heapq.heapify(self._heap)
            self._too_many = 2 * len(self._heap) + _STOPPED_ALLOWED
        heapq.heappush(self._heap, (moment, self._count, sleeper))
        if moment < self._wakes_at:
            self._sleep.deadline = self._wakes_at = moment

    def ring_due(self) -> None:
        """Whatever keeps the loop busy calls this too, so that answers need not wait for their task's turn."""
        now, heap = self._now(), self._heap
        while heap and heap[0][0] <= now:
            entry = heapq.heappop(heap)
            if entry[1] == entry[2].alarm:
                self._due.setdefault(entry[2].peer, deque()).append(entry)
        if self._due:
            with self._turn:
                self._ring_for_a_turn()

    def _ring_for_a_turn(self) -> None:
        end = time.perf_counter() + _LONGEST_TURN
        while self._due:
            peer, entries = self._due.popitem(last=False)
            _, number, sleeper = entries.popleft()
            if entries:
                self._due[peer] = entries
            if number == sleeper.alarm:
                sleeper.alarm = 0
                sleeper.ring()
            if time.perf_counter() >= end:
                self._sleep.cancel()  # the task rings the rest
                return

    def are_behind(self) -> bool:
        return bool(self._due)

    async def run(self) -> None:
        while True:
            self._wakes_at = self._heap[0][0] if self._heap else math.inf
            self._sleep = trio.CancelScope(deadline=self._wakes_at)
            with self._sleep:
                await (trio.lowlevel.checkpoint() if self._due else trio.sleep_forever())
            self.ring_due()
