"""The sliding-tile puzzle. h is the cost-weighted Manhattan distance, and d the plain one.

A state packs the cell of each tile; the blank is in the cell left over. An action packs the
tile that slides and the cell that it slides into.
"""

from __future__ import annotations

import math

import cython

from anyplan.domains.domain import Domain
from anyplan.domains.rounding import summable
from anyplan_protocol.problems import Tiles

if not cython.compiled:
    from collections.abc import Callable

    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

TILE_SHIFT = 16
CELL_MASK = (1 << 16) - 1

COSTS: dict[str, Callable[[int, int], float]] = {
    "unit": lambda tile, size: 1,
    "heavy": lambda tile, size: tile,
    "sqrt": lambda tile, size: math.sqrt(tile),
    "inverse": lambda tile, size: 1 / tile,
    "reverse": lambda tile, size: size - tile,
    "reverse-inverse": lambda tile, size: 1 / (size - tile),
}


class SlidingTiles(Domain):
    Problem = Tiles

    def load(self, problem: Tiles, resources: Resources) -> Steps[None]:
        self.size = len(problem.tiles)
        self.unsolvable = not problem._is_solvable()
        self._lay_out_state()
        self._find_neighbours(problem.width, problem.height)
        self._price_tiles([COSTS[problem.cost](tile, self.size) for tile in range(1, self.size)])
        self.distance = self.memory.integers(self.size * self.size)
        for home, tile in enumerate(problem._goal()):
            self._measure(tile, home, problem.width)
            if home % 32 == 31:
                yield
        for cell, tile in enumerate(problem.tiles):
            if tile:
                self._place(self.start, tile, cell)
        self.survey(self.start)
        self.start_h, self.start_d = self.h, self.d

    def _lay_out_state(self) -> None:
        self.bits = max(1, int.bit_length(self.size - 1))
        self.mask = (1 << self.bits) - 1
        self.tiles_in_a_word = 64 // self.bits
        self.word_of, self.shift_of = self.memory.integers(self.size), self.memory.integers(self.size)
        for tile in range(1, self.size):
            self.word_of[tile] = (tile - 1) // self.tiles_in_a_word
            self.shift_of[tile] = (tile - 1) % self.tiles_in_a_word * self.bits
        self.make_start(self.word_of[self.size - 1] + 1)
        self.board, self.cell_of = self.memory.integers(self.size), self.memory.integers(self.size)

    def _find_neighbours(self, width: int, height: int) -> None:
        self.neighbours = self.memory.integers(4 * self.size)
        for cell in range(self.size):
            y, x = divmod(cell, width)
            self.neighbours[4 * cell] = cell - width if y > 0 else -1
            self.neighbours[4 * cell + 1] = cell - 1 if x > 0 else -1
            self.neighbours[4 * cell + 2] = cell + 1 if x < width - 1 else -1
            self.neighbours[4 * cell + 3] = cell + width if y < height - 1 else -1

    def _price_tiles(self, costs: list[float]) -> None:
        self.cost, self.true_cost = self.memory.reals(self.size), self.memory.reals(self.size)
        longest_plan = 16 * sum(costs) * math.sqrt(self.size)
        for tile, cost in enumerate(costs, 1):
            self.true_cost[tile] = cost
            self.cost[tile] = summable(cost, longest_plan)

    def _measure(self, tile: int, home: int, width: int) -> None:
        for cell in range(self.size):
            self.distance[tile * self.size + cell] = abs(cell % width - home % width) + abs(
                cell // width - home // width
            )

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        blank = self.survey(state)
        for side in range(4):
            beside = self.neighbours[4 * blank + side]
            if beside >= 0 and self.board[beside] != last_action >> TILE_SHIFT:
                tile = self.board[beside]
                change = self.distance[tile * self.size + blank] - self.distance[tile * self.size + beside]
                moves.add(
                    tile << TILE_SHIFT | blank,
                    self.cost[tile],
                    max(0.0, self.h + change * self.cost[tile]),
                    self.d + change,
                )

    def survey(self, state: State) -> int:
        """Unpacks the state into `board` and `cell_of`, sets its `h` and `d`, and returns the blank's cell."""
        size, board, distance = self.size, self.board, self.distance
        h, d, blank = 0.0, 0, size * (size - 1) // 2
        for tile in range(1, size):
            cell = state[self.word_of[tile]] >> self.shift_of[tile] & self.mask
            board[cell], self.cell_of[tile] = tile, cell
            blank -= cell
            d += distance[tile * size + cell]
            h += self.cost[tile] * distance[tile * size + cell]
        board[blank], self.cell_of[0] = 0, blank
        self.h, self.d = h, d
        return blank

    def apply(self, state: State, action: int, child: State) -> float:
        self.copy(state, child)
        self._place(child, action >> TILE_SHIFT, action & CELL_MASK)
        return self.cost[action >> TILE_SHIFT]

    def record(self, state: State, action: int, plan: Plan) -> None:
        plan.add_number(action >> TILE_SHIFT, self.true_cost[action >> TILE_SHIFT])

    def tile_of(self, action: int) -> int:
        return action >> TILE_SHIFT

    def _place(self, state: State, tile: int, cell: int) -> None:
        word, shift = self.word_of[tile], self.shift_of[tile]
        state[word] ^= ((state[word] >> shift ^ cell) & self.mask) << shift
