"""Finds a goal that is walled into a small pocket, with no table, and in a time that no map makes longer."""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.kernel.bits import across_edge, bit_of, component_with
    from anyplan.kernel.memory import Array
    from anyplan.maps.layer import Layer
    from anyplan.maps.steps import DX, DY

REACH = 5  # squares of 8 × 8 cells, to each side of the goal's
SIDE = 2 * REACH + 1


class Pockets:
    reached: Array[int]

    def __init__(self, layer: Layer, start_x: int, start_y: int) -> None:
        self.layer, self.start_x, self.start_y = layer, start_x, start_y

    def is_shut_in(self, x: int, y: int) -> bool:
        """Floods a window round a goal, depth first, so that in the open it soon gets out."""
        self.left, self.top = (x & ~7) - 8 * REACH, (y & ~7) - 8 * REACH
        for at in range(SIDE * SIDE):
            self.reached[at] = 0
        return not (self._gets_out(REACH, REACH, bit_of(x, y)) or self.layer.memory.failed)

    def _gets_out(self, column: int, row: int, cells: int) -> bool:
        x, y, at = self.left + 8 * column, self.top + 8 * row, row * SIDE + column
        cells &= self.layer.free_cells(x, y) if cells else 0
        while cells & ~self.reached[at]:
            component = component_with(cells & ~self.reached[at], self.layer.free_cells(x, y))
            self.reached[at] |= component
            if min(column, row) == 0 or max(column, row) == SIDE - 1:
                return True
            if self.start_x & ~7 == x and self.start_y & ~7 == y and component & bit_of(self.start_x, self.start_y):
                return True
            for direction in range(4):
                if self._gets_out(column + DX[direction], row + DY[direction], across_edge(component, direction)):
                    return True
        return False
