"""The floors that robots cross: generated from a seed, or read from a file. Lengths here are in metres."""

import random
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from anyplan_protocol.formats import read_map, read_ros_map
from anyplan_protocol.formats._maps import ROS_SUFFIXES
from anyplan_protocol.problems import Map
from anyplan_protocol.problems._cell_values import OCCUPIED
from anyplan_protocol.problems._problem import Cell

Cells: TypeAlias = NDArray[np.uint8]  # costmap values, indexed [y, x]
_WALL = 0.15  # its thickness


class Floor(NamedTuple):
    name: str
    cells: Cells
    resolution: float
    origin: tuple[float, float, float] | None = None  # only for points that the user gives

    def as_map(self) -> Map:
        height, width = self.cells.shape
        return Map(width=width, height=height, cells=self.cells.tobytes(), resolution=self.resolution)

    def as_placed_map(self) -> Map:
        return replace(self.as_map(), origin=self.origin)

    def centre_of(self, cell: Cell) -> tuple[float, float]:
        return (cell[0] + 0.5) * self.resolution, (cell[1] + 0.5) * self.resolution

    def in_cells(self, metres: float) -> int:
        """At least 1."""
        return max(1, round(metres / self.resolution))


def read_floor(path: str, resolution: float) -> Floor:
    """`resolution` is for a file that does not give its own."""
    if Path(path).suffix.lower() in ROS_SUFFIXES:
        ros = read_ros_map(path)
        return Floor(path, ros.map.to_array(), ros.resolution, ros.origin)
    map = read_map(path)
    return Floor(path, map.to_array(), map.resolution or resolution, map.origin)


def generate_floor(name: str, seed: int) -> Floor:
    width, height, resolution, furnish = _DESIGNS[name]
    floor = Floor(
        name, np.full((round(height / resolution), round(width / resolution)), OCCUPIED, np.uint8), resolution
    )
    _fill(floor, _WALL, _WALL, width - 2 * _WALL, height - 2 * _WALL, value=0)
    furnish(floor, width, height, random.Random(seed))
    return floor


def _fill(floor: Floor, x: float, y: float, width: float, height: float, value: int = OCCUPIED) -> None:
    left, top, right, bottom = (max(0, round(edge / floor.resolution)) for edge in (x, y, x + width, y + height))
    floor.cells[top:bottom, left:right] = value


def _scatter(floor: Floor, width: float, height: float, draw: random.Random, count: int, side: float) -> None:
    for _ in range(count):
        across, along = side * draw.uniform(0.6, 1.2), side * draw.uniform(0.6, 1.2)
        _fill(floor, draw.uniform(0, width - across), draw.uniform(0, height - along), across, along)


def _depot(floor: Floor, width: float, height: float, draw: random.Random) -> None:
    """An open hall with pillars and pallets."""
    for x in range(5, int(width), 5):
        for y in range(5, int(height), 5):
            _fill(floor, x, y, 0.3, 0.3)
    _scatter(floor, width, height, draw, count=36, side=1.2)


def _warehouse(floor: Floor, width: float, height: float, draw: random.Random) -> None:
    """Rows of racks. Each row has its gaps in other places, so few routes are straight."""
    for y in np.arange(5.0, height - 4, 3.4):
        x = draw.choice((0.0, 2.5))
        while x < width - 5:
            length = min(draw.uniform(7, 16), width - 2.5 - x)
            _fill(floor, x, float(y), length, 1.1)
            x += length + draw.uniform(1.8, 2.6)
    _scatter(floor, width, height, draw, count=30, side=0.9)


def _office(floor: Floor, width: float, height: float, draw: random.Random) -> None:
    """Rooms on both sides of two corridors, which a hall at one end joins. Each room has a door and a desk."""
    hall, corridor, door = 3.0, 2.0, 1.0
    depth = (height / 2 - corridor) / 2
    for row in range(4):
        top = row * depth + (row + 1) // 2 * corridor
        front = top + depth - _WALL if row % 2 == 0 else top
        partitions = [hall]
        while partitions[-1] < width - 9:
            partitions.append(partitions[-1] + draw.uniform(3.5, 6))
        for left, right in pairwise([*partitions, width]):
            _fill(floor, left, top, right - left, depth)
            _fill(floor, left + _WALL, top + _WALL, right - left - 2 * _WALL, depth - 2 * _WALL, value=0)
            _fill(floor, draw.uniform(left + 0.4, right - 0.4 - door), front, door, _WALL, value=0)
            _fill(floor, draw.uniform(left, right - 1.6), top + depth / 2 - 0.4, 1.6, 0.8)


# The width, the height, the resolution, and what is put inside the outer wall.
_DESIGNS: dict[str, tuple[float, float, float, Callable[[Floor, float, float, random.Random], None]]] = {
    "depot": (30, 15, 0.05, _depot),
    "office": (45, 24, 0.05, _office),
    "warehouse": (33, 51, 0.03, _warehouse),
}
