"""Finds a goal that is walled into a small pocket, with no table, and in a time that no map makes longer."""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.domains.grid.rules import DX, DY, GridPaths
    from anyplan.kernel.memory import Memory

REACH = 32
SIDE = 2 * REACH + 1


class Pockets:
    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self.marks, self.stack = self.memory.integers(SIDE * SIDE), self.memory.integers(SIDE * SIDE)

    def is_shut_in(self, grid: GridPaths, goal: int) -> bool:
        """Floods a window round the goal with this index, depth first, so that in the open it soon gets out."""
        left, top = grid.goal_xs[goal] - REACH, grid.goal_ys[goal] - REACH
        self.stack[0], size = REACH * SIDE + REACH, 1
        self.marks[self.stack[0]] = goal + 1
        while size:
            size -= 1
            at = self.stack[size]
            x, y = at % SIDE, at // SIDE
            if min(x, y) == 0 or max(x, y) == SIDE - 1 or (left + x == grid.start_x and top + y == grid.start_y):
                return False
            for direction in range(4):
                beside = at + DX[direction] + DY[direction] * SIDE
                if self.marks[beside] <= goal and grid._is_free(left + x + DX[direction], top + y + DY[direction]):
                    self.marks[beside], self.stack[size] = goal + 1, beside
                    size += 1
        return True
