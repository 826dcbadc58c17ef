"""A search in a user's own domain, which runs in a process of its own.

A worker's slice asks that process for a slice, and waits no longer than the slice lasts. A reply
that takes longer is picked up in a later one. After each slice the process's real size is measured,
whether or not it has replied.
"""

import pickle
import select
import time

import msgspec
from msgspec.structs import replace

from anyplan.kernel.process_size import private_bytes
from anyplan.search.snapshot import byte_limit
from anyplan.service.processes.forker import Forker
from anyplan.service.scheduling.job import Job, Orders, Report
from anyplan.service.wire.decoding import PackedList
from anyplan_protocol import PlannerError
from anyplan_protocol._errors import bad_problem, quote
from anyplan_protocol._reading import Bulk
from anyplan_protocol.messages import Submit

_BYTES_IN_A_READ = 1 << 18
_BYTES_OF_A_FORK = 2 << 20  # the pages that it copies


class IsolatedJob(Job):
    def __init__(self, submit: Submit, forker: Forker, limit: int, input_bytes: int) -> None:
        super().__init__(submit, input_bytes + _BYTES_OF_A_FORK)
        self._max_bytes = byte_limit(submit)
        self._process: tuple[int, int] | None = None  # its id, and its size at the start
        self._estimated_bytes = input_bytes
        self._submit: Submit | None = submit
        self._forker = forker
        self._channel, self._lifeline = forker.fork(limit)
        self._unsent = memoryview(b"")
        self._received = bytearray()
        self._awaiting = False

    def release(self, seconds: float) -> bool:
        self._forker.end(self._channel, self._lifeline)
        self._submit, self._unsent, self.bytes_held = None, memoryview(b""), 0
        self.report, self._received = Report(self.without_plan(self.report.snapshot)), bytearray()
        return True

    def _work(self, orders: Orders, seconds_left: float, end: float, only_set_up: bool) -> None:
        if only_set_up:
            return
        if not self._awaiting:
            # The other process counts time from each request. The rest of the slice is for the round trip.
            request = replace(orders, answer_at=seconds_left), 0.8 * (end - time.perf_counter())
            self._unsent, self._awaiting = memoryview(self._introduction() + pickle.dumps(request)), True
        try:
            while self._awaiting and self._wait(end):
                self._exchange()
                if time.perf_counter() >= end:
                    break
        except OSError:
            raise PlannerError("internal", "the process that ran the domain's code has died") from None
        self._measure()

    def _measure(self) -> None:
        growth = 0 if self._process is None else private_bytes(self._process[0]) - self._process[1]
        in_this_process = len(self._unsent) + len(self._received) + len(self.report.snapshot.plan)
        self.bytes_held = max(growth, self._estimated_bytes) + _BYTES_OF_A_FORK + in_this_process
        if growth > self._max_bytes + _BYTES_OF_A_FORK and self.wants_slices:
            raise MemoryError

    def _introduction(self) -> bytes:
        submit, self._submit = self._submit, None
        if submit is None:
            return b""
        hint = submit.hint.unchecked if isinstance(submit.hint, Bulk) else submit.hint
        packed = msgspec.msgpack.encode((submit.problem, hint), enc_hook=_still_packed)
        return pickle.dumps((replace(submit, problem={}, hint=None, params=_plain(submit.params)), packed))

    def _wait(self, end: float) -> bool:
        """Whether the channel is ready before `end`."""
        poll = select.poll()
        poll.register(self._channel, select.POLLOUT if self._unsent else select.POLLIN)
        return bool(poll.poll(max(0.0, 1000 * (end - time.perf_counter()))))

    def _exchange(self) -> None:
        if self._unsent:
            self._unsent = self._unsent[self._channel.send(self._unsent) :]
            return
        if not (data := self._channel.recv(_BYTES_IN_A_READ)):
            raise ConnectionResetError
        self._received += data
        while len(self._received) >= (end := 4 + int.from_bytes(self._received[:4], "big")):
            message = pickle.loads(self._received[4:end])
            del self._received[:end]
            if self._process is None:
                self._process = message
            else:
                self._take_report(*message)

    def _take_report(self, report: Report, estimated_bytes: int) -> None:
        if report.snapshot.plan is None:  # the same as before
            report = replace(report, snapshot=replace(report.snapshot, plan=self.report.snapshot.plan))
        self.report, self._estimated_bytes, self._awaiting = report, estimated_bytes, False


def _still_packed(value: object) -> msgspec.Raw:
    if not isinstance(value, PackedList):
        raise bad_problem(f"the problem has {quote(value)}, which is not plain data")
    return msgspec.Raw(value.packed())


def _plain(params: dict[str, object]) -> dict[str, object]:
    return msgspec.msgpack.decode(msgspec.msgpack.encode(params, enc_hook=_still_packed), type=dict)
