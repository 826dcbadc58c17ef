"""A map's free cells, and a breadth-first flood of them in short pieces."""

from __future__ import annotations

import cython

from anyplan.kernel.view import View
from anyplan_protocol.problems import _map

if not cython.compiled:
    from anyplan.kernel.memory import Memory

BLOCKED = _map.BLOCKED
CELLS_IN_A_PIECE = 2048


class Flood:
    def __init__(self, raster: _map.Raster, memory: Memory) -> None:
        self.raster, self.memory = raster, memory
        self.cells, self.width, self.height = View(raster.cells), raster.width, raster.height
        self.size = 8 * self.width * self.height  # in bytes, once it has begun
        self.head = self.tail = 0

    def is_free(self, x: int, y: int) -> bool:
        return 0 <= x < self.width and 0 <= y < self.height and self.cells.octets[y * self.width + x] < BLOCKED

    def begin(self, x: int, y: int) -> None:
        self.marks = self.memory.integers(self.width * self.height)  # 1 + the distance, or 0
        self.queue = self.memory.integers(self.width * self.height)
        self._reach(x, y, 1)

    def spread(self) -> bool:
        """One piece. False once there is nowhere left to go."""
        for _ in range(CELLS_IN_A_PIECE):
            if self.head == self.tail:
                return False
            x, y = self.queue[self.head] & 0xFFFF, self.queue[self.head] >> 16
            self.head += 1
            mark = self.marks[y * self.width + x] + 1
            self._reach(x + 1, y, mark)
            self._reach(x - 1, y, mark)
            self._reach(x, y + 1, mark)
            self._reach(x, y - 1, mark)
        return True

    def distance(self, x: int, y: int) -> int:
        """In 4-way steps, or -1 if the flood has not come this far."""
        return self.marks[y * self.width + x] - 1

    def _reach(self, x: int, y: int, mark: int) -> None:
        if self.is_free(x, y) and self.marks[y * self.width + x] == 0:
            self.marks[y * self.width + x] = mark
            self.queue[self.tail] = y << 16 | x
            self.tail += 1
