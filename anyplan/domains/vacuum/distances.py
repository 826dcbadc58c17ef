"""True distances to each dirt, from every cell: a breadth-first search for each, in short pieces.

A field holds 1 + each distance. It has a border of walls, so that the inner loop has no bounds check and no branch.
"""

from __future__ import annotations

import cython

from anyplan.kernel.view import View
from anyplan_protocol.problems import _map

if not cython.compiled:
    from anyplan.kernel.memory import Memory


BLOCKED = _map.BLOCKED
CELLS_IN_A_PIECE = 4096


class Distances:
    """A place is a cell's index in a field."""

    def __init__(self, raster: _map.Raster, memory: Memory, sources: list[tuple[int, int]]) -> None:
        self.raster, self.memory = raster, memory
        self.cells, self.width, self.height = View(raster.cells), raster.width, raster.height
        self.stride, self.count = self.width + 1, len(sources)
        self.area = self.stride * (self.height + 2)
        self.fields, self.queue = self.memory.integers(self.count * self.area), self.memory.integers(self.area + 1)
        self.unreached = self.memory.octets(self.area)  # 1 for a free cell that the present search has yet to reach
        self.sources = self.memory.integers(self.count)
        for index, (x, y) in enumerate(sources):
            self.sources[index] = self.place(x, y)
        self.done = self.rows_drawn = self.head = self.tail = self.depth = self.layer_end = 0

    def place(self, x: int, y: int) -> int:
        return (y + 1) * self.stride + x

    def to(self, source: int, place: int) -> int:
        """Negative at a wall, or where there is no way."""
        return self.fields[source * self.area + place] - 1

    def toward(self, source: int, place: int) -> int:
        """The next place on one shortest path."""
        nearer = self.to(source, place) - 1
        for side in range(3):
            if self.to(source, self.beside(place, side)) == nearer:
                return self.beside(place, side)
        return self.beside(place, 3)

    def beside(self, place: int, side: int) -> int:
        return place + (1 if side < 2 else self.stride) * (1 - 2 * (side & 1))

    def build_piece(self) -> bool:
        if self.done == self.count:
            return True
        if self.rows_drawn < self.height:
            self._draw_rows()
        elif self.head < self.tail:
            self._spread()
        else:
            self.done, self.rows_drawn = self.done + 1, 0
        return False

    def _draw_rows(self) -> None:
        unreached, cells, width, stride, blocked = self.unreached, self.cells.octets, self.width, self.stride, BLOCKED
        end = min(self.rows_drawn + 16 * CELLS_IN_A_PIECE // stride + 1, self.height)
        for row in range(self.rows_drawn, end):
            for x in range(width):
                unreached[(row + 1) * stride + x] = cells[row * width + x] < blocked
        self.rows_drawn = end
        if end == self.height:
            self.queue[0], self.head, self.tail = self.sources[self.done], 0, 1
            self.depth = self.layer_end = unreached[self.queue[0]] = 0

    def _spread(self) -> None:
        field, queue, unreached = cython.address(self.fields[self.done * self.area]), self.queue, self.unreached
        head, tail, stride, depth, layer_end = self.head, self.tail, self.stride, self.depth, self.layer_end
        end = head + CELLS_IN_A_PIECE
        while head < min(tail, end):
            if head == layer_end:
                depth, layer_end = depth + 1, tail
            place = queue[head]
            field[place] = depth
            head += 1
            for side in range(4):
                beside = place + (1 if side < 2 else stride) * (1 - 2 * (side & 1))
                is_new = unreached[beside]
                unreached[beside], queue[tail] = 0, beside
                tail += is_new
        self.head, self.tail, self.depth, self.layer_end = head, tail, depth, layer_end
