"""One search as its agent sees it: incumbents, then exactly one result or error for each submit or resume.

Everything here runs on the loop and answers from the job's last report, so an answer never
waits for a slice.
"""

import enum
import math
from collections.abc import Callable

from msgspec.structs import replace

from anyplan.search.driver import SearchLimits, expansion_limit
from anyplan.search.snapshot import Snapshot
from anyplan.service.peer import Peer
from anyplan.service.scheduling.alarms import Alarm
from anyplan.service.scheduling.job import Job
from anyplan.service.scheduling.workers import Assignment
from anyplan.service.shared import Shared
from anyplan.service.wire.outbox import Letter
from anyplan.worlds.budget import SHARE_FOR_OUTPUT, Charge
from anyplan_protocol.messages import Submit

_SET_UP_ON_THE_LOOP = 0.0002
_LEAST_TO_SHRINK = 8 << 20
_FAR_OFF = 0.25  # a deadline further off than this has its margin worked out again when it is near
_BYTES_OF_A_TICKET = 3 << 10  # what a kept search holds after all else is freed, measured with tracemalloc
_SHORT_PLAN = 512  # bytes. The ticket's own bytes cover such a plan, so it never gives way


class State(enum.Enum):
    RUNNING = "it owes its agent a result"
    RESTING = "it is kept, and can go on"
    OVER = "it is kept, but only its last result is left"
    CLOSED = "its id is free"


class Ticket:
    def __init__(
        self, shared: Shared, peer: Peer, submit: Submit, frame_bytes: int, on_close: Callable[[int], object]
    ) -> None:
        self.id, self.state, self.is_running = submit.id, State.RESTING, False
        self.keep, self._streams = submit.keep, submit.stream
        self._charge: Charge | None = None
        if self.keep:
            self._charge = shared.budget.charge(_BYTES_OF_A_TICKET, "another kept search", SHARE_FOR_OUTPUT)
        self._domain = submit.problem.get("domain")  # one of the server's names, or None
        self._shared, self._peer, self._workers, self._on_close = shared, peer, shared.workers, on_close
        self._job: Job = shared.make_job(submit, frame_bytes)
        self._priority, self._is_counted = submit.priority, False
        self._assignment: Assignment | None = None  # until the workers are first given the job
        self._deadline: tuple[float, float] | None = None  # when it was set, and when it is
        self._within, self._stop_at_first = submit.within or 0.0, submit.stop_at_first
        self._last: tuple[Snapshot, str] | None = None  # the result and its reason, once it is over
        self._alarm: Alarm | None = None
        self._letter: Letter | None = None
        self._streamed_cost = math.inf
        self._expanded = 0
        self._arrived = 0.0
        self._admitted = False
        shared.counts.searches += 1

    def begin(self, arrived: float, deadline_ms: float | None, max_expansions: int | None) -> float:
        """Starts the time of a `submit` or `resume`, and returns when to answer. No alarm is set yet."""
        self._arrived, answer_at, limits = arrived, math.inf, self._job.limits
        self._become(State.RUNNING)
        self._deadline = None if deadline_ms is None else (arrived, arrived + deadline_ms / 1000)
        if self._deadline is not None:
            answer_at = self._shared.punctuality.answer_time(*self._deadline, self._shared.now())
        limit = expansion_limit(self._expanded, max_expansions)
        self._job.limits = SearchLimits(
            limits.turn + 1, limit, self._within, answer_at, limits.max_bytes, self._stop_at_first
        )
        return answer_at

    def wait(self) -> None:
        """Sets its alarm and counts its memory. A search that is answered as soon as it is admitted needs neither."""
        if self._deadline is not None and self._alarm is None:
            self._plan_answer(*self._deadline)
        self.count_bytes()

    def admit(self) -> None:
        """Lets the job work."""
        self.set_up()
        if self.is_running:
            self._hand_over()
        elif self.state is State.RESTING:
            self.count_bytes()

    def set_up(self) -> None:
        """Set-up begins here, so it sees the maps of this moment, and a fault shows at once."""
        was_admitted, self._admitted = self._admitted, True
        if not was_admitted and self.state in (State.RUNNING, State.RESTING):
            self._job.run_slice(_SET_UP_ON_THE_LOOP, self._shared.now(), only_set_up=True)
            self.hear_news()

    @property
    def is_improving(self) -> bool:
        return self.is_running and self._job.report.snapshot.is_whole

    def answer_now(self) -> None:
        """For one whose deadline has come before it was admitted."""
        assert self._deadline is not None
        self._answer(self._job.limits.answer_at, self._deadline[1])
        if self.keep:
            self.admit()

    def resume(self, arrived: float, deadline_ms: float | None, max_expansions: int | None) -> None:
        if self._last is not None:
            self._arrived = arrived
            self._send_result(*self._last)
            return
        self.begin(arrived, deadline_ms, max_expansions)
        self.hear_news()  # its set-up may have failed while it rested
        if self.is_running and self._admitted:
            self._hand_over()
        elif self.is_running:
            self.wait()

    def set_deadline(self, arrived: float, deadline_ms: float) -> None:
        self._plan_answer(arrived, arrived + deadline_ms / 1000)
        if self._admitted and self._assignment is None:  # its turn may have come when it had no time left
            self._hand_over()

    def end(self, reason: str) -> None:
        """Sends the result, unless the job has failed."""
        report = self._job.report
        self._become(State.RESTING)
        if report.error is not None:
            self._peer.refuse(self.id, report.error)
            self.close()
            return
        if report.stopped == "finished" or report.snapshot.status in ("optimal", "unsolvable"):
            reason = "finished"
        self._stream(report.snapshot)
        self._send_result(report.snapshot, reason)
        if reason == "within":
            self._within = 0.0  # or a resume would stop at once
        self._stop_at_first &= not report.snapshot.is_whole
        if not self.keep:
            self.close()
        elif reason in ("finished", "memory"):
            self._keep_only(report.snapshot, reason)
        else:
            if self._assignment is not None:
                self._workers.pause(self._assignment)
            self._job.stop_waiting()
            self.count_bytes()

    def close(self) -> None:
        """Frees the search and its id, and sends nothing."""
        if self.is_running:
            self._log(self._job.report.snapshot, "disconnected")
        self._discard()
        self._become(State.CLOSED)
        self._count(0)
        self._charge = None
        self._shared.counts.searches -= 1
        self._on_close(self.id)

    # For the budget and the workers.

    def give_way(self) -> None:
        held = min(self._job.bytes_held, self._job.limits.max_bytes)
        may_run = self.is_running and not self._peer.share.is_held_back
        if may_run and self._assignment is not None and self._job.report.can_shrink and held > _LEAST_TO_SHRINK:
            self._job.limits = replace(self._job.limits, max_bytes=held // 2)
            self._workers.pause(self._assignment)
            self._workers.start(self._assignment)  # ahead of the others, so that it frees before they grow
            self.count_bytes()
        elif self.is_running:
            self.end("memory")
        elif self._last is None:
            self._keep_only(self._job.report.snapshot, "memory")
        else:
            self._keep_only(
                replace(self._job.without_plan(self._last[0]), status="partial", cost=0.0, short_by=None), "memory"
            )

    def count_bytes(self) -> None:
        # A search that has been told to shrink counts as if it had, or the budget would go on to the next.
        job = self._job
        self._count(min(job.bytes_held, job.limits.max_bytes) if self.is_running else job.bytes_held)

    def hear_news(self) -> None:
        if not self.is_running:
            return
        report = self._job.report
        if report.error is not None or (report.stopped and report.turn == self._job.limits.turn):
            self.end(report.stopped or "")
        else:
            self._stream(report.snapshot)

    # The rest is private.

    def _become(self, state: State) -> None:
        self._shared.counts.running += (state is State.RUNNING) - self.is_running
        self.state, self.is_running = state, state is State.RUNNING
        if self._alarm is not None:
            self._stop_alarm()

    def _hand_over(self) -> None:
        self.wait()
        if not self._job.take_place(self._peer, self._take_turn):
            return
        self._assignment = self._assignment or Assignment(self._job, self._peer.share, self._priority, self)
        self._workers.start(self._assignment)

    def _take_turn(self) -> None:
        """When many that wait are due together, starting each would only make the others' answers late."""
        if self._job.limits.answer_at > self._shared.now():
            self._hand_over()

    def _discard(self) -> None:
        if self._assignment is not None:
            self._workers.discard(self._assignment)
        elif self.state is not State.OVER:
            self._workers.free(self._job)
        self._job.leave_place()

    def _count(self, size: int) -> None:
        if size or self._is_counted:
            self._is_counted = True
            self._shared.budget.count(self._peer.account, self, size, is_kept=not self.is_running)

    def _keep_only(self, snapshot: Snapshot, reason: str) -> None:
        self._discard()
        self._become(State.OVER)
        self._last = snapshot, "finished" if snapshot.status in ("optimal", "unsolvable") else reason
        size = len(snapshot.plan) + len(snapshot.path or b"")
        self._count(size if size > _SHORT_PLAN else 0)

    def _send_result(self, snapshot: Snapshot, reason: str) -> None:
        self._peer.outbox.put(snapshot.result(self.id, self._shared.now() - self._arrived, reason))
        self._letter, self._expanded = None, snapshot.expanded
        self._shared.counts.results[reason] += 1
        self._shared.counts.unsearched += reason == "deadline" and snapshot.expanded == 0
        self._log(snapshot, reason)

    def _stream(self, snapshot: Snapshot) -> None:
        if self._streams and snapshot.is_whole and snapshot.cost < self._streamed_cost:
            self._streamed_cost = snapshot.cost
            incumbent = snapshot.incumbent(self.id, self._shared.now() - self._arrived)
            self._letter = self._peer.outbox.put_incumbent(incumbent, self._letter)

    def _plan_answer(self, arrived: float, deadline: float) -> None:
        self._stop_alarm()
        alarms, now = self._shared.alarms, self._shared.now()
        answer_at = self._shared.punctuality.answer_time(arrived, deadline, now)
        self._job.limits = replace(self._job.limits, answer_at=answer_at)
        if deadline - now > 2 * _FAR_OFF:
            self._alarm = alarms.set(deadline - _FAR_OFF, self._peer, lambda: self._plan_answer(arrived, deadline))
        else:
            self._alarm = alarms.set(answer_at, self._peer, lambda: self._answer(max(answer_at, now), deadline))

    def _answer(self, planned: float, deadline: float) -> None:
        self.end("deadline")
        self._shared.punctuality.note_answer(planned, deadline, self._shared.now())

    def _stop_alarm(self) -> None:
        if self._alarm is not None:
            self._shared.alarms.stop(self._alarm)
            self._alarm = None

    def _log(self, snapshot: Snapshot, reason: str) -> None:
        self._shared.log_search(
            f"{self._peer.name} id={self.id} domain={self._domain} algorithm={snapshot.algorithm}"
            f" status={snapshot.status} reason={reason} cost={snapshot.cost:g} bound={snapshot.lower_bound:g}"
            f" expanded={snapshot.expanded} ms={1000 * (self._shared.now() - self._arrived):.1f}"
            f" cpu_ms={1000 * self._job.seconds_used:.1f}"
        )
