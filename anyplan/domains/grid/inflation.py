"""A map as a round robot sees it: each cell within its radius of a blocked cell is blocked too.

One sweep goes down the map and one up. In each, a column knows how many rows ago it had a blocked
cell, which says how far to each side that cell blocks this row. So the time does not depend on the radius.
"""

from __future__ import annotations

import math
import time

import cython

from anyplan.kernel.view import View
from anyplan.worlds.cell_map import CellMap
from anyplan.worlds.table import Table
from anyplan_protocol._steps import blank_buffer
from anyplan_protocol.problems import _map

if not cython.compiled:
    from anyplan.domains.domain import Domain
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

BLOCKED, OCCUPIED = _map.BLOCKED, _map.OCCUPIED
_PIECE = 0.0002
_BEYOND_ANY_MAP = 1e5


def most_square(distance: float) -> int:
    """The largest dx² + dy² that is within the distance. Squaring alone would miss that √2 reaches a corner."""
    square = round(min(distance, _BEYOND_ANY_MAP) ** 2)
    return square if math.sqrt(square) <= distance else square - 1


def inflate(raster: CellMap, radius: float, domain: Domain, resources: Resources) -> Steps[CellMap]:
    """For a kept map it is made once, and shared."""
    square = most_square(radius)
    shared = resources.table_for(raster, Inflation, square, is_needed=True)
    table = shared or Inflation(raster, square)
    domain.python_bytes += 0 if shared else table.size
    while not table.ready:
        yield
        table.build(_PIECE)
        if table.busy:
            time.sleep(_PIECE)  # another thread is at it, and needs the GIL between its pieces
    if table.raster is None:
        raise MemoryError("no room to inflate the map")
    table.raster.is_kept = shared is not None
    return table.raster


class Inflation(Table):
    def __init__(self, raster: CellMap, square: int) -> None:
        Table.__init__(self, len(raster.cells))
        self.source, self.width, self.height = View(raster.cells), raster.width, raster.height
        self.square, self.rows_done = square, 0
        self.raster: CellMap | None = None

    def begin(self) -> None:
        self.buffer = blank_buffer(self.size)
        self.cells = View(self.buffer)
        self.inflated = self.cells.writable()
        self.reach = self.memory.integers(2 * self.height + 1)
        self.rows_since = self.memory.integers(self.width)
        self._tabulate_reach()

    def finish(self) -> None:
        self.raster = CellMap(self.width, self.height, self.buffer)
        self.memory.release()

    def build_piece(self) -> bool:
        """One row."""
        if self.rows_done % self.height == 0:
            for x in range(self.width):
                self.rows_since[x] = self.height
        if self.rows_done < self.height:
            source, inflated = self.source.octets, self.inflated
            for at in range(self.rows_done * self.width, (self.rows_done + 1) * self.width):
                inflated[at] = source[at]
        self._sweep_row(min(self.rows_done, 2 * self.height - 1 - self.rows_done))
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
        source, inflated, first = self.source.octets, self.inflated, y * self.width
        rows_since, reach, left, right = self.rows_since, self.reach, 0, 0
        for x in range(self.width):
            rows_since[x] = 0 if source[first + x] >= BLOCKED else rows_since[x] + 1
            right = max(right - 1, reach[rows_since[x]])
            if right > 0:
                inflated[first + x] = OCCUPIED
        for x in range(self.width - 1, -1, -1):
            left = max(left - 1, reach[rows_since[x]])
            if left > 0:
                inflated[first + x] = OCCUPIED
