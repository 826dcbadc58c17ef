"""A fresh server that keeps one floor, and the one robot that uses it."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from anyplan.bench.field.answers import Answer
from anyplan.bench.field.robots.costmap import TERRAIN_WEIGHT, Robot
from anyplan.bench.field.robots.floors import Floor
from anyplan.bench.load.wire import Wire
from anyplan.kernel.machine import MEGABYTE
from anyplan_protocol import PlannerError
from anyplan_protocol._spawn import local_server
from anyplan_protocol.messages import Error, Result
from anyplan_protocol.problems import Grid
from anyplan_protocol.problems._problem import Cell

QUICK_MS = 10  # the deadline of a robot that cannot wait
_PROOF_MS = 30_000


class Planner:
    def __init__(self, wire: Wire, floor: Floor, robot: Robot) -> None:
        self._wire, self._robot = wire, robot
        self.replace_floor(floor)

    def replace_floor(self, floor: Floor) -> None:
        self._floor = floor
        self._ask("put_map", name="floor", map=floor.as_map())

    def patch(self, **change: Any) -> None:
        self._ask("patch_map", name="floor", **change)

    def plan(self, start: Cell, goal: Cell, deadline_ms: float) -> Answer:
        problem = Grid(
            "floor",
            self._floor.centre_of(start),
            self._floor.centre_of(goal),
            units="metres",
            cost="terrain",
            terrain_weight=TERRAIN_WEIGHT,
            radius=self._robot.radius,
            clearance=self._robot.clearance,
        )
        began = time.perf_counter()
        result = self._ask("submit", problem=problem, deadline_ms=deadline_ms, stream=False)
        return Answer(result, 1000 * (time.perf_counter() - began), deadline_ms)

    def prove(self, start: Cell, goal: Cell) -> Result:
        """The result is `optimal` or `unsolvable`."""
        result = self.plan(start, goal, _PROOF_MS).result
        if result.status not in ("optimal", "unsolvable"):
            trip = f"from {list(start)} to {list(goal)} on {self._floor.name}"
            raise PlannerError("unproven", f"the search {trip} ended with no proof, for the reason {result.reason!r}")
        return result

    def resident_mb(self) -> float:
        return float(self._ask("stats").resident_bytes / MEGABYTE)

    def _ask(self, type: str, **fields: Any) -> Any:
        if isinstance(reply := self._wire.ask(type, id=0, **fields), Error):
            raise PlannerError(reply.code, f"{self._floor.name}: {reply.message}")
        return reply


@contextmanager
def fresh_planner(floor: Floor, robot: Robot) -> Iterator[Planner]:
    with local_server() as server, closing(Wire(server.address)) as wire:
        yield Planner(wire, floor, robot)
