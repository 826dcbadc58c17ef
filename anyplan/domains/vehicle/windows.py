"""Copies of the map round the places that a search visits, in which all that a move touches is at a fixed distance.

A window is a square of the map with a border as wide as a move can reach. After its values it has, for each cell, how
many cells in a row from there on are free of walls. So one look checks a whole row of a footprint. A search first
checks the area that all of a heading's moves cover together. In open space it is clear, and no move needs a check.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from collections.abc import Callable

    from anyplan.domains.vehicle.motions.lattice import Lattice
    from anyplan.kernel.memory import Array, Memory
    from anyplan.maps.layer import Layer
    from anyplan.maps.steps import WALL


class Windows:
    if not cython.compiled:  # it is in the .pxd
        centre: Callable[[int, int], Array[int]]  # a cell of the map, in its window. NULL if memory has run out

    def __init__(self, layer: Layer, lattice: Lattice, has_body: bool, memory: Memory) -> None:
        self.layer, self.memory, self.counts_free_cells, self.count = layer, memory, has_body, 0
        self.shift, self.reach, self.stride = lattice.core_shift, lattice.reach, lattice.stride
        self.mask, self.across = (1 << self.shift) - 1, (self.layer.width >> self.shift) + 1
        self.table = cython.cast(
            cython.pp_uchar, self.memory.words(self.across * ((self.layer.height >> self.shift) + 1))
        )

    def _make(self, column: int, row: int) -> Array[int]:
        area, left = self.stride * self.stride, (column << self.shift) - self.reach
        top = (row << self.shift) - self.reach
        window = cython.cast(cython.p_uchar, self.memory.keep(area * (1 + self.counts_free_cells)))
        if window == cython.NULL:
            return window  # type: ignore[no-any-return]
        for y in range(self.stride):
            values, x = cython.address(window[y * self.stride]), 0
            while x < self.stride:
                piece, sector = min(self.stride - x, 64 - ((left + x) & 63)), self.layer.sector(left + x, top + y)
                source = cython.address(sector.values[((top + y) & 63) << 6 | (left + x) & 63])
                for index in range(piece):
                    values[x + index] = source[index]
                x += piece
            run = 0
            for x in range(self.stride - 1 if self.counts_free_cells else -1, -1, -1):
                run = min(run + 1, 255) if values[x] < WALL else 0
                values[area + x] = run
        self.table[row * self.across + column] = window
        self.count += 1
        return window  # type: ignore[no-any-return]
