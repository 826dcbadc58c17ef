"""What every agent counts, and what it shows."""

import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from anyplan_protocol import Planner, Result

Cell: TypeAlias = tuple[int, int]


@dataclass
class Trip:
    reached: bool = False
    collisions: int = 0
    steps: int = 0
    plans_asked: int = 0
    deadlines_missed: int = 0

    async def ask(self, planner: Planner, problem: Any, deadline_ms: float, **options: Any) -> Result:
        """`planner.solve`, counted and timed."""
        began = time.monotonic()
        result = await planner.solve(problem, deadline_ms=deadline_ms, **options)
        self.plans_asked += 1
        self.deadlines_missed += 1000 * (time.monotonic() - began) > deadline_ms
        return result


class Scene(NamedTuple):
    """One frame. In `rows`, `#` is a wall, `o` a moving obstacle, `w` water, and `.` free."""

    rows: list[str]
    agent: Cell
    goal: Cell
    path: list[Cell]
    result: Result | None


Show: TypeAlias = Callable[[Callable[[], Scene], float], Awaitable[None]]
"""Draws a scene, if anyone is watching, and lets so many seconds of the world's time pass."""
