"""The threads that do the workers' tasks, or the task on the loop that stands in for them."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

import trio

_NICENESS = 10  # so that the loop, and agents on the same machine, get a core at once
_MOST_YIELDS = 8


class Threads:
    """Calls `work` again and again. When that returns False there is nothing to do, until `wake`."""

    def __init__(self, count: int, work: Callable[[], bool]) -> None:
        self._count, self._work = count, work
        self._closed = False
        self._started: list[threading.Thread] = []
        self._wakings = self._sleepers = 0
        self._woken = threading.Condition(threading.Lock())
        self._loop_may_work = trio.lowlevel.ParkingLot()
        self._loop_thread = threading.get_ident()

    def wake(self) -> None:
        """For the loop. From a worker it does nothing, as that worker will find the task itself."""
        if threading.get_ident() == self._loop_thread:
            self.wake_another()

    def wake_another(self) -> None:
        if self._count == 0:
            self._loop_may_work.unpark()
            return
        self._wakings += 1
        if self._sleepers:  # a thread counts itself before it looks at the wakings
            with self._woken:
                self._woken.notify()

    async def run(self) -> None:
        try:
            if self._count == 0:
                await self._work_on_the_loop()
            for _ in range(self._count):
                # Daemons, so that the server can exit in the middle of a slice.
                thread = threading.Thread(target=self._work_on_a_thread, name="anyplan worker", daemon=True)
                thread.start()
                self._started.append(thread)
            await trio.sleep_forever()
        finally:
            with self._woken:
                self._closed = True
                self._woken.notify_all()

    def join(self) -> None:
        """Once `run` has ended, waits for each thread to finish its last task."""
        for thread in self._started:
            thread.join()

    async def _work_on_the_loop(self) -> None:
        while True:
            if not self._work():
                await self._loop_may_work.park()
            # An answer takes a few turns of the loop. They should not each wait behind a slice.
            for _ in range(_MOST_YIELDS):
                await trio.lowlevel.checkpoint()
                if trio.lowlevel.current_statistics().tasks_runnable == 0:
                    break

    def _work_on_a_thread(self) -> None:
        if sys.platform == "linux":  # elsewhere, niceness belongs to the whole process
            with suppress(OSError):
                os.nice(_NICENESS)
        while not self._closed:
            wakings = self._wakings
            if not self._work():
                with self._woken:
                    self._sleepers += 1
                    if wakings == self._wakings and not self._closed:
                        self._woken.wait()
                    self._sleepers -= 1
