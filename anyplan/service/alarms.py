"""All the server's deadlines, kept by one task. A task for each would cost as much as the rest of a request."""

import heapq
import itertools
import math
from collections.abc import Callable

import trio


class Alarm:
    def __init__(self, ring: Callable[[], None]) -> None:
        self.ring: Callable[[], None] | None = ring


class Alarms:
    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Alarm]] = []
        self._order = itertools.count()
        self._stopped = 0
        self._sleep = trio.CancelScope()

    def set(self, moment: float, ring: Callable[[], None]) -> Alarm:
        alarm = Alarm(ring)
        heapq.heappush(self._heap, (moment, next(self._order), alarm))
        if moment < self._sleep.deadline:
            self._sleep.deadline = moment
        return alarm

    def stop(self, alarm: Alarm) -> None:
        if alarm.ring is not None:
            alarm.ring = None
            self._stopped += 1
            if 2 * self._stopped > len(self._heap) + 64:
                self._heap, self._stopped = sorted(entry for entry in self._heap if entry[2].ring), 0

    def ring_due(self) -> None:
        """Whatever keeps the loop busy calls this too, so that answers need not wait for their task's turn."""
        while self._heap and self._heap[0][0] <= trio.current_time():
            alarm = heapq.heappop(self._heap)[2]
            ring, alarm.ring = alarm.ring, None
            if ring is None:
                self._stopped -= 1
            else:
                ring()

    async def run(self) -> None:
        while True:
            self._sleep = trio.CancelScope(deadline=self._heap[0][0] if self._heap else math.inf)
            with self._sleep:
                await trio.sleep_forever()
            self.ring_due()
