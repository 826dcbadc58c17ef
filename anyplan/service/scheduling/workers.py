"""What a worker does next: a slice of a search, a piece of freeing, or when idle a piece of a table."""

import logging
import operator
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any, Protocol

import trio

from anyplan.service.scheduling.job import Job
from anyplan.service.scheduling.news import News
from anyplan.service.scheduling.scheduler import SLICE, ConnectionShare, Scheduler, SearchShare
from anyplan.service.scheduling.threads import Threads
from anyplan.worlds.budget import Budget

log = logging.getLogger("anyplan")
_QUICK_TO_FREE = 1 << 19  # bytes
_IDLE_SLICE = 0.0003  # of building a table. A new search may have to wait for one
_SOON = 0.02  # while a search that is due so soon runs, tables wait, to leave a core for the loop and the agent
_MOST_UNBEGUN = 48  # searches that wait for a first slice. The workers need a few milliseconds for so many
_TIME_FOR_A_FIRST_PLAN = 0.004  # for which a search with no plan goes ahead of those that are improving theirs


class Owner(Protocol):
    """Whoever has given the workers a job."""

    def count_bytes(self) -> None:
        """Called after each slice, on the worker's thread."""

    def hear_news(self) -> None:
        """Called on the loop, when the job has stopped or has a plan to stream."""


class Assignment(SearchShare):
    """A job that the workers have been given."""

    def __init__(self, job: Job, connection: ConnectionShare, priority: float, owner: Owner) -> None:
        super().__init__(job, connection, priority)
        self.owner: Owner | None = owner  # None once it has been discarded


class Workers:
    """Every public method is for the loop, and none waits for a slice."""

    def __init__(self, threads: int, budget: Budget, turn: AbstractContextManager[None]) -> None:
        self.bytes_being_freed = 0
        self._budget = budget
        self._scheduler = Scheduler()
        self._discarded: deque[Job] = deque()
        self._in_a_hurry: set[Job] = set()
        self._garbage: deque[object] = deque()
        self._freed_last = self._is_making_room = False
        self._when_less_swamped: Callable[[], object] | None = None
        self._lock = threading.Lock()
        self._threads, self._news = Threads(threads, self._work), News(turn)
        self._call_on_loop: Callable[[Callable[[], object]], object] = self._news.post if threads else operator.call
        self._now = trio.lowlevel.current_clock().current_time
        budget.tables.dispose, budget.tables.on_added = self.dispose, self._threads.wake_another

    async def run(self) -> None:
        await self._threads.run()

    def join(self) -> None:
        """Waits for the threads to end, after `run` has been cancelled."""
        self._threads.join()

    @property
    def unbegun(self) -> int:
        return self._scheduler.unbegun

    def is_swamped(self) -> bool:
        return self._scheduler.unbegun >= _MOST_UNBEGUN

    def call_when_less_swamped(self, call: Callable[[], object]) -> bool:
        """Calls it once, on the loop, when there is room for more searches. False if there is room already."""
        self._when_less_swamped = call
        return self.is_swamped()

    def start(self, assignment: Assignment) -> None:
        with self._lock:
            self._scheduler.add(assignment)
        self._threads.wake()

    def pause(self, assignment: Assignment) -> None:
        with self._lock:
            self._scheduler.remove(assignment)
        self._note_less_swamped(assignment)

    def hold_back(self, connection: ConnectionShare, is_held_back: bool) -> None:
        with self._lock:
            self._scheduler.hold_back(connection, is_held_back)
        self._threads.wake()

    def discard(self, assignment: Assignment) -> None:
        with self._lock:
            if assignment.owner is None:
                return
            assignment.owner = None
            self._scheduler.remove(assignment)
            is_running = assignment.is_running
            if not is_running:  # or else its worker frees it
                self._free_later(assignment.work)
        self._threads.wake()
        self._note_less_swamped(assignment)

    def free(self, job: Job) -> None:
        """Frees a job that no worker has."""
        if job.bytes_held > _QUICK_TO_FREE or not job.release(0):
            with self._lock:
                self._free_later(job)
            self._threads.wake()

    def dispose(self, garbage: object) -> None:
        """Lets go of something large on a worker, because giving pages back to the system takes milliseconds."""
        self._garbage.append(garbage)
        self._threads.wake()

    def make_room(self) -> None:
        """If memory is short, one thing gives way now, and more do later, between the loop's other work."""
        if not self._budget.is_short:
            return
        self.free_one()  # a search that has given way may still hold a table or an old version of a map
        if self._budget.give_way() and not self._is_making_room and self._budget.is_short:
            self._is_making_room = True
            self._news.post(self._go_on_making_room)

    def run_one(self) -> bool:
        """Does the next task, here and now. False if there is none."""
        with self._lock:
            # Freeing takes every other turn: it keeps up with growth, and starves nobody.
            self._freed_last = bool(self._discarded) and not self._freed_last
            assignment: Any = None if self._freed_last else self._scheduler.take()
            job = self._discarded.popleft() if self._discarded and assignment is None else None
        had_garbage = bool(self._garbage) and self._drop_garbage()
        if assignment is not None:
            self._run_slice(assignment)
        elif job is not None:
            self._free(job)
        elif not self._in_a_hurry and (table := self._budget.tables.unfinished()) is not None:
            table.build(_IDLE_SLICE)
        else:
            return had_garbage
        if not self._is_making_room and self._budget.is_short:
            self._is_making_room = True
            self._call_on_loop(self._go_on_making_room)
        return True

    def free_one(self) -> bool:
        """Does a piece of freeing, here and now. False if there is none."""
        with self._lock:
            job = self._discarded.popleft() if self._discarded else None
        if job is not None:
            self._free(job)
        return job is not None or self._drop_garbage()

    def _go_on_making_room(self) -> None:
        self._is_making_room = False
        self.make_room()

    def _work(self) -> bool:
        """Nothing can end a worker."""
        try:
            return self.run_one()
        except trio.RunFinishedError:
            return False
        except Exception:
            with suppress(Exception):
                log.exception("a worker's task failed")
            return True

    def _run_slice(self, assignment: Assignment) -> None:
        job: Job = assignment.work
        began, now = time.perf_counter(), self._now()
        if job.limits.answer_at - now < _SOON:
            self._in_a_hurry.add(job)
        try:
            has_news = job.run_slice(assignment.seconds, now)
        finally:
            self._in_a_hurry.discard(job)
            is_urgent = job.seconds_used < _TIME_FOR_A_FIRST_PLAN and not job.report.snapshot.is_whole
            with self._lock:
                self._scheduler.give_back(assignment, time.perf_counter() - began, job.wants_slices(), is_urgent)
                if (owner := assignment.owner) is None:
                    self._free_later(job)
                else:
                    owner.count_bytes()
        if has_news and owner is not None:
            self._call_on_loop(owner.hear_news)
        self._note_less_swamped(assignment)

    def _note_less_swamped(self, assignment: Assignment) -> None:
        call = self._when_less_swamped
        if call is not None and (2 * self._scheduler.unbegun < _MOST_UNBEGUN or not assignment.connection.unbegun):
            self._when_less_swamped = None
            self._call_on_loop(call)

    def _free_later(self, job: Job) -> None:
        self._discarded.append(job)
        self.bytes_being_freed += job.bytes_held

    def _free(self, job: Job) -> None:
        before, is_freed = job.bytes_held, True
        try:
            is_freed = job.release(SLICE)
        finally:
            with self._lock:
                self.bytes_being_freed -= before
                if not is_freed:
                    self._free_later(job)

    def _drop_garbage(self) -> bool:
        with suppress(IndexError):
            self._garbage.popleft()
            return True
        return False
