"""A search in a user's own domain, which runs in a process of its own.

A worker's slice asks that process for a slice, and waits no longer than the slice lasts. A reply
that takes longer is picked up in a later one. After each slice the process's real size is measured,
whether or not it has replied.
"""

import pickle
import select
import socket
import time
from collections.abc import Callable

import msgspec
from msgspec.structs import replace

from anyplan.kernel.process_size import private_bytes
from anyplan.search.driver import Report, SearchLimits, byte_limit
from anyplan.service.processes.forker import Fork
from anyplan.service.processes.pool import BYTES_OF_A_FORK, Pool
from anyplan.service.scheduling.job import Job
from anyplan.service.wire.packed import Packed
from anyplan_protocol import PlannerError
from anyplan_protocol._errors import bad_problem, quote
from anyplan_protocol._reading import Bulk
from anyplan_protocol.messages import Submit

_BYTES_IN_A_READ = 1 << 18
_SHORT_SEARCH = 0.003  # seconds. Forking would slow such a search, so its spare is replaced only once it is over


class IsolatedJob(Job):
    def __init__(self, submit: Submit, pool: Pool, input_bytes: int, answer_at: float) -> None:
        super().__init__(submit, input_bytes, answer_at)
        self._max_bytes = byte_limit(submit)
        self._process: tuple[int, int] | None = None  # its id, and its size at the start
        self._estimated_bytes = input_bytes
        self._submit: Submit | None = submit  # until a process has read it
        self._pool = pool
        self._fork: Fork | None = None
        self._is_first_try = True
        self._unsent = memoryview(b"")
        self._received = bytearray()
        self._awaiting = False
        if not pool.places.take(self) and submit.deadline_ms is None:
            limit = f"the server is at the limit custom_searches of {pool.places.limit}"
            raise PlannerError("busy", f"{limit}; a search that has a deadline_ms would wait for its turn")

    def take_place(self, connection: object, on_turn: Callable[[], None]) -> bool:
        if not (has_one := self._pool.places.take(self)):
            self._pool.places.wait(self, connection, on_turn)
        return has_one

    def stop_waiting(self) -> None:
        self._pool.places.stop_waiting(self)

    def leave_place(self) -> None:
        self._pool.places.leave(self)

    def release(self, seconds: float) -> bool:
        if self._fork is not None:
            self._end_fork(self._fork)
            self._pool.refill()
        self._submit, self.bytes_held = None, 0
        self.report = self._blank
        return True

    def _work(self, limits: SearchLimits, now: float, end: float, only_set_up: bool) -> None:
        if only_set_up:
            return
        if self._fork is not None and self.seconds_used > _SHORT_SEARCH:
            self._pool.refill()
        if (fork := self._fork or self._take_fork(end)) is None:
            return
        if not self._awaiting:
            # The other process counts time from each request. The rest of the slice is for the round trip.
            request = replace(limits, answer_at=limits.answer_at - now), 0.8 * (end - time.perf_counter())
            self._unsent, self._awaiting = memoryview(self._introduction() + pickle.dumps(request)), True
        try:
            while self._awaiting and self._wait(fork.channel, end):
                self._exchange(fork.channel)
                if time.perf_counter() >= end:
                    break
        except OSError:
            if self._process is not None or not self._is_first_try:
                raise PlannerError("internal", "the process that ran the domain's code has died") from None
            self._is_first_try = False  # a spare may have been killed while it waited
            self._end_fork(fork)
        self._measure()

    def _take_fork(self, end: float) -> Fork | None:
        try:
            self._fork = self._pool.take(may_be_a_spare=self._is_first_try)
        except BlockingIOError:  # the forker has hundreds of requests to read
            time.sleep(max(0.0, end - time.perf_counter()))
        except OSError as error:
            raise PlannerError("internal", f"no process could be started for the search: {error}") from None
        return self._fork

    def _end_fork(self, fork: Fork) -> None:
        self._pool.end(fork)
        self._fork, self._awaiting = None, False
        self._unsent, self._received = memoryview(b""), bytearray()

    def _measure(self) -> None:
        growth = 0 if self._process is None else private_bytes(self._process[0]) - self._process[1]
        in_this_process = len(self._unsent) + len(self._received) + len(self.report.snapshot.plan)
        self.bytes_held = max(growth, self._estimated_bytes) + BYTES_OF_A_FORK + in_this_process
        if growth > self._max_bytes + BYTES_OF_A_FORK and self.wants_slices():
            raise MemoryError

    def _introduction(self) -> bytes:
        if (submit := self._submit) is None:
            return b""
        hint = submit.hint.unchecked if isinstance(submit.hint, Bulk) else submit.hint
        packed = msgspec.msgpack.encode((submit.problem, hint), enc_hook=_still_packed)
        return pickle.dumps((replace(submit, problem={}, hint=None, params=_plain(submit.params)), packed))

    def _wait(self, channel: socket.socket, end: float) -> bool:
        """Whether the channel is ready before `end`."""
        poll = select.poll()
        poll.register(channel, select.POLLOUT if self._unsent else select.POLLIN)
        return bool(poll.poll(max(0.0, 1000 * (end - time.perf_counter()))))

    def _exchange(self, channel: socket.socket) -> None:
        if self._unsent:
            self._unsent = self._unsent[channel.send(self._unsent) :]
            return
        if not (data := channel.recv(_BYTES_IN_A_READ)):
            raise ConnectionResetError
        self._received += data
        while len(self._received) >= (end := 4 + int.from_bytes(self._received[:4], "big")):
            message = pickle.loads(self._received[4:end])
            del self._received[:end]
            if self._process is None:
                self._process, self._submit = message, None
            else:
                self._take_report(*message)

    def _take_report(self, report: Report, estimated_bytes: int) -> None:
        if report.snapshot.plan is None:  # the same as before
            report = replace(report, snapshot=replace(report.snapshot, plan=self.report.snapshot.plan))
        self.report, self._estimated_bytes, self._awaiting = report, estimated_bytes, False


def _still_packed(value: object) -> msgspec.Raw:
    if not isinstance(value, Packed):
        raise bad_problem(f"the problem has {quote(value)}, which is not plain data")
    return msgspec.Raw(value.packed())


def _plain(params: dict[str, object]) -> dict[str, object]:
    return msgspec.msgpack.decode(msgspec.msgpack.encode(params, enc_hook=_still_packed), type=dict)
