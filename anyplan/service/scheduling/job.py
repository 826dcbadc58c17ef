"""One search as the workers see it: set-up, slices, and freeing.

The loop and a worker share only `orders` and `report`. Each is replaced whole, so neither side
ever waits for the other.
"""

import logging
import math
import time
from collections.abc import Callable

from msgspec import Raw, Struct
from msgspec.structs import replace

from anyplan.domains.custom.mistakes import SWAPPED
from anyplan.kernel.plan import Plan
from anyplan.search.search import NO_LIMIT
from anyplan.search.snapshot import Snapshot, byte_limit
from anyplan.search.startup import Startup
from anyplan_protocol import PlannerError
from anyplan_protocol._errors import quote
from anyplan_protocol.messages import Submit

log = logging.getLogger("anyplan")
NO_ACTIONS = Raw(b"\x90")
_NIL = b"\xc0"


class Orders(Struct, gc=False):
    turn: int = 0  # counts the `submit` and each `resume`
    max_expansions: int = NO_LIMIT
    within: float = 0.0
    answer_at: float = math.inf
    max_bytes: int = NO_LIMIT  # lowered for a search that must shrink
    stop_at_first: bool = False


class Report(Struct):
    snapshot: Snapshot
    turn: int = 0
    stopped: str | None = None
    error: PlannerError | None = None
    can_shrink: bool = False


class Job:
    """What the workers and the loop know of a search. A subclass says where it runs."""

    def __init__(self, submit: Submit, bytes_held: int) -> None:
        self.orders = Orders()
        self._no_plan = NO_ACTIONS if submit.plan else Raw(_NIL)
        self.report = Report(Snapshot(self._no_plan, submit.algorithm))
        self.bytes_held = bytes_held
        self.seconds_used = 0.0
        self.seconds_on_the_loop = 0.0  # for which a search that looks easy may run there, once it is set up
        self._streams = submit.stream

    @property
    def wants_slices(self) -> bool:
        report = self.report
        return report.error is None and (report.stopped is None or report.turn != self.orders.turn)

    def without_plan(self, snapshot: Snapshot) -> Snapshot:
        return replace(snapshot, plan=self._no_plan, path=None)

    # For the loop. Only so many jobs that need a process may have a place at once.

    def take_place(self, connection: object, on_turn: Callable[[], None]) -> bool:
        """Whether it may be given slices. If not, it waits, and calls `on_turn` when it may."""
        return True

    def stop_waiting(self) -> None:
        """It keeps a place that it has already."""

    def leave_place(self) -> None:
        """It will never run again."""

    # For the workers.

    def run_slice(self, seconds: float, now: float, only_set_up: bool = False) -> bool:
        """True if the loop should hear of it. `now` is on the loop's clock."""
        orders, before, began = self.orders, self.report, time.perf_counter()
        left = orders.answer_at - now
        try:
            self._work(orders, left, began + (min(seconds, left) if left > 0 else seconds), only_set_up)
        except MemoryError:
            self.report = Report(before.snapshot, orders.turn, "memory")
        except BaseException as error:  # a user's domain may raise anything, and the worker must go on
            self.report = Report(before.snapshot, orders.turn, error=_as_planner_error(error))
        spent = time.perf_counter() - began
        self.seconds_used += spent
        improved = self.report.snapshot.is_whole and self.report.snapshot.plan is not before.snapshot.plan
        # A timer can be a millisecond late. Waking the loop as the deadline comes makes it prompt.
        return not self.wants_slices or (improved and self._streams) or 0 < left <= spent

    def release(self, seconds: float) -> bool:
        """Frees for about that long. True once all is freed."""
        raise NotImplementedError

    def _work(self, orders: Orders, seconds_left: float, end: float, only_set_up: bool) -> None:
        """Works until `end` on the performance counter, and updates `report` and `bytes_held`."""
        raise NotImplementedError


class LocalJob(Job):
    def __init__(self, submit: Submit, startup: Startup, input_bytes: int) -> None:
        super().__init__(submit, input_bytes)
        self._max_bytes = byte_limit(submit)
        self._startup: Startup | None = startup
        self._input_bytes = input_bytes
        self._plan: Plan | None = None
        self._obeyed: Orders | None = None

    def release(self, seconds: float) -> bool:
        if self._startup is not None and not self._startup.release(seconds):
            self.bytes_held = self._startup.bytes_held
            return False
        self._startup = self._plan = None
        self.report = Report(self.without_plan(self.report.snapshot))
        self.bytes_held = 0
        return True

    def _work(self, orders: Orders, seconds_left: float, end: float, only_set_up: bool) -> None:
        assert self._startup is not None
        search = self._startup.go_on(end)
        if search is None:
            self.bytes_held = self._input_bytes + self._startup.bytes_held
            return
        if orders is not self._obeyed:
            self._obeyed = orders
            search.max_expansions, search.within = orders.max_expansions, orders.within
            search.stop_at_first = orders.stop_at_first
            search.max_bytes = min(self._max_bytes, orders.max_bytes)
            search.set_deadline(seconds_left)
        has_a_hint_to_report = self._plan is None and search.domain.hint is not None
        if not (only_set_up or has_a_hint_to_report):
            search.run(end - time.perf_counter())
        elif self.seconds_on_the_loop and search.domain.looks_easy and not has_a_hint_to_report:
            search.run(self.seconds_on_the_loop)
        packed, path = self.report.snapshot.plan, self.report.snapshot.path
        if search.best_plan is not self._plan:
            self._plan = search.best_plan
            packed = Raw(search.domain.packed_actions(self._plan) if self._no_plan is NO_ACTIONS else _NIL)
            path = None if (points := self._plan.packed_path()) is None else Raw(points)
        self.bytes_held = search.bytes_held + len(packed) + len(path or b"")
        self.report = Report(Snapshot.of(search, packed, path), orders.turn, search.stopped, None, search.can_shrink)


def _as_planner_error(error: BaseException) -> PlannerError:
    if isinstance(error, PlannerError):
        return PlannerError(error.code, error.message)  # without the traceback, which holds the frame's bytes
    log.error("a search failed", exc_info=error)
    advice = f"; {SWAPPED}" if SWAPPED in getattr(error, "__notes__", ()) else ""
    return PlannerError("internal", f"the search failed with {type(error).__name__}: {quote(str(error))}{advice}")
