"""The sliding-tile puzzle. h is the cost-weighted Manhattan distance, and d the plain one.

A state packs the cell of each tile; the blank is in the cell left over. An action packs the
tile that slides and the cell that it slides into.
"""

from __future__ import annotations

import math

import cython

from anyplan.domains.rounding import grain_for
from anyplan.search.state_space import StateSpace
from anyplan_protocol.problems import Tiles

if not cython.compiled:
    from collections.abc import Callable
    from math import floor

    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.kernel.view import lowest_bit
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


class SlidingTiles(StateSpace):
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
        self.board = self.memory.integers(self.size)
        self.cell_of = self.memory.integers(self.size + 1)  # the last is for no tile, and stays 0

    def _find_neighbours(self, width: int, height: int) -> None:
        self.neighbours = self.memory.integers(4 * self.size)
        for cell in range(self.size):
            y, x = cell // width, cell % width
            self.neighbours[4 * cell] = cell - width if y > 0 else -1
            self.neighbours[4 * cell + 1] = cell - 1 if x > 0 else -1
            self.neighbours[4 * cell + 2] = cell + 1 if x < width - 1 else -1
            self.neighbours[4 * cell + 3] = cell + width if y < height - 1 else -1

    def _price_tiles(self, costs: list[float]) -> None:
        self.cost, self.true_cost = self.memory.reals(self.size), self.memory.reals(self.size)
        grain = grain_for(16 * sum(costs) * math.sqrt(self.size))  # for the longest plan
        for tile in range(1, self.size):
            self.true_cost[tile] = costs[tile - 1]
            self.cost[tile] = floor(self.true_cost[tile] / grain) * grain

    def _measure(self, tile: int, home: int, width: int) -> None:
        first, home_x, home_y = tile * self.size, home % width, home // width
        for y in range(self.size // width):
            for x in range(width):
                self.distance[first + y * width + x] = abs(x - home_x) + abs(y - home_y)

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        blank, size = SlidingTiles.survey(self, state), self.size
        sides = 0  # a mask, because a branch for each side would often be mispredicted
        for side in range(4):
            beside = self.neighbours[4 * blank + side]
            sides |= ((beside >= 0) & (self.board[max(beside, 0)] != last_action >> TILE_SHIFT)) << side
        while sides:
            beside = self.neighbours[4 * blank + lowest_bit(sides)]
            sides &= sides - 1
            tile = self.board[beside]
            change = self.distance[tile * size + blank] - self.distance[tile * size + beside]
            h = max(0.0, self.h + change * self.cost[tile])
            moves.add(tile << TILE_SHIFT | blank, self.cost[tile], h, self.d + change)

    def survey(self, state: State) -> int:
        """Unpacks the state into `board` and `cell_of`, sets its `h` and `d`, and returns the blank's cell."""
        size, board, cell_of, distance, cost = self.size, self.board, self.cell_of, self.distance, self.cost
        bits, mask, h, d, blank = self.bits, self.mask, 0.0, 0, size * (size - 1) // 2
        for index in range(self.state_words):
            word, first = state[index], 1 + index * self.tiles_in_a_word
            for tile in range(first, min(first + self.tiles_in_a_word, size)):
                cell = word & mask
                word >>= bits
                steps = distance[tile * size + cell]
                board[cell], cell_of[tile] = tile, cell
                blank, d, h = blank - cell, d + steps, h + cost[tile] * steps
        board[blank], self.cell_of[0] = 0, blank
        self.h, self.d = h, d
        return blank

    def apply(self, state: State, action: int, child: State) -> float:
        for word in range(self.state_words):
            child[word] = state[word]
        SlidingTiles._place(self, child, action >> TILE_SHIFT, action & CELL_MASK)
        return self.cost[action >> TILE_SHIFT]

    def record(self, state: State, action: int, plan: Plan) -> None:
        plan.add_number(action >> TILE_SHIFT, self.true_cost[action >> TILE_SHIFT])

    def tile_of(self, action: int) -> int:
        return action >> TILE_SHIFT

    def _place(self, state: State, tile: int, cell: int) -> None:
        word, shift = self.word_of[tile], self.shift_of[tile]
        state[word] ^= ((state[word] >> shift ^ cell) & self.mask) << shift
