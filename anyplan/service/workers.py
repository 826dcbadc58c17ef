"""Runs the scheduler's slices, on threads or on the loop, frees ended searches, and when idle builds tables."""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import trio

from anyplan.domains.table import Table
from anyplan.domains.tables import Tables
from anyplan.service.job import Job
from anyplan.service.scheduler import SLICE, Scheduler, Seat, Share

_NICENESS = 10  # so that the loop, and agents on the same machine, get a core at once
_MOST_YIELDS = 8
_IDLE_SLICE = 0.0003  # of building a table. A new search may have to wait for one


class Place(Seat[Job]):
    """A job's seat, and what the workers need to know of it."""

    def __init__(self, job: Job, share: Share[Job], priority: float, on_news: Callable[[], None]) -> None:
        super().__init__(job, share, priority)
        self.on_news: Callable[[], None] | None = on_news  # None once it has been discarded
        self.bytes_counted = 0


class Workers:
    """Every public method is for the loop, and none waits for a slice."""

    def __init__(
        self, threads: int, tables: Tables, is_short: Callable[[], bool], on_pressure: Callable[[], None]
    ) -> None:
        """After a slice, a worker asks whether memory `is_short`. If so, the loop runs `on_pressure`."""
        self.threads, self._tables = threads, tables
        self.bytes_held = 0  # by the jobs that have not been discarded
        self._is_short, self._on_pressure = is_short, on_pressure
        self._scheduler: Scheduler[Job] = Scheduler()
        self._discarded: deque[Job] = deque()
        self._being_freed: set[Job] = set()  # the same, and those that a worker is freeing now
        self._freed_last = False
        self._closed = False
        self._lock = threading.Lock()
        self._work_came = threading.Condition(self._lock)
        self._loop_may_work = trio.lowlevel.ParkingLot()
        self._token = trio.lowlevel.current_trio_token()
        self._now = trio.lowlevel.current_clock().current_time

    @property
    def bytes_being_freed(self) -> int:
        with self._lock:
            return sum(job.bytes_held for job in self._being_freed)

    def start(self, place: Place) -> None:
        with self._lock:
            self._count(place)
            self._scheduler.add(place)
            self._wake()

    def pause(self, place: Place) -> None:
        with self._lock:
            self._scheduler.remove(place)

    def discard(self, place: Place) -> None:
        with self._lock:
            if place.on_news is not None:
                place.on_news = None
                self._count(place)
                self._scheduler.remove(place)
                self._being_freed.add(place.work)
                if not place.running:
                    self._discarded.append(place.work)
                    self._wake()

    async def run(self) -> None:
        try:
            if self.threads == 0:
                await self._work_on_the_loop()
            for _ in range(self.threads):
                # Daemons, because a user's domain may never return from a slice.
                threading.Thread(target=self._work_on_a_thread, name="anyplan worker", daemon=True).start()
            await trio.sleep_forever()
        finally:
            with self._lock:
                self._closed = True
                self._work_came.notify_all()

    def run_one(self) -> bool:
        """Does the next slice, or piece of freeing, here and now. False if there is none."""
        with self._lock:
            task = self._take()
        if task is not None:
            self._do(task, lambda call: call())
        return task is not None

    async def _work_on_the_loop(self) -> None:
        while True:
            if not self.run_one():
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
        with suppress(trio.RunFinishedError):
            while (task := self._wait_for_task()) is not None:
                self._do(task, self._token.run_sync_soon)
                del task

    def _wait_for_task(self) -> Place | Job | Table | None:
        with self._lock:
            while not self._closed:
                if (task := self._take()) is not None:
                    return task
                self._work_came.wait()
        return None

    def _take(self) -> Place | Job | Table | None:
        # Freeing takes every other turn: it keeps up with growth, and starves nobody.
        self._freed_last = bool(self._discarded) and not self._freed_last
        if not self._freed_last and isinstance(place := self._scheduler.take(), Place):
            return place
        return self._discarded.popleft() if self._discarded else self._tables.unfinished()

    def _do(self, task: Place | Job | Table, call_on_loop: Callable[[Callable[[], None]], object]) -> None:
        if isinstance(task, Table):
            task.build(_IDLE_SLICE)
            return
        if isinstance(task, Job):
            is_freed = task.release(SLICE)
            with self._lock:
                (self._being_freed.remove if is_freed else self._discarded.append)(task)
            return
        began = time.perf_counter()
        has_news = task.work.run_slice(task.seconds, self._now())
        with self._lock:
            self._scheduler.give_back(task, time.perf_counter() - began, task.work.wants_slices)
            self._count(task)
            if (on_news := task.on_news) is None:
                self._discarded.append(task.work)
        if has_news and on_news is not None:
            call_on_loop(on_news)
        if self._is_short():
            call_on_loop(self._on_pressure)

    def _count(self, place: Place) -> None:
        # A search that has been told to shrink counts as if it had, or the budget would go on to the next.
        held = 0 if place.on_news is None else min(place.work.bytes_held, place.work.orders.max_bytes)
        self.bytes_held += held - place.bytes_counted
        place.bytes_counted = held

    def _wake(self) -> None:
        self._work_came.notify()
        self._loop_may_work.unpark()
