"""Pathfinding on a grid. h and d are the cost and length of the cheapest path on an empty map.

A state is x in the low 16 bits and y above them. An action is a direction.
"""

from __future__ import annotations

import math

import cython

from anyplan.domains.domain import Domain
from anyplan.domains.grid.goals import place_goals
from anyplan.domains.grid.inflation import inflate
from anyplan.domains.rounding import summable
from anyplan.domains.traits import Traits
from anyplan.kernel.view import View
from anyplan.worlds.cell_map import CellMap
from anyplan_protocol.problems import Grid, _map

if not cython.compiled:
    from anyplan.kernel.memory import Memory, State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.nodes import Nodes
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

# Straight directions first. Flipping the lowest bit of a direction reverses it.
DX = [1, -1, 0, 0, 1, -1, 1, -1]
DY = [0, 0, 1, -1, 1, -1, -1, 1]
BLOCKED = _map.BLOCKED
ROOT_TWO = math.sqrt(2)
DEAREST = 252.0
_LONG_PATH = 100_000
DIAGONAL = summable(ROOT_TWO, _LONG_PATH)


class GridPaths(Domain):
    Problem = Grid
    World = CellMap
    h: float
    d: int

    def load(self, problem: Grid, resources: Resources) -> Steps[None]:
        raster = resources.world
        yield from problem._check_on(raster)
        if problem.radius >= 1:
            raster = yield from inflate(raster, problem.radius, self, resources)
        self.raster, self.cells, self.width, self.height = raster, View(raster.cells), raster.width, raster.height
        goals = yield from place_goals(problem, resources.world, raster)
        self.goal_count = len(goals)
        self.goal_xs, self.goal_ys = self.memory.integers(len(goals)), self.memory.integers(len(goals))
        for index in range(self.goal_count):
            self.goal_xs[index], self.goal_ys[index] = goals[index]
        self.directions = problem._moves()
        self.effort += self.goal_count - 1
        self.life, self.terrain = problem.cost == "life", problem.cost == "terrain"
        if self.terrain:
            self._tabulate_terrain(problem.terrain_weight)
        self.declare(Traits.MAP)
        self.start_x, self.start_y = problem.start
        self.make_start(1)
        self.start[0] = self.start_y << 16 | self.start_x
        self._estimate(self.start_x, self.start_y)
        self.start_h, self.start_d = self.h, self.d

    def _tabulate_terrain(self, weight: float) -> None:
        self.terrain_weight, self.terrain_costs = weight, self.memory.reals(2 * BLOCKED)
        for value in range(BLOCKED):
            factor = 1 + weight * value / DEAREST
            self.terrain_costs[value] = summable(factor, _LONG_PATH)
            self.terrain_costs[BLOCKED + value] = summable(ROOT_TWO * factor, _LONG_PATH)

    def make_nodes(self, memory: Memory, with_notes: bool) -> Nodes:
        nodes = Domain.make_nodes(self, memory, with_notes)
        nodes.index_by_cell(self.width, self.height)
        return nodes

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        x, y = state[0] & 0xFFFF, state[0] >> 16
        for direction in range(self.directions):
            to_x, to_y = x + DX[direction], y + DY[direction]
            if direction ^ 1 == last_action or not self._is_free(to_x, to_y):
                continue
            if direction < 4 or (self._is_free(to_x, y) and self._is_free(x, to_y)):
                self._estimate(to_x, to_y)
                moves.add(direction, self._cost(x, y, direction), self.h, self.d)

    def apply(self, state: State, action: int, child: State) -> float:
        x, y = state[0] & 0xFFFF, state[0] >> 16
        child[0] = state[0] + DX[action] + DY[action] * 0x10000
        return self._cost(x, y, action)

    def record(self, state: State, action: int, plan: Plan) -> None:
        self.record_step(state[0] & 0xFFFF, state[0] >> 16, action, plan)

    def record_step(self, x: int, y: int, direction: int, plan: Plan) -> None:
        to_x, to_y, cost = x + DX[direction], y + DY[direction], 1.0 if direction < 4 else ROOT_TWO
        if self.terrain:
            cost *= 1 + self.terrain_weight * self._value(to_x, to_y) / DEAREST
        plan.add_pair(to_x, to_y, y if self.life else cost)

    def _value(self, x: int, y: int) -> int:
        return self.cells.octets[y * self.width + x]

    def _is_free(self, x: int, y: int) -> bool:
        return 0 <= x < self.width and 0 <= y < self.height and self._value(x, y) < BLOCKED

    def _cost(self, x: int, y: int, direction: int) -> float:
        """Of a step from a cell, rounded so that sums are exact."""
        if self.life:
            return y
        if self.terrain:
            return self.terrain_costs[(direction >= 4) * BLOCKED + self._value(x + DX[direction], y + DY[direction])]
        return 1.0 if direction < 4 else DIAGONAL

    def _estimate(self, x: int, y: int) -> None:
        """Sets `h` and `d` for a cell, each the least over the goals."""
        self._estimate_to(0, x, y)
        for goal in range(1, self.goal_count):
            h, d = self.h, self.d
            self._estimate_to(goal, x, y)
            self.h, self.d = min(h, self.h), min(d, self.d)

    def _estimate_to(self, goal: int, x: int, y: int) -> None:
        across, down = abs(x - self.goal_xs[goal]), abs(y - self.goal_ys[goal])
        if self.life:
            self._estimate_life(across, y, self.goal_ys[goal])
        elif self.directions == 4:
            self.h = self.d = across + down
        else:
            self.d = max(across, down)
            self.h = abs(across - down) + min(across, down) * DIAGONAL

    def _estimate_life(self, across: int, y: int, goal_y: int) -> None:
        # The cost is concave in the row where the path crosses, so only the two extreme rows can be best.
        row = min(y, goal_y)
        direct = rows_left(y, row) + 1.0 * across * row + rows_left(row, goal_y)
        by_row_zero = rows_left(y, 0) + rows_left(0, goal_y)
        if direct <= by_row_zero:
            self.h, self.d = direct, across + abs(y - goal_y)
        else:
            self.h, self.d = by_row_zero, y + across + goal_y


def rows_left(first: int, last: int) -> float:
    """The life cost of going straight from one row to another: the sum of all but the last."""
    return 0.5 * abs(last - first) * (first + last + (1 if first > last else -1))
