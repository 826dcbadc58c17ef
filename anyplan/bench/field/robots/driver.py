"""A fresh server, and the one vehicle that asks it for plans and watches them improve."""

import math
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from anyplan.bench.field.answers import COST_TOLERANCE, Answer, false_answer
from anyplan.bench.load.wire import Wire
from anyplan.kernel.machine import MEGABYTE
from anyplan_protocol import PlannerError
from anyplan_protocol._spawn import local_server
from anyplan_protocol.messages import Error, Incumbent, Result
from anyplan_protocol.problems import Map, Vehicle

MAP_NAME = "floor"


class Run(NamedTuple):
    answer: Answer
    first_ms: float  # until the first whole plan had been read, or infinite if there was none
    first_cost: float

    @property
    def cost(self) -> float:
        """Infinite if there is no whole plan."""
        cost = self.answer.result.cost
        return cost if self.answer.is_whole and cost is not None else math.inf

    @property
    def bound(self) -> float:
        """The planner claims that no plan costs less."""
        result = self.answer.result
        return self.cost if result.status in ("optimal", "unsolvable") else result.lower_bound or 0.0

    def quality(self, bound: float) -> float:
        """It is 0 if the answer is late or has no whole plan."""
        if self.answer.is_late:
            return 0.0
        return min(1.0, bound / self.cost) if self.cost else 1.0


def check_agreement(runs: Sequence[Run], trip: str) -> None:
    """No run's claim may rule out a plan that some run of the same trip has found."""
    bound, cost = max(run.bound for run in runs), min(run.cost for run in runs)
    if bound > cost * (1 + COST_TOLERANCE):
        claim = "no plan exists" if bound == math.inf else f"no plan costs less than {bound}"
        raise false_answer(f"{trip}, it says that {claim}, but it finds one that costs {cost}")


class Driver:
    def __init__(self, wire: Wire, server_pid: int) -> None:
        self._wire, self._server_pid = wire, server_pid

    def put(self, map: Map) -> None:
        if isinstance(reply := self._wire.ask("put_map", id=0, name=MAP_NAME, map=map), Error):
            raise PlannerError(reply.code, reply.message)

    def plan(self, problem: Vehicle, deadline_ms: float, algorithm: str = "auto") -> Run:
        first = math.inf, math.inf
        began = time.perf_counter()
        self._wire.send("submit", id=0, problem=problem, deadline_ms=deadline_ms, algorithm=algorithm)
        while True:
            replies, ms = self._wire.receive(), 1000 * (time.perf_counter() - began)
            for reply in replies:
                if isinstance(reply, Error):
                    raise PlannerError(reply.code, reply.message)
                if isinstance(reply, Incumbent) and first[0] == math.inf:
                    first = ms, reply.cost
                if isinstance(reply, Result):
                    run = Run(Answer(reply, ms, deadline_ms), *first)
                    is_the_first = run.answer.is_whole and first[0] == math.inf
                    return Run(run.answer, ms, run.cost) if is_the_first else run

    def peak_resident_mb(self) -> float:
        with suppress(OSError):
            if found := re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{self._server_pid}/status").read_text()):
                return int(found[1]) * 1024 / MEGABYTE
        return float(self._wire.ask("stats", id=0).resident_bytes / MEGABYTE)  # without /proc, this is the peak


@contextmanager
def fresh_driver(map: Map | None = None) -> Iterator[Driver]:
    with local_server() as server, closing(Wire(server.address)) as wire:
        driver = Driver(wire, server.process.pid)
        if map is not None:
            driver.put(map)
        yield driver
