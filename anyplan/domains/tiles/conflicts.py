"""Linear conflicts, for any tile costs.

Hansson, Mayer and Yung, "Criticizing Solutions to Relaxed Models Yields Powerful Admissible
Heuristics", Information Sciences, 1992. Tiles that are in their goal row but out of order cannot
pass each other there. All but an increasing subsequence must step out and back, so h adds twice
the cost of all but the dearest such subsequence. Columns are the same, and use other moves.
"""

from __future__ import annotations

import cython

from anyplan.domains.tiles.rules import SlidingTiles

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Tiles


class ConflictTiles(SlidingTiles):
    """Lines are numbered rows first, then columns."""

    def load(self, problem: Tiles, resources: Resources) -> Steps[None]:
        yield from SlidingTiles.load(self, problem, resources)
        self._find_homes(problem.width, problem.height, problem._goal())
        self.survey(self.start)
        self._count_conflicts()
        self.start_h, self.start_d = self.h, self.d

    def _find_homes(self, width: int, height: int, goal: list[int]) -> None:
        self.width, self.height = width, height
        self.home_row, self.home_column = self.memory.integers(self.size), self.memory.integers(self.size)
        for cell in range(self.size):
            tile = goal[cell]
            self.home_row[tile], self.home_column[tile] = cell // width, cell % width
        self.home_row[0] = self.home_column[0] = -1
        lines = width + height
        self.line_h, self.line_d = self.memory.reals(lines), self.memory.integers(lines)
        self.order, self.lengths = self.memory.integers(lines), self.memory.integers(lines)
        self.weights = self.memory.reals(lines)

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        SlidingTiles.list_moves(self, state, last_action, moves)
        manhattan_h, manhattan_d, blank = self.h, self.d, self.cell_of[0]
        self._count_conflicts()
        for index in range(moves.count):
            move = moves.at(index)
            tile = self.tile_of(move.action)
            move.h += self.h - manhattan_h
            move.d += self.d - manhattan_d
            # Only the tile's own goal line can change, and only if the tile enters or leaves it.
            cell = self.cell_of[tile]
            if abs(cell - blank) == self.width:
                line = self.home_row[tile]
                crosses = 0 <= cell - line * self.width < self.width or 0 <= blank - line * self.width < self.width
            else:
                line = self.height + self.home_column[tile]
                crosses = 0 <= self.home_column[tile] - min(cell, blank) % self.width <= 1
            if crosses:
                self.board[blank], self.board[cell] = tile, 0
                move.h = max(0.0, move.h + self._detours(line) - self.line_h[line])
                move.d += self.detour_steps - self.line_d[line]
                self.board[blank], self.board[cell] = 0, tile

    def _count_conflicts(self) -> None:
        for line in range(self.width + self.height):
            self.line_h[line] = self._detours(line)
            self.line_d[line] = self.detour_steps
            self.h += self.line_h[line]
            self.d += self.detour_steps

    def _detours(self, line: int) -> float:
        """The cost of a line's conflicts. Their number of moves is left in `detour_steps`."""
        is_row = line < self.height
        own = line if is_row else line - self.height
        first, stride = own * self.width if is_row else own, 1 if is_row else self.width
        home_line = self.home_row if is_row else self.home_column
        home_place = self.home_column if is_row else self.home_row
        order, count, disorder, last = self.order, 0, 0, -1
        for place in range(self.width if is_row else self.height):  # with no branch, as most lines are in order
            tile = self.board[first + place * stride]
            belongs = home_line[tile] == own
            order[count] = tile
            count += belongs
            disorder |= belongs & (home_place[tile] < last)
            last += belongs * (home_place[tile] - last)
        self.detour_steps = 0
        if not disorder:
            return 0.0
        total, dearest, longest = 0.0, 0.0, 0
        for index in range(count):
            weight, length = 0.0, 0
            for before in range(index):
                if home_place[order[before]] < home_place[order[index]]:
                    weight, length = max(weight, self.weights[before]), max(length, self.lengths[before])
            self.weights[index], self.lengths[index] = weight + self.cost[order[index]], length + 1
            total += self.cost[order[index]]
            dearest, longest = max(dearest, self.weights[index]), max(longest, length + 1)
        self.detour_steps = 2 * (count - longest)
        return 2 * (total - dearest)
