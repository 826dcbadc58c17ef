"""Sliding tiles under pattern databases, and under linear conflicts until those are built.

h must never overestimate, but d need not, so it is shaped to guide a beam. It counts a tile that is far from home
as more than its distance, because a tile that is left behind is dear to fetch once the others are in place.
"""

from __future__ import annotations

import cython

from anyplan.domains.tiles.conflicts import ConflictTiles
from anyplan.domains.tiles.database import PatternDatabases
from anyplan.domains.tiles.rules import SlidingTiles

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Tiles


FEWEST_CELLS, MOST_CELLS = 12, 25  # a smaller board is solved sooner than its databases are built
# The parts of d. They were set by the mean cost of `bead`'s plans on random 24-puzzles, at widths of 100 and 400.
FOR_EACH_STEP, FOR_EACH_SQUARE = 0.8, 0.2  # of a tile's distance from home. A tile that is beside its home counts 1
FOR_THE_MEAN_WAY, FOR_THE_GREATER_WAY = 0.8, 0.6  # of what the databases add. The mean breaks more ties


class PatternTiles(ConflictTiles):
    def load(self, problem: Tiles, resources: Resources) -> Steps[None]:
        yield from ConflictTiles.load(self, problem, resources)
        self.ways = 0  # of splitting the tiles, whose databases are all built
        if FEWEST_CELLS <= self.size <= MOST_CELLS and min(self.width, self.height) > 1 and not self.unsolvable:
            goal = problem._goal()
            self.pending_table = resources.table(
                ("tiles", self.width, problem.cost, *goal), lambda: self._make_databases(goal)
            )
            self.indices, self.found = self.memory.integers(16), self.memory.integers(16)
            self.way_h, self.way_d = self.memory.reals(2), self.memory.reals(2)
            self.refresh()

    def _make_databases(self, goal: list[int]) -> PatternDatabases:
        costs = [self.cost[tile] for tile in range(self.size)]
        return PatternDatabases(self.width, self.height, list(goal), costs)

    def refresh(self) -> bool:
        if self.pending_table is None or self.pending_table.busy:
            return False
        self.databases: PatternDatabases = self.pending_table  # type: ignore[assignment]
        if self.pending_table.ready:
            self.pending_table = None
        ways = 2 * self.databases.finished // self.databases.count
        if ways == self.ways:
            return False
        self.ways = ways
        self.survey(self.start)
        manhattan = self.h
        self._look_up()
        self.start_h = max(self.start_h, manhattan + max(self.way_h[0], self.way_h[ways - 1]))
        return True

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        if self.ways == 0:
            ConflictTiles.list_moves(self, state, last_action, moves)
            return
        SlidingTiles.list_moves(self, state, last_action, moves)
        self._look_up()
        size, blank, squares = self.size, self.cell_of[0], self.databases.squares
        extra_h, extra_d, entries = self.databases.extra_h, self.databases.extra_d, self.databases.entries
        all_squares = 0
        for tile in range(1, size):
            all_squares += squares[tile * size + self.cell_of[tile]]
        for index in range(moves.count):
            move = moves.at(index)
            tile = SlidingTiles.tile_of(self, move.action)
            cell, h, most_d, sum_d = self.cell_of[tile], 0.0, 0.0, 0.0
            for way in range(self.ways):
                pattern = self.databases.pattern_of[way * size + tile]
                step = (cell ^ blank) << self.databases.shift_of[way * size + tile]
                before, after = self.found[pattern], 256 * pattern + entries[self.indices[pattern] ^ step]
                h = max(h, self.way_h[way] + extra_h[after] - extra_h[before])
                d = max(0.0, self.way_d[way] + extra_d[after] - extra_d[before])
                most_d, sum_d = max(most_d, d), sum_d + d
            if move.d > 0:
                its_squares = all_squares + squares[tile * size + blank] - squares[tile * size + cell]
                detours = FOR_THE_MEAN_WAY * sum_d / self.ways + FOR_THE_GREATER_WAY * most_d
                move.h += h
                move.d = FOR_EACH_STEP * move.d + FOR_EACH_SQUARE * its_squares + detours

    def _look_up(self) -> None:
        """Finds the surveyed state's place in each database, and what each way adds to its h and d."""
        cell_of, members, entries = self.cell_of, self.databases.members, self.databases.entries
        patterns, bits = self.databases.count // 2, self.databases.bits
        for pattern in range(self.ways * patterns):  # nothing here waits for an entry, so all are fetched together
            index = pattern << self.databases.index_bits
            for place in range(5):  # a smaller pattern is filled up with no tile
                index |= cell_of[members[8 * pattern + place]] << place * bits
            self.indices[pattern], self.found[pattern] = index, 256 * pattern + entries[index]
        for way in range(self.ways):
            h = d = 0.0
            for pattern in range(way * patterns, (way + 1) * patterns):
                h += self.databases.extra_h[self.found[pattern]]
                d += self.databases.extra_d[self.found[pattern]]
            self.way_h[way], self.way_d[way] = h, d
