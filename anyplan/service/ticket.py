"""One search as its agent sees it: incumbents, then exactly one result or error for each submit or resume.

Everything here runs on the loop and answers from the job's last report, so an answer never
waits for a slice.
"""

import math
from typing import TYPE_CHECKING

import trio

from anyplan.algorithms.snapshot import Snapshot, expansion_limit
from anyplan.service.alarms import Alarm
from anyplan.service.job import Job, Orders
from anyplan.service.outbox import Letter
from anyplan.service.workers import Place
from anyplan_protocol.messages import Submit

if TYPE_CHECKING:
    from anyplan.service.session import Session

_SET_UP_ON_THE_LOOP = 0.0002
_LEAST_TO_SHRINK = 8 << 20
_FAR_OFF = 0.25  # a deadline further off than this has its margin worked out again when it is near


class Ticket:
    def __init__(self, session: "Session", submit: Submit, job: Job) -> None:
        self.id, self.running = submit.id, False
        self.keep, self._streams = submit.keep, submit.stream
        self._domain = submit.problem.get("domain")  # one of the server's names, or None
        self._session, self._job, self._workers = session, job, session.server.workers
        self._place = Place(job, session.share, submit.priority, self._hear_news)
        self._within = submit.within or 0.0
        self._final_reason: str | None = None  # set when a kept search cannot go on, and has been freed
        self._alarm: Alarm | None = None
        self._letter: Letter | None = None
        self._streamed_cost = math.inf
        self._expanded = 0
        self._arrived = 0.0
        self._admitted = False

    @property
    def bytes_held(self) -> int:
        return self._place.bytes_counted

    def begin(self, arrived: float, deadline_ms: float | None, max_expansions: int | None) -> None:
        """Starts the time of a `submit` or `resume`."""
        self.running, self._arrived = True, arrived
        if self._final_reason is not None:
            self.end(self._final_reason)
            return
        limit = expansion_limit(self._expanded, max_expansions)
        self._job.orders = Orders(self._job.orders.turn + 1, limit, self._within, max_bytes=self._job.orders.max_bytes)
        if deadline_ms is not None:
            self.set_deadline(arrived, deadline_ms)
        if self._admitted:
            self._workers.start(self._place)

    def admit(self) -> None:
        """Lets the job work. Set-up begins here, so it sees the maps of this moment, and a fault shows at once."""
        self._admitted = True
        if self._place.on_news is None:
            return
        self._job.run_slice(_SET_UP_ON_THE_LOOP, trio.current_time(), only_set_up=True)
        self._hear_news()
        if self.running:
            self._workers.start(self._place)

    def set_deadline(self, arrived: float, deadline_ms: float) -> None:
        self._plan_answer(arrived, arrived + deadline_ms / 1000)

    def end(self, reason: str) -> None:
        """Sends the result, unless the job has failed."""
        report = self._job.report
        self.running = False
        self._stop_alarm()
        if report.error is not None:
            self._session.refuse(self.id, report.error)
            self.close()
            return
        if report.stopped == "finished" or report.snapshot.status in ("optimal", "unsolvable"):
            reason = "finished"
        self._stream(report.snapshot)
        result = report.snapshot.result(self.id, trio.current_time() - self._arrived, reason)
        self._session.outbox.put(result)
        self._letter, self._expanded = None, result.expanded
        self._session.server.results[reason] += 1
        self._log(reason, result.elapsed_ms)
        if reason == "within":
            self._within = 0.0  # or a resume would stop at once
        if not self.keep:
            self.close()
        elif reason in ("finished", "memory"):
            self._free(reason)
        else:
            self._workers.pause(self._place)

    def give_way(self) -> None:
        if self.running and self._job.report.can_shrink and self.bytes_held > _LEAST_TO_SHRINK:
            self._job.orders = self._job.orders._replace(max_bytes=self.bytes_held // 2)
            self._workers.pause(self._place)
            self._workers.start(self._place)  # ahead of the others, so that it frees before they grow
        elif self.running:
            self.end("memory")
        else:
            self._free("memory")

    def close(self) -> None:
        """Frees the search and its id, and sends nothing."""
        if self.running:
            self.running = False
            self._stop_alarm()
            self._log("disconnected", 1000 * (trio.current_time() - self._arrived))
        self._workers.discard(self._place)
        del self._session.tickets[self.id]

    def _free(self, reason: str) -> None:
        self._final_reason = reason
        self._workers.discard(self._place)

    def _hear_news(self) -> None:
        if not self.running:
            return
        report = self._job.report
        if report.error is not None or (report.stopped and report.turn == self._job.orders.turn):
            self.end(report.stopped or "")
        else:
            self._stream(report.snapshot)

    def _stream(self, snapshot: Snapshot) -> None:
        if self._streams and snapshot.is_whole and snapshot.cost < self._streamed_cost:
            self._streamed_cost = snapshot.cost
            incumbent = snapshot.incumbent(self.id, trio.current_time() - self._arrived)
            self._letter = self._session.outbox.put_incumbent(incumbent, self._letter)

    def _plan_answer(self, arrived: float, deadline: float) -> None:
        self._stop_alarm()
        server, now = self._session.server, trio.current_time()
        answer_at = server.punctuality.answer_time(arrived, deadline, now)
        self._job.orders = self._job.orders._replace(answer_at=answer_at)
        if deadline - now > 2 * _FAR_OFF:
            self._alarm = server.alarms.set(deadline - _FAR_OFF, lambda: self._plan_answer(arrived, deadline))
        else:
            self._alarm = server.alarms.set(answer_at, lambda: self._answer(max(answer_at, now), deadline))

    def _answer(self, planned: float, deadline: float) -> None:
        self.end("deadline")
        self._session.server.punctuality.note_answer(planned, deadline, trio.current_time())

    def _stop_alarm(self) -> None:
        if self._alarm is not None:
            self._session.server.alarms.stop(self._alarm)
            self._alarm = None

    def _log(self, reason: str, elapsed_ms: float) -> None:
        snapshot = self._job.report.snapshot
        self._session.server.log_search(
            f"{self._session.peer} id={self.id} domain={self._domain} algorithm={snapshot.algorithm}"
            f" status={snapshot.status} reason={reason} cost={snapshot.cost:g} bound={snapshot.lower_bound:g}"
            f" expanded={snapshot.expanded} ms={elapsed_ms:.1f} cpu_ms={1000 * self._job.seconds_used:.1f}"
        )
