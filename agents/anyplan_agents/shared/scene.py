"""What an agent shows, whichever view draws it."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from anyplan_agents.shared.trip import Cell, Trip
from anyplan_protocol import Result

Canvas: TypeAlias = NDArray[np.uint8]
"""A `Paint` for each cell or pixel, indexed [y, x]."""


class Paint(IntEnum):
    FREE = 0
    WALL = 1
    OBSTACLE = 2
    WATER = 3
    UNSENSED = 4
    TRAIL = 5
    PLAN = 6
    GOAL = 7
    AGENT = 8
    FOREST = 9
    CROWD = 10
    REVERSE = 11
    WOOD = 12
    STRAW = 13
    BERRY = 14


COLOURS = {
    Paint.FREE: (24, 26, 32),
    Paint.WALL: (140, 146, 158),
    Paint.OBSTACLE: (245, 135, 35),
    Paint.WATER: (25, 65, 150),
    Paint.UNSENSED: (100, 46, 40),
    Paint.TRAIL: (25, 90, 130),
    Paint.PLAN: (60, 200, 255),
    Paint.GOAL: (70, 235, 95),
    Paint.AGENT: (255, 255, 255),
    Paint.FOREST: (28, 78, 44),
    Paint.CROWD: (255, 210, 60),
    Paint.REVERSE: (240, 90, 210),
    Paint.WOOD: (122, 78, 44),
    Paint.STRAW: (150, 130, 72),
    Paint.BERRY: (105, 55, 140),
}
_MARKS = bytes.maketrans(b".#ow", bytes([Paint.FREE, Paint.WALL, Paint.OBSTACLE, Paint.WATER]))


class Scene(NamedTuple):
    ground: Canvas
    agent: Cell
    goal: Cell
    plan: Sequence[Cell]
    result: Result | None
    """The answer that `plan` came from."""
    trip: Trip
    legend: Mapping[Paint, str]
    """What each colour stands for in this agent's world."""
    readout: str = ""
    """The caption, for an agent that has no single plan to describe."""

    @property
    def caption(self) -> str:
        if self.readout:
            return self.readout
        if self.result is None:
            return "planning"
        if self.result.plan is None:
            return "unsolvable"
        return f"{self.result.status} plan: cost {self.result.cost:.5g}, bound {self.result.lower_bound:.5g}"


Show: TypeAlias = Callable[[Callable[[], Scene], float], Awaitable[None]]
"""Draws a scene, if anyone is watching, and lets so many seconds of the world's time pass."""


def ground_of(rows: list[str]) -> Canvas:
    """From rows in which `#` is a wall, `o` a moving obstacle, `w` water, and `.` free."""
    return np.frombuffer("".join(rows).encode().translate(_MARKS), np.uint8).reshape(len(rows), -1)
