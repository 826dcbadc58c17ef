"""Applies a radius that is too wide to apply a sector at a time. It inflates the whole of one version of a map.

One sweep goes down the map and one up. In each, a column knows how many rows ago it had a blocked
cell, which says how far to each side that cell blocks this row. So the time does not depend on the radius.
"""

from __future__ import annotations

import cython
from msgspec.structs import replace

from anyplan.kernel.bytemap import ByteMap
from anyplan.kernel.view import View
from anyplan.maps.margins import most_square
from anyplan.worlds.table import Table
from anyplan_protocol._errors import InputError
from anyplan_protocol._limits import LIMITS
from anyplan_protocol._steps import blank_buffer

if not cython.compiled:
    from collections.abc import Callable

    from anyplan.maps.query import Query, Robot
    from anyplan.maps.steps import TOO_NEAR, WALL
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

WIDEST_FOR_SECTORS = LIMITS["clearance_cells"]  # a sector's time grows with the square of this


def inflate(query: Query, resources: Resources, reserve: Callable[[int], None]) -> Steps[tuple[ByteMap, Robot]]:
    """The inflated cells, and what is still to be applied to them."""
    cells, robot = query.world.cells, query.robot
    if robot.clearance:
        reach = f"radius + clearance is {query.show(query.problem.radius + query.problem.clearance)}"
        limit = f"the limit clearance_cells of {WIDEST_FOR_SECTORS}"
        raise InputError("too_large", f"{reach}, which is {robot.radius + robot.clearance:g} cells, past {limit}")
    key = Inflation, robot
    table = yield from resources.built_table(key, lambda: Inflation(cells, robot), reserve, query.world, is_needed=True)
    if table.result is None:
        raise MemoryError("no room to inflate the map")
    return table.result, replace(robot, radius=0.0, unknown_is_free=False)


class Inflation(Table):
    def __init__(self, source: ByteMap, robot: Robot) -> None:
        self.source, self.width, self.height = source, source.width, source.height
        Table.__init__(self, self.width * self.height)
        self.square, self.rows_done, self.unknown_is_free = most_square(robot.radius), 0, robot.unknown_is_free
        self.result: ByteMap | None = None

    def begin(self) -> None:
        self.buffer = blank_buffer(self.size)
        self.cells = View(self.buffer)
        self.inflated = self.cells.writable()
        self.reach = self.memory.integers(2 * self.height + 1)
        self.rows_since = self.memory.integers(self.width)
        self.line = self.memory.octets(self.width)
        self._tabulate_reach()

    def finish(self) -> None:
        self.result = ByteMap(self.width, self.height, self.buffer)
        self.memory.release()

    def build_piece(self) -> bool:
        """One row."""
        if self.rows_done % self.height == 0:
            for x in range(self.width):
                self.rows_since[x] = self.height
        y = min(self.rows_done, 2 * self.height - 1 - self.rows_done)
        self.source.read_row(0, y, self.width, self.line)
        for x in range(self.width):
            self.line[x] = 0 if self.unknown_is_free and self.line[x] > WALL else self.line[x]
            if self.rows_done < self.height:
                self.inflated[y * self.width + x] = self.line[x]
        self._sweep_row(y)
        self.rows_done += 1
        return self.rows_done == 2 * self.height

    def _tabulate_reach(self) -> None:
        """For a blocked cell so many rows away: 1 + the columns that it blocks to each side, or 0."""
        across = self.width
        for down in range(self.height):
            while across >= 0 and across * across + down * down > self.square:
                across -= 1
            self.reach[down] = across + 1

    def _sweep_row(self, y: int) -> None:
        line, inflated, first = self.line, self.inflated, y * self.width
        rows_since, reach, left, right = self.rows_since, self.reach, 0, 0
        for x in range(self.width):
            rows_since[x] = 0 if line[x] >= TOO_NEAR else rows_since[x] + 1
            right = max(right - 1, reach[rows_since[x]])
            if right > 0:
                inflated[first + x] = max(line[x], TOO_NEAR)
        for x in range(self.width - 1, -1, -1):
            left = max(left - 1, reach[rows_since[x]])
            if left > 0:
                inflated[first + x] = max(line[x], TOO_NEAR)
