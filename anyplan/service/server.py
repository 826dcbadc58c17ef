"""What all connections share: the workers, the memory budget, the maps and the counts."""

import logging
import time
from collections import Counter
from collections.abc import Callable
from functools import partial

import trio

from anyplan.algorithms.registry import choose
from anyplan.domains.registry import DOMAINS, load_domain
from anyplan.domains.tables import Tables
from anyplan.kernel.machine import resident_bytes
from anyplan.service.alarms import Alarms
from anyplan.service.budget import Budget
from anyplan.service.connection import serve_connection
from anyplan.service.inbox import Hangup
from anyplan.service.isolated import IsolatedJob
from anyplan.service.job import Job, LocalJob
from anyplan.service.link import Link
from anyplan.service.maps import Maps
from anyplan.service.punctuality import Punctuality
from anyplan.service.session import Session
from anyplan.service.settings import Settings
from anyplan.service.workers import Workers
from anyplan_protocol import PlannerError
from anyplan_protocol._errors import bad_problem, unknown
from anyplan_protocol.messages import Stats, Submit

log = logging.getLogger("anyplan")
_SHUTDOWN_SECONDS = 1
_LOAD_WINDOW = 1.0


class Server:
    """Make it inside trio. It does no I/O of its own: give each connection to `serve`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.domain_names = [*DOMAINS, *(settings.forker.domain_names if settings.forker else ())]
        self.sessions: set[Session] = set()
        self.tables = Tables(int(settings.memory_bytes * settings.share_for_tables))
        self.budget = Budget(
            settings.memory_bytes,
            lambda: self.workers.bytes_held + self.tables.bytes_held,
            lambda: (session.tickets.values() for session in self.sessions),
        )
        self.workers: Workers = Workers(settings.workers, self.tables, self.budget.is_short, self.budget.enforce)
        self.maps = Maps(settings.limits, self.budget)
        self.alarms = Alarms()
        self.punctuality = Punctuality()
        self.results: Counter[str] = Counter()
        self.log_search: Callable[[str], None] = log.info
        self.errors: Counter[str] = Counter()
        self._closing = False
        self._began = trio.current_time()
        self._load_marks = [(time.monotonic(), time.process_time())] * 2

    async def run(self) -> None:
        """Runs the slices and keeps the deadlines, until it is cancelled."""
        async with trio.open_nursery() as nursery:
            nursery.start_soon(self.alarms.run)
            nursery.start_soon(self.workers.run)

    async def serve(self, link: Link, peer: str) -> None:
        try:
            await serve_connection(self, link, peer)
        except Exception:
            log.exception("%s: the connection failed", peer)  # and the others go on

    async def shut_down(self) -> None:
        """Answers every running search, and waits a moment for the answers to be written."""
        self._closing = True
        sessions = list(self.sessions)
        for session in sessions:
            session.end_all("shutdown")
        with trio.move_on_after(_SHUTDOWN_SECONDS):
            for session in sessions:
                await session.outbox.wait_until_written()

    def enter(self, session: Session) -> None:
        if len(self.sessions) >= (limit := self.settings.limits.connections):
            raise Hangup(PlannerError("busy", f"the server is at the limit connections of {limit}"))
        self.sessions.add(session)

    def leave(self, session: Session) -> None:
        session.close()
        self.sessions.discard(session)

    def check_open(self) -> None:
        if self._closing:
            raise PlannerError("busy", "the server is shutting down")

    def make_job(self, submit: Submit, frame_bytes: int) -> Job:
        start_on = choose(submit.algorithm, submit.params, submit.deadline_ms is not None)
        name = submit.problem.get("domain")
        if name is not None and name not in self.domain_names:
            raise bad_problem(unknown("domain", name, self.domain_names))
        if name is not None and name not in DOMAINS:
            assert self.settings.forker is not None
            return IsolatedJob(submit, self.settings.forker, self.settings.limits.custom_searches)
        load = partial(load_domain, submit.problem, submit.heuristic == "best", self.maps.by_name, self.tables)
        return LocalJob(submit, load, start_on, frame_bytes)

    def stats(self, id: int) -> Stats:
        running = [ticket.running for session in self.sessions for ticket in session.tickets.values()]
        now = trio.current_time()
        return Stats(
            id,
            connections=len(self.sessions),
            running=sum(running),
            kept=len(running) - sum(running),
            memory_bytes=self.budget.held + self.workers.bytes_being_freed,
            memory_budget_bytes=self.budget.size,
            resident_bytes=resident_bytes(),
            table_bytes=self.tables.bytes_held,
            maps=len(self.maps.by_name),
            workers=self.settings.workers,
            uptime_s=round(now - self._began, 3),
            cpu_s=round(time.process_time(), 3),
            cpu_cores=round(self._cores_in_use(), 3),
            results=dict(self.results),
            errors=dict(self.errors),
            margin_ms=round(1000 * self.punctuality.margin(now), 3),
            lateness_ms=self.punctuality.lateness_ms(),
        )

    def _cores_in_use(self) -> float:
        """Since an earlier `stats`, at least a second ago, or else since the start."""
        now = time.monotonic(), time.process_time()
        if now[0] - self._load_marks[1][0] >= _LOAD_WINDOW:
            self._load_marks = [self._load_marks[1], now]
        then = self._load_marks[0]
        return (now[1] - then[1]) / max(now[0] - then[0], 1e-6)
