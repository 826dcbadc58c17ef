"""The cells nearest to some others, among those that can be entered or among those that can be reached."""

from __future__ import annotations

import cython

from anyplan.maps.margins import most_square

if not cython.compiled:
    from anyplan.kernel.view import lowest_bit
    from anyplan.maps.abstract_search import AbstractSearch
    from anyplan.maps.layer import Layer
    from anyplan_protocol._steps import Steps

_SQUARES_IN_A_PIECE = 16


class Nearest:
    def __init__(self, layer: Layer, within: float, flood: AbstractSearch | None = None) -> None:
        """With a `flood`, only the cells that it reaches count."""
        self.layer, self.flood = layer, flood
        self.square = most_square(within)  # of the distance to `cells`, once there are some
        self.cells: dict[tuple[int, int], None] = {}  # all that are equally near, so that a plan can take the cheapest

    def look_round(self, centres: list[tuple[int, int]]) -> Steps[None]:
        steps = 0
        while self.flood is not None and not self.flood.is_over:
            self.flood.step()
            if (steps := steps + 1) % _SQUARES_IN_A_PIECE == 0:
                yield
        for x, y in centres:
            for ring in range(0, max(x, y, self.layer.width - x, self.layer.height - y) + 8, 8):
                if max(ring - 7, 0) ** 2 > self.square:
                    break
                for top in range(max((y & ~7) - ring, 0), min((y & ~7) + ring + 1, self.layer.height), 8):
                    step = 8 if abs(top - (y & ~7)) == ring else 2 * ring
                    for left in range((x & ~7) - ring, (x & ~7) + ring + 1, step):
                        self._look_in(left, top, x, y)
                        if (steps := steps + 1) % _SQUARES_IN_A_PIECE == 0:
                            yield
        if self.layer.memory.failed:
            raise MemoryError("no room to look for the nearest cell")

    def _look_in(self, left: int, top: int, x: int, y: int) -> None:
        if not 0 <= left < self.layer.width:
            return
        cells = self.layer.free_cells(left, top) if self.flood is None else self.flood.cells_reached(left, top)
        while cells:
            bit = lowest_bit(cells)
            cells &= cells - 1
            across, down = left + (bit & 7) - x, top + (bit >> 3) - y
            if across * across + down * down < self.square:
                self.square, self.cells = across * across + down * down, {}
            if across * across + down * down == self.square:
                self.cells[x + across, y + down] = None
