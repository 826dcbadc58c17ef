"""Which free cells of a map are joined. With no cutting of corners, 8-way joins no more than 4-way does.

Each row is a list of runs of free cells, and runs that touch are merged by union-find.
"""

from __future__ import annotations

import cython

from anyplan.kernel.view import View
from anyplan.worlds.table import Table
from anyplan_protocol.problems import _map

if not cython.compiled:
    from anyplan.kernel.memory import Array

BLOCKED = _map.BLOCKED
COUNTING, JOINING, FLATTENING, DONE = 0, 1, 2, 3


class Regions(Table):
    parents: Array[int]

    def __init__(self, raster: _map.Raster) -> None:
        self.cells, self.width, self.height = View(raster.cells), raster.width, raster.height
        Table.__init__(self, 4 * (self.width + 2) * self.height + (1 << 18))
        self.phase, self.y = COUNTING, 0

    def begin(self) -> None:
        self.first_run = self.memory.integers(self.height + 1)

    def finish(self) -> None:
        self.size = self.memory.held

    def is_complete(self) -> bool:
        return self.phase == DONE

    def region(self, x: int, y: int) -> int:
        """Of a free cell."""
        low, high = self.first_run[y], self.first_run[y + 1] - 1
        while low < high:
            middle = (low + high + 1) // 2
            if self.spans[middle] & 0xFFFF <= x:
                low = middle
            else:
                high = middle - 1
        return self.parents[low]

    def build_piece(self) -> bool:
        """One row."""
        y = self.y
        if self.phase == COUNTING:
            self.first_run[y + 1] = self.first_run[y] + self._count_runs(y)
        elif self.phase == JOINING:
            self._join_runs(y)
        else:
            for run in range(self.first_run[y], self.first_run[y + 1]):  # a parent is always an earlier run
                self.parents[run] = self.parents[self.parents[run]]
        self.y += 1
        if self.y == self.height:
            if self.phase == COUNTING:
                self.spans = self.memory.try_integers(self.first_run[self.height])
                self.parents = self.memory.try_integers(self.first_run[self.height])
            self.phase, self.y = self.phase + 1, 0
        return self.phase == DONE or self.memory.failed

    def _count_runs(self, y: int) -> int:
        cells, first, blocked = self.cells.octets, y * self.width, BLOCKED
        count = 1 if cells[first] < blocked else 0
        for x in range(first + 1, first + self.width):
            count += (cells[x] < blocked) & (cells[x - 1] >= blocked)
        return count

    def _join_runs(self, y: int) -> None:
        cells, first, x = self.cells.octets, y * self.width, 0
        above, above_end = self.first_run[max(y - 1, 0)], self.first_run[y]
        for run in range(self.first_run[y], self.first_run[y + 1]):
            while cells[first + x] >= BLOCKED:
                x += 1
            left = x
            while x < self.width and cells[first + x] < BLOCKED:
                x += 1
            self.spans[run], self.parents[run] = (x - 1) << 16 | left, run
            while above < above_end and self.spans[above] & 0xFFFF < x:
                if self.spans[above] >> 16 >= left:
                    one, other = self._root(above), self._root(run)
                    self.parents[max(one, other)] = min(one, other)
                if self.spans[above] >> 16 >= x:
                    break  # it may touch the next run too
                above += 1

    def _root(self, run: int) -> int:
        while self.parents[run] != run:
            self.parents[run] = self.parents[self.parents[run]]
            run = self.parents[run]
        return run
