"""Pathfinding on a grid. h and d are the cost and length of the cheapest path on an empty map.

A state is x in the low 16 bits and y above them. An action is a direction.
"""

from __future__ import annotations

import math

import cython

from anyplan.domains.domain import Domain, summable
from anyplan.kernel.view import View
from anyplan_protocol.problems import Grid, _map

if not cython.compiled:
    from anyplan.domains.tables import Tables
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan_protocol._steps import Steps

# Straight directions first. Flipping the lowest bit of a direction reverses it.
DX = [1, -1, 0, 0, 1, -1, 1, -1]
DY = [0, 0, 1, -1, 1, -1, -1, 1]
BLOCKED = _map.BLOCKED
ROOT_TWO = math.sqrt(2)
DIAGONAL = summable(ROOT_TWO, 100_000)


class GridPaths(Domain):
    Problem = Grid

    def load(self, problem: Grid, tables: Tables) -> Steps[None]:
        self.raster = raster = _map.raster_of(problem)
        self.cells, self.width, self.height = View(raster.cells), raster.width, raster.height
        self.goal_x, self.goal_y = problem.goal
        self.directions = problem._moves()
        self.life = problem.cost == "life"
        self.revisits, self.columns, self.rows = True, self.width, self.height
        x, y = problem.start
        self._make_start(1)
        self.start[0] = y << 16 | x
        self._estimate(x, y)
        self.start_h, self.start_d = self.h, self.d
        yield

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        x, y = state[0] & 0xFFFF, state[0] >> 16
        for direction in range(self.directions):
            to_x, to_y = x + DX[direction], y + DY[direction]
            if direction ^ 1 == last_action or not self._is_free(to_x, to_y):
                continue
            if direction < 4 or (self._is_free(to_x, y) and self._is_free(x, to_y)):
                self._estimate(to_x, to_y)
                moves.add(direction, self._cost(y, direction), self.h, self.d)

    def apply(self, state: State, action: int, child: State) -> float:
        child[0] = state[0] + DX[action] + DY[action] * 0x10000
        return self._cost(state[0] >> 16, action)

    def record(self, state: State, action: int, plan: Plan) -> None:
        self.record_step(state[0] & 0xFFFF, state[0] >> 16, action, plan)

    def record_step(self, x: int, y: int, direction: int, plan: Plan) -> None:
        plan.add_pair(x + DX[direction], y + DY[direction], self._cost(y, direction) if direction < 4 else ROOT_TWO)

    def _is_free(self, x: int, y: int) -> bool:
        return 0 <= x < self.width and 0 <= y < self.height and self.cells.octets[y * self.width + x] < BLOCKED

    def _cost(self, y: int, direction: int) -> float:
        if self.life:
            return y
        return 1.0 if direction < 4 else DIAGONAL

    def _estimate(self, x: int, y: int) -> None:
        """Sets `h` and `d` for a cell."""
        across, down = abs(x - self.goal_x), abs(y - self.goal_y)
        if self.life:
            self._estimate_life(across, y)
        elif self.directions == 4:
            self.d: int = across + down
            self.h: float = self.d
        else:
            self.d = max(across, down)
            self.h = abs(across - down) + min(across, down) * DIAGONAL

    def _estimate_life(self, across: int, y: int) -> None:
        # The cost is concave in the row where the path crosses, so only the two extreme rows can be best.
        row = min(y, self.goal_y)
        direct = rows_left(y, row) + 1.0 * across * row + rows_left(row, self.goal_y)
        by_row_zero = rows_left(y, 0) + rows_left(0, self.goal_y)
        if direct <= by_row_zero:
            self.h, self.d = direct, across + abs(y - self.goal_y)
        else:
            self.h, self.d = by_row_zero, y + across + self.goal_y


def rows_left(first: int, last: int) -> float:
    """The life cost of going straight from one row to another: the sum of all but the last."""
    return 0.5 * abs(last - first) * (first + last + (1 if first > last else -1))
