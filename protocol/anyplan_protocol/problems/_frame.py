"""Where a map's cells lie in the world."""

import math
from collections.abc import Sequence
from typing import NamedTuple

_DECIMALS = 9  # of a number of cells: 0.3 m is 10 cells of 0.03 m, though the quotient is a little less


class Frame(NamedTuple):
    """A place is measured in cells from the map's corner, so that the centre of cell [0, 0] is at (0.5, 0.5)."""

    resolution: float
    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0

    def in_cells(self, length: float) -> float:
        return round(length / self.resolution, _DECIMALS)

    def place_of(self, point: Sequence[float]) -> tuple[float, float]:
        east, north, cos, sin = point[0] - self.x, point[1] - self.y, math.cos(self.yaw), math.sin(self.yaw)
        return self.in_cells(east * cos + north * sin), self.in_cells(north * cos - east * sin)

    def cell_of(self, point: Sequence[float]) -> tuple[int, int]:
        x, y = self.place_of(point)
        return math.floor(x), math.floor(y)

    def point_at(self, place: Sequence[float]) -> tuple[float, float]:
        x, y, cos, sin = place[0] * self.resolution, place[1] * self.resolution, math.cos(self.yaw), math.sin(self.yaw)
        return self.x + x * cos - y * sin, self.y + x * sin + y * cos


IN_CELLS = Frame(1.0, -0.5, -0.5)  # a cell's centre has the cell's own coordinates
