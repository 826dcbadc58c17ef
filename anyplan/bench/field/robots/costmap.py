"""A floor as a round robot sees it. It shares no code with the planner, so it can judge the planner's answers."""

import math
import random
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from anyplan.bench.field.answers import false_answer
from anyplan.bench.field.robots.floors import Cells, Floor
from anyplan_protocol import InputError
from anyplan_protocol.problems._cell_values import BLOCKED, DEAREST
from anyplan_protocol.problems._problem import Cell

TERRAIN_WEIGHT = 2.0


class Robot(NamedTuple):
    radius: float  # in metres
    clearance: float


class Costmap:
    def __init__(self, floor: Floor, robot: Robot) -> None:
        self.floor = floor
        radius, clearance = (round(metres / floor.resolution, 9) for metres in robot)
        self.values = _inflated(floor.cells, radius, clearance)
        self.prices = floor.resolution * (1 + TERRAIN_WEIGHT * self.values / DEAREST)  # of a straight step into a cell
        self._free = np.flatnonzero(self.values < BLOCKED)

    def draw_free_cell(self, draw: random.Random) -> Cell:
        if not len(self._free):
            raise InputError("bad_problem", f"{self.floor.name} has no cell on which a robot of this radius fits")
        y, x = divmod(int(self._free[draw.randrange(len(self._free))]), self.values.shape[1])
        return x, y

    def cost_of(self, start: Cell, plan: Sequence[Sequence[int]]) -> float:
        (height, width), cost = self.values.shape, 0.0
        cells: list[Sequence[int]] = [start, *plan]
        for (x, y), (next_x, next_y) in pairwise(cells):
            is_step = max(abs(next_x - x), abs(next_y - y)) == 1 and 0 <= next_x < width and 0 <= next_y < height
            if not is_step or self.values[(next_y, y, next_y), (next_x, next_x, x)].max() >= BLOCKED:
                raise false_answer(f"on {self.floor.name}, no step leads from {[x, y]} to {[next_x, next_y]}")
            cost += math.hypot(next_x - x, next_y - y) * self.prices[next_y, next_x]
        return float(cost)


def _inflated(cells: Cells, radius: float, clearance: float) -> Cells:
    span = min(int(radius + clearance), max(cells.shape))
    squares = np.where(cells >= BLOCKED, 0, 1 << 30).astype(np.int32)  # of the distance to the nearest blocked cell
    for lines in (squares, squares.T):
        before = lines.copy(order="K")
        for shift in range(1, span + 1):
            np.minimum(lines[shift:], before[:-shift] + shift**2, out=lines[shift:])
            np.minimum(lines[:-shift], before[shift:] + shift**2, out=lines[:-shift])
    distances, values = np.sqrt(squares), cells.copy()
    near = (radius < distances) & (distances < radius + clearance)
    values[near] = np.maximum(cells[near], np.floor(DEAREST * (1 - (distances[near] - radius) / clearance)))
    values[distances <= radius] = BLOCKED
    return values
