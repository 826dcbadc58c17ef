"""One connection's work that must keep its order, though some of it is too long to do at once."""

import time
from collections import deque
from collections.abc import Callable

import trio

from anyplan_protocol._steps import Steps

_PIECE = 0.0002
_LONGEST = 4096
_MOST_BYTES = 64 << 20


class Backlog:
    def __init__(self, refuse: Callable[[int | None, Exception], None]) -> None:
        self.ids: set[int | None] = set()
        self._refuse = refuse
        self._waiting: deque[tuple[int | None, Callable[[], Steps[None] | None], int]] = deque()
        self._steps: Steps[None] | None = None
        self._bytes = 0
        self._filled, self._shorter = trio.lowlevel.ParkingLot(), trio.lowlevel.ParkingLot()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def is_full(self) -> bool:
        return len(self._waiting) >= _LONGEST or (self._bytes > _MOST_BYTES and len(self._waiting) > 1)

    def add(self, id: int | None, work: Callable[[], Steps[None] | None], size: int = 0) -> None:
        """Does the work now, if none is waiting and it is short. `size` is the memory that it holds meanwhile."""
        self._waiting.append((id, work, size))
        self.ids.add(id)
        self._bytes += size
        if len(self._waiting) == 1:
            self._work()
            if self._waiting:
                self._filled.unpark()

    async def wait_for_room(self) -> None:
        while self.is_full():
            await self._shorter.park()

    async def wait_until_done(self) -> None:
        while self._waiting:
            await self._shorter.park()

    def clear(self) -> None:
        self._waiting.clear()
        self._steps, self._bytes = None, 0

    async def run(self) -> None:
        """Does what had to wait, until it is cancelled."""
        while True:
            await (trio.lowlevel.checkpoint() if self._waiting else self._filled.park())
            self._work()
            self._shorter.unpark()

    def _work(self) -> None:
        end = time.perf_counter() + _PIECE
        while self._waiting:
            id, work, size = self._waiting[0]
            try:
                self._steps = self._steps or work()
                for _ in self._steps or ():
                    if time.perf_counter() >= end:
                        return
            except Exception as error:
                self._refuse(id, error)
            self._steps = None
            self._waiting.popleft()
            self.ids.discard(id)
            self._bytes -= size
            if time.perf_counter() >= end:
                return
