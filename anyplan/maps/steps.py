"""The eight steps on a grid, and what they cost."""

from __future__ import annotations

import math
from functools import lru_cache

import cython

from anyplan_protocol.problems import _cell_values

if not cython.compiled:
    from collections.abc import Callable

    from anyplan.kernel.memory import Array

# Straight directions first. Flipping the lowest bit of a direction reverses it.
DX = [1, -1, 0, 0, 1, -1, 1, -1]
DY = [0, 0, 1, -1, 1, -1, -1, 1]
# A cell below TOO_NEAR can be entered. One of that value is no wall, but the robot does not fit there.
TOO_NEAR, WALL = _cell_values.BLOCKED, _cell_values.OCCUPIED
DEAREST = _cell_values.DEAREST
ROOT_TWO, INFINITY = math.sqrt(2), math.inf
GRAINS_IN_ONE = 2.0**36  # costs that are whole numbers of grains have exact sums up to 2¹⁷, so equal paths tie
DIAGONAL = math.floor(ROOT_TWO * GRAINS_IN_ONE) / GRAINS_IN_ONE


class Prices:
    # What a search adds up for a step into a cell of each value. It is infinite if the cell cannot be entered.
    straight: Array[float]
    diagonal: Array[float]
    if not cython.compiled:  # these are in the .pxd. They price a cell that is too near as the dearest
        of_step: Callable[[int, int], float]  # from those tables, for a direction and a value
        of_cell: Callable[[int, int], float]  # the true cost of a length of 1 in a cell, for its value and its row

    def __init__(self, cost: str, terrain_weight: float) -> None:
        self.weight, self.life = terrain_weight if cost == "terrain" else 0.0, cost == "life"
        self._tabulate()

    def _tabulate(self) -> None:
        for value in range(256):
            if value >= TOO_NEAR:
                self.straight[value] = self.diagonal[value] = INFINITY
            elif self.weight == 0:
                self.straight[value], self.diagonal[value] = 1, DIAGONAL
            else:
                factor = 1 + self.weight * value / DEAREST
                self.straight[value], self.diagonal[value] = rounded_down(factor), rounded_down(ROOT_TWO * factor)


prices_for = lru_cache(maxsize=16)(Prices)  # they never change, and few kinds of robot ask at one time


def rounded_down(cost: float) -> float:
    """Rounding down keeps every bound true. A large cost is a whole number of grains already."""
    return cost if cost > 1 << 17 else cython.cast(cython.longlong, cost * GRAINS_IN_ONE) / GRAINS_IN_ONE
