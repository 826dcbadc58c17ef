"""Many agents that ask at a steady rate, each under a deadline, timed as they see it."""

import gc
import heapq
import random
import selectors
import time
from contextlib import ExitStack, closing

from anyplan.bench.load.wire import Wire
from anyplan.kernel.machine import allow_open_files, stolen_seconds
from anyplan_protocol.messages import Error, Result
from anyplan_protocol.problems import Tiles

_ON_TIME_MS = 2
_LAST_WAIT = 2.0  # for answers that are still due when the asking stops


def run(address: str, agents: int, rate: float, deadline_ms: float, seconds: float, hog: int) -> dict[str, float]:
    """Agents ask on their own clocks, out of step, whether or not their last answer has come."""
    allow_open_files(agents + 100)
    puzzles = [Tiles.random(seed, 5, 5) for seed in range(100)]
    with ExitStack() as stack:
        selector = stack.enter_context(selectors.DefaultSelector())
        hog_wire, *wires = (stack.enter_context(closing(Wire(address))) for _ in range(agents + 1))
        for wire in wires:
            wire.ask("hello", version=1)
            selector.register(wire.socket, selectors.EVENT_READ, wire)
        for id in range(hog):
            hog_wire.send("submit", id=id, problem=puzzles[id % len(puzzles)], algorithm="rectangle")
        gc.disable()  # a collection here would count as the server's lateness
        stack.callback(gc.enable)

        draw, began, stolen = random.Random(0), time.perf_counter(), stolen_seconds()
        due = sorted((began + draw.random() / rate, index) for index in range(agents))
        sent: list[float] = []
        lateness: list[float] = []
        expansions, errors = [], 0
        while (due or len(lateness) + errors < len(sent)) and time.perf_counter() < began + seconds + _LAST_WAIT:
            for key, _ in selector.select(max(0.0, due[0][0] - time.perf_counter()) if due else 0.1):
                for reply in key.data.receive():
                    errors += isinstance(reply, Error)
                    if isinstance(reply, Result):
                        lateness.append(1000 * (time.perf_counter() - sent[reply.id]) - deadline_ms)
                        expansions.append(reply.expanded)
            if due and due[0][0] <= time.perf_counter():
                moment, index = heapq.heappop(due)
                sent.append(time.perf_counter())
                problem = puzzles[len(sent) % len(puzzles)]
                wires[index].send("submit", id=len(sent) - 1, problem=problem, deadline_ms=deadline_ms)
                if moment + 1 / rate < began + seconds:
                    heapq.heappush(due, (moment + 1 / rate, index))
        cores_stolen = round((stolen_seconds() - stolen) / seconds, 2)  # by a virtual machine's host
    return _summary(len(sent), errors, sorted(lateness), sorted(expansions)) | {"cores_stolen": cores_stolen}


def _summary(asked: int, errors: int, lateness: list[float], expansions: list[int]) -> dict[str, float]:
    figures: dict[str, float] = {"asked": asked, "answered": len(lateness), "errors": errors}
    if lateness:
        figures["percent_within_2_ms"] = round(100 * sum(late <= _ON_TIME_MS for late in lateness) / asked, 2)
        figures["percent_with_a_slice"] = round(100 * sum(count > 0 for count in expansions) / asked, 2)
        for name, rank in {"median": 0.5, "p99": 0.99, "max": 1}.items():
            figures[f"{name}_lateness_ms"] = round(lateness[round(rank * (len(lateness) - 1))], 2)
        figures["median_expansions"] = expansions[len(expansions) // 2]
    return figures
