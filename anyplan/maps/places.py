"""Some cells, such as a problem's goals, in a form that can be read without the GIL."""

from __future__ import annotations

import cython

if not cython.compiled:
    from collections.abc import Callable

    from anyplan.kernel.memory import Memory


class Places:
    if not cython.compiled:
        in_the_open: Callable[[int, int, int], float]  # in the .pxd: the cost of going so far across and down
        to_one: Callable[[int, int, int, int], float]  # in the .pxd: the cost to one place, on an empty map

    def __init__(self, cells: list[tuple[int, int]], memory: Memory) -> None:
        self.memory, self.count = memory, len(cells)
        self.xs, self.ys = self.memory.integers(self.count), self.memory.integers(self.count)
        self.left, self.top = self.right, self.bottom = cells[0] if cells else (0, 0)
        for index in range(self.count):
            self.xs[index], self.ys[index] = cells[index]
            self.left, self.right = min(self.left, self.xs[index]), max(self.right, self.xs[index])
            self.top, self.bottom = min(self.top, self.ys[index]), max(self.bottom, self.ys[index])

    def index_of(self, x: int, y: int) -> int:
        """-1 if the cell is not one of them."""
        for index in range(self.count):
            if self.xs[index] == x and self.ys[index] == y:
                return index
        return -1

    def to_box(self, x: int, y: int, directions: int) -> float:
        """The cost from a cell to the rectangle that holds them all, on an empty map."""
        return self.in_the_open(
            max(self.left - x, x - self.right, 0), max(self.top - y, y - self.bottom, 0), directions
        )
