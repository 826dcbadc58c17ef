"""Additive pattern databases, for any tile costs and goal.

Korf and Felner, "Disjoint Pattern Database Heuristics", Artificial Intelligence, 2002. The tiles
are split into patterns in two ways, by pairs of columns and by pairs of rows. An entry is what its
pattern's tiles must pay beyond their Manhattan distance, at best over all places of the blank.

Each database is a search back from the goal over placements and the region that the blank can
reach. Beyond Manhattan, a step away from home is free, and a step toward it costs twice the tile's
weight. With so few step costs, Dijkstra's algorithm needs no heap: each kind of step has its own
reader on the list of settled states.
"""

from __future__ import annotations

import math

import cython

from anyplan.kernel.memory import Memory
from anyplan.worlds.table import Table

if not cython.compiled:
    from anyplan.kernel.view import lowest_bit


INDEX_BITS = 20  # so a database is 1 MiB: five tiles of 16 cells, or four of 32
MOST_SETTLED = 1_500_000
MOST_LEVEL = 250
FREE_STEPS = 5  # the reader of the steps that cost nothing; those before it are one for each tile
READS_IN_A_PIECE = 256


def split(width: int, height: int, goal: list[int], size: int) -> list[list[int]]:
    """Patterns of tiles whose homes are close: the first half by pairs of columns, the second by pairs of rows."""
    patterns: list[list[int]] = []
    for by_rows in (False, True):
        places = []
        for cell, tile in enumerate(goal):
            along, across = divmod(cell, width)[:: -1 if by_rows else 1]
            places.append((across // 2, -along if across // 2 % 2 else along, across, tile))
        tiles = [tile for _, _, _, tile in sorted(places) if tile]
        patterns += [tiles[first : first + size] for first in range(0, len(tiles), size)]
    return patterns


class PatternDatabases(Table):
    def __init__(self, width: int, height: int, goal: list[int], costs: list[float]) -> None:
        self.width, self.cells, self.goal, self.costs = width, width * height, goal, costs
        self.index_bits = INDEX_BITS
        self.bits = 4 if self.cells <= 16 else 5
        self.patterns = split(width, height, goal, INDEX_BITS // self.bits)
        self.count, self.finished = len(self.patterns), 0
        Table.__init__(self, (self.count + 4 << INDEX_BITS) + 8 * MOST_SETTLED)

    def begin(self) -> None:
        memory = self.memory
        self.entries = memory.octets(self.count << INDEX_BITS)  # 1 + the level, or 0 if it was not reached
        self.extra_h, self.extra_d = memory.reals(256 * self.count), memory.reals(256 * self.count)
        self.pattern_of, self.shift_of = memory.integers(2 * self.cells), memory.integers(2 * self.cells)
        self.sizes, self.homes = memory.integers(self.count), memory.integers(8 * self.count)
        self.members = memory.integers(8 * self.count)  # each pattern's tiles, and then `cells`, which is no tile
        self.weights, self.blank_home = memory.integers(8 * self.count), self.goal.index(0)
        for number, tiles in enumerate(self.patterns):
            self._describe(number, tiles)
        self.closer = memory.integers(self.cells * self.cells)  # by home and cell: the neighbours that are nearer home
        self.beside = memory.integers(self.cells)
        self.squares = memory.integers(self.cells * self.cells)  # by tile and cell: its distance from home, squared
        self.not_first_column = self.not_last_column = 0
        for cell in range(self.cells):
            self._measure(cell, self.goal[cell])
        self.scratch = Memory()
        self.seen, self.settled = self.scratch.integers(1 << INDEX_BITS), self.scratch.words(MOST_SETTLED)
        self.readers = memory.integers(FREE_STEPS + 1)
        self.settled_count = self.cleared = 0
        self.level: int = -1  # between patterns

    def _describe(self, number: int, tiles: list[int]) -> None:
        costs = [self.costs[tile] for tile in tiles]
        # Weights are whole units, rounded down. A power of two keeps every sum exact.
        unit = 1.0 if all(cost % 1 == 0 for cost in costs) else 2.0 ** (math.frexp(max(costs))[1] - 5)
        self.sizes[number] = len(tiles)
        for place in range(8):
            self.members[8 * number + place] = tiles[place] if place < len(tiles) else self.cells
        for place, tile in enumerate(tiles):
            way = 2 * number // self.count * self.cells
            self.pattern_of[way + tile], self.shift_of[way + tile] = number, place * self.bits
            self.homes[8 * number + place] = self.goal.index(tile)
            self.weights[8 * number + place] = int(costs[place] / unit)
        mean = sum(costs) / len(costs)
        for level in range(255):
            self.extra_h[256 * number + level + 1] = 2 * unit * level
            self.extra_d[256 * number + level + 1] = 2 * unit * level / mean

    def _measure(self, cell: int, its_tile: int) -> None:
        self.not_first_column |= (cell % self.width > 0) << cell
        self.not_last_column |= (cell % self.width < self.width - 1) << cell
        for other in range(self.cells):
            across, down = cell % self.width - other % self.width, cell // self.width - other // self.width
            self.squares[its_tile * self.cells + other] = across * across + down * down
            if self._distance(cell, other) == 1:
                self.beside[cell] |= 1 << other
                for home in range(self.cells):
                    if self._distance(other, home) < self._distance(cell, home):
                        self.closer[home * self.cells + cell] |= 1 << other

    def _distance(self, one: int, other: int) -> int:
        return abs(one % self.width - other % self.width) + abs(one // self.width - other // self.width)

    def finish(self) -> None:
        self.scratch.release()
        self.size = self.memory.held

    def build_piece(self) -> bool:
        if self.cleared < self.settled_count and self.level < 0:
            self._clear_some()
        elif self.level < 0:
            self._begin_pattern()
        elif not self._read_some():
            self._end_level()
        return self.finished == self.count

    def _clear_some(self) -> None:
        end = min(self.cleared + 16 * READS_IN_A_PIECE, self.settled_count)
        for index in range(self.cleared, end):
            self.seen[self.settled[index] & 0xFFFFF] = 0
        self.cleared = end

    def _begin_pattern(self) -> None:
        self.level = self.settled_count = self.cleared = 0
        placement = taken = 0
        for place in range(self.sizes[self.finished]):
            placement |= self.homes[8 * self.finished + place] << place * self.bits
            taken |= 1 << self.homes[8 * self.finished + place]
        for reader in range(FREE_STEPS + 1):
            self.readers[reader] = 0
        self._settle(placement, taken, self.blank_home)

    def _read_some(self) -> bool:
        """False if no reader has anything at this level."""
        for reader in range(FREE_STEPS, -1, -1):
            if reader != FREE_STEPS and reader >= self.sizes[self.finished]:
                continue
            level = self.level - (0 if reader == FREE_STEPS else self.weights[8 * self.finished + reader])
            first = index = self.readers[reader]
            while index < min(self.settled_count, first + READS_IN_A_PIECE) and self._level_of(index) <= level:
                self._step_from(self.settled[index], reader)
                index += 1
            self.readers[reader] = index
            if index > first:
                return self.settled_count < MOST_SETTLED
        return False

    def _level_of(self, index: int) -> int:
        return self.settled[index] >> INDEX_BITS & 0xFF

    def _end_level(self) -> None:
        unread = False
        for reader in range(self.sizes[self.finished]):
            unread = unread or self.readers[reader] < self.settled_count
        if unread and self.level < MOST_LEVEL and self.settled_count < MOST_SETTLED:
            self.level += 1
            return
        number = self.finished  # whatever was not reached is at this level or beyond
        self.extra_h[256 * number] = self.extra_h[256 * number + self.level + 1]
        self.extra_d[256 * number] = self.extra_d[256 * number + self.level + 1]
        self.finished, self.level = number + 1, -1

    def _step_from(self, state: int, reader: int) -> None:
        placement, region, mask, taken = state & 0xFFFFF, state >> 32, (1 << self.bits) - 1, 0
        size = self.sizes[self.finished]
        for place in range(size):
            taken |= 1 << (placement >> place * self.bits & mask)
        for place in range(0 if reader == FREE_STEPS else reader, size if reader == FREE_STEPS else reader + 1):
            cell = placement >> place * self.bits & mask
            closer = self.closer[self.homes[8 * self.finished + place] * self.cells + cell]
            targets = region & (self.beside[cell] ^ closer if reader == FREE_STEPS else closer)
            while targets:
                target = lowest_bit(targets)
                targets &= targets - 1
                moved = placement ^ (cell ^ target) << place * self.bits
                if not self.seen[moved] >> cell & 1:
                    self._settle(moved, taken ^ 1 << cell ^ 1 << target, cell)

    def _settle(self, placement: int, taken: int, blank: int) -> None:
        if self.settled_count == MOST_SETTLED:
            return
        free, region, before = ((1 << self.cells) - 1) ^ taken, 1 << blank, 0
        while region != before:
            before = region
            sideways = (region & self.not_last_column) << 1 | (region & self.not_first_column) >> 1
            region |= (sideways | region << self.width | region >> self.width) & free
        if self.seen[placement] == 0:
            self.entries[self.finished << INDEX_BITS | placement] = self.level + 1
        self.seen[placement] |= region
        self.settled[self.settled_count] = region << 32 | self.level << INDEX_BITS | placement
        self.settled_count += 1
