"""A robot that follows its plan and plans again ten times a second, while crates land on its route and go again."""

import math
import time
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from anyplan.bench.field.answers import Answer
from anyplan.bench.field.robots.costmap import Robot
from anyplan.bench.field.robots.floors import Cells, Floor
from anyplan.bench.field.robots.planner import QUICK_MS, Planner
from anyplan.bench.field.robots.trips import route_of
from anyplan_protocol.problems import Window
from anyplan_protocol.problems._cell_values import OCCUPIED
from anyplan_protocol.problems._problem import Cell

TICK_S = 0.1
CRATE_AHEAD_M = 3.0
_CRATE_SIDE_M, _STRIDE_M = 0.4, 0.25  # a stride is the way that the robot goes in a tick


def ticks(count: int) -> Iterator[int]:
    """A tick that overruns delays the rest, so that requests never come in a burst."""
    due = time.monotonic()
    for tick in range(count):
        time.sleep(max(0.0, due - time.monotonic()))
        due = max(due, time.monotonic()) + TICK_S
        yield tick


class Crate(NamedTuple):
    """A square of cells. The part that is off the floor is left out."""

    centre: Cell
    side: int

    @property
    def area(self) -> tuple[slice, slice]:
        left, top = (max(0, middle - self.side // 2) for middle in self.centre)
        return slice(top, top + self.side), slice(left, left + self.side)

    def may_block(self, cell: Cell, floor: Floor, robot: Robot) -> bool:
        return math.dist(cell, self.centre) <= 1.5 * self.side + robot.radius / floor.resolution

    def send(self, planner: Planner, cells: Cells, as_window: bool) -> None:
        """Patches its area with the values that it has in `cells`."""
        (rows, columns), values = self.area, cells[self.area]
        if as_window:
            planner.patch(window=Window(columns.start, rows.start, values.shape[1], values.shape[0], values.tobytes()))
        else:
            ys, xs = np.indices(values.shape).reshape(2, -1)
            planner.patch(cells=np.column_stack((xs + columns.start, ys + rows.start, values.ravel())).tolist())


class Drive:
    def __init__(self, planner: Planner, floor: Floor, robot: Robot, place: Cell, most_crates: int) -> None:
        self._planner, self._bare, self._robot, self._most_crates = planner, floor, robot, most_crates
        self.floor = floor._replace(cells=floor.cells.copy())  # with the crates
        self.place = self.goal = place
        self.patches = 0
        self._route: list[Cell] = []  # what is left of the last whole plan
        self._may_move = False
        self._crates: deque[Crate] = deque()
        self._landed = 0

    @property
    def is_arriving(self) -> bool:
        return math.dist(self.place, self.goal) <= 2 * self.floor.in_cells(_STRIDE_M)

    def can_stand_on(self, cell: Cell) -> bool:
        """For a cell on which the robot fits when there are no crates."""
        return not any(crate.may_block(cell, self.floor, self._robot) for crate in self._crates)

    def head_for(self, goal: Cell, route: list[Cell]) -> None:
        self.goal, self._route, self._may_move = goal, route, bool(route)

    def tick(self) -> Answer:
        """The robot waits where it is, unless its last answer was a whole plan."""
        stride = self.floor.in_cells(_STRIDE_M)
        if self._may_move and len(self._route) > stride:
            self.place, self._route = self._route[stride - 1], self._route[stride:]
        self._move_crates()
        answer = self._planner.plan(self.place, self.goal, QUICK_MS)
        self._may_move = answer.is_whole
        if answer.is_whole:
            self._route = route_of(answer.result)
        return answer

    def _move_crates(self) -> None:
        crate = self._next_crate()
        if self._crates and (crate is None or len(self._crates) == self._most_crates):
            gone = self._crates.popleft()
            self.floor.cells[gone.area] = self._bare.cells[gone.area]
            for standing in self._crates:  # it may overlap the one that has gone
                self.floor.cells[standing.area] = OCCUPIED
            self._send(gone)
        if crate is not None:
            self._crates.append(crate)
            self._landed += 1
            self.floor.cells[crate.area] = OCCUPIED
            self._send(crate)

    def _next_crate(self) -> Crate | None:
        """None while the robot waits, so that a crate in a door goes again."""
        ahead = self.floor.in_cells(CRATE_AHEAD_M)
        if not self._may_move or len(self._route) <= ahead:
            return None
        crate = Crate(self._route[ahead], self.floor.in_cells(_CRATE_SIDE_M))
        return None if any(crate.may_block(end, self.floor, self._robot) for end in (self.place, self.goal)) else crate

    def _send(self, crate: Crate) -> None:
        crate.send(self._planner, self.floor.cells, as_window=self._landed % 2 == 0)
        self.patches += 1
