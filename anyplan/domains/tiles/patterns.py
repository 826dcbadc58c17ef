"""Sliding tiles under pattern databases, and under linear conflicts until those are built."""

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


class PatternTiles(ConflictTiles):
    def load(self, problem: Tiles, resources: Resources) -> Steps[None]:
        yield from ConflictTiles.load(self, problem, resources)
        self.ways = 0  # of splitting the tiles, whose databases are all built
        if FEWEST_CELLS <= self.size <= MOST_CELLS and min(self.width, self.height) > 1 and not self.unsolvable:
            goal = problem._goal()
            self.pending_table = resources.table(
                ("tiles", self.width, problem.cost, *goal), lambda: self._make_databases(goal)
            )
            self.indices = self.memory.integers(16)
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
        for index in range(moves.count):
            move = moves.at(index)
            tile, h, d = self.tile_of(move.action), 0.0, 0.0
            for way in range(self.ways):
                pattern = self.databases.pattern_of[way * self.size + tile]
                step = (self.cell_of[tile] ^ self.cell_of[0]) << self.databases.shift_of[way * self.size + tile]
                before, after = self._entry(pattern, 0), self._entry(pattern, step)
                h = max(h, self.way_h[way] + self.databases.extra_h[after] - self.databases.extra_h[before])
                d += self.way_d[way] + self.databases.extra_d[after] - self.databases.extra_d[before]
            if move.d > 0:
                move.h += h
                move.d += max(0.0, d) / self.ways  # the mean breaks more ties than the greater would

    def _look_up(self) -> None:
        """Finds the surveyed state's place in each database, and what each way adds to its h and d."""
        patterns = self.databases.count // 2
        for way in range(self.ways):
            for pattern in range(way * patterns, (way + 1) * patterns):
                self.indices[pattern] = pattern << self.databases.index_bits
            for tile in range(1, self.size):
                at = way * self.size + tile
                self.indices[self.databases.pattern_of[at]] |= self.cell_of[tile] << self.databases.shift_of[at]
            self.way_h[way] = self.way_d[way] = 0
            for pattern in range(way * patterns, (way + 1) * patterns):
                self.way_h[way] += self.databases.extra_h[self._entry(pattern, 0)]
                self.way_d[way] += self.databases.extra_d[self._entry(pattern, 0)]

    def _entry(self, pattern: int, step: int) -> int:
        return 256 * pattern + self.databases.entries[self.indices[pattern] ^ step]
