"""A grid problem's places and distances, in cells. It also words errors in the units that the problem was sent in."""

from __future__ import annotations

import math
from collections.abc import Sequence

import cython
from msgspec import Struct

from anyplan.worlds.cell_map import CellMap
from anyplan_protocol._errors import bad_problem
from anyplan_protocol.problems import Grid
from anyplan_protocol.problems._frame import IN_CELLS
from anyplan_protocol.problems._problem import Cell, Point, check_inside


class Robot(Struct, frozen=True, gc=False):
    """All that decides how a map looks to a robot. The distances are in cells."""

    radius: float
    clearance: float
    unknown_is_free: bool
    minds_only_walls: bool = False  # it keeps no distance from cells of 253, though it cannot enter them


class Query:
    def __init__(self, problem: Grid, world: CellMap) -> None:
        self.problem, self.world, self.width, self.height = problem, world, world.width, world.height
        self.in_metres = problem.units != "cells"
        if self.in_metres and world.frame is None:
            raise bad_problem(f"units {problem.units!r} needs a map that has a resolution")
        self.frame = world.frame if self.in_metres and world.frame else IN_CELLS
        self.robot = Robot(self.length(problem.radius), self.length(problem.clearance), problem.unknown == "free")
        self.wants_path = self.in_metres if problem.path is None else problem.path
        self.start = self.cell_of("start", problem.start)

    def length(self, given: float) -> float:
        return self.frame.in_cells(given) if self.in_metres and given else given

    def cell_of(self, name: str, point: Point) -> Cell:
        """Raises InputError if the point is off the map."""
        x, y = self.frame.cell_of(point) if self.in_metres else point
        if 0 <= x < self.width and 0 <= y < self.height:
            column, row = cython.cast(cython.int, x), cython.cast(cython.int, y)
            if column == x and row == y:
                return column, row
        if self.in_metres:
            raise bad_problem(f"{name} {self.show(point)} is off the map, which has the corners {self._corners()}")
        cell = int(point[0]), int(point[1])
        if cell == point:
            check_inside(cell, self.width, self.height, name)
        at = int(cell[0] == point[0])
        remedy = "; for a point in metres, give units 'metres'"
        raise bad_problem(f"{name}[{at}] must be an integer, not {point[at]!r}{remedy}")

    def _corners(self) -> str:
        """Two opposite corners describe a map only if it is not turned."""
        width, height = self.width, self.height
        places = [(0, 0), (width, 0), (width, height), (0, height)]
        decimals = max(0, math.ceil(-math.log10(self.frame.resolution))) + 2  # a hundredth of a cell
        points = map(self.frame.point_at, places if self.frame.yaw else places[::2])
        *others, last = (self.show([round(value, decimals) + 0.0 for value in point]) for point in points)
        return f"{', '.join(others)} and {last}"

    def show(self, value: float | Sequence[float]) -> str:
        text = f"[{value[0]:.12g}, {value[1]:.12g}]" if isinstance(value, Sequence) else f"{value:g}"
        return f"{text} m" if self.in_metres else text
