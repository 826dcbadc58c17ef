"""Crossing a field of moving obstacles. h and d are the Manhattan distance.

Along an axis on which it moves, an obstacle goes round a loop of 2 × (side - 1) places, out
and back. Its place at tick 0 is its phase. A bitmap has a column for each standing x and each
phase in x, and its rows likewise. At a given tick only three columns and three rows can put an
obstacle on a given cell, so a move takes ten lookups however many obstacles there are.

A state is x, y and the tick (16, 16 and 32 bits), the tick wrapped at the field's period.
"""

from __future__ import annotations

import math

import cython

from anyplan.search.state_space import StateSpace
from anyplan.search.traits import Traits
from anyplan_protocol._reading import batches
from anyplan_protocol.problems import Traffic
from anyplan_protocol.problems._problem import check_inside

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

DX = [1, -1, 0, 0, 0]
DY = [0, 0, 1, -1, 0]


class TrafficField(StateSpace):
    Problem = Traffic

    def load(self, problem: Traffic, resources: Resources) -> Steps[None]:
        self.width, self.height = problem.width, problem.height
        self.goal_x, self.goal_y = problem.goal
        self.period_x, self.period_y = 2 * self.width - 2, 2 * self.height - 2
        self.period = math.lcm(self.period_x, self.period_y)
        self.declare(Traits.MAP)
        self.phases = self.memory.octets(9 * self.width * self.height // 8 + 1)
        first = 0
        for batch in batches(problem.obstacles):
            self._add_obstacles(batch, first)
            first += len(batch)
            yield
        x, y = problem.start
        self.make_start(1)
        self.start[0] = problem.time % self.period << 32 | y << 16 | x
        self.start_h = self.start_d = abs(x - self.goal_x) + abs(y - self.goal_y)
        parked_on_goal = self._has(self.goal_x, self.goal_y)
        self.unsolvable = parked_on_goal and self.start_d > 0

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        x, y, tick = state[0] & 0xFFFF, state[0] >> 16 & 0xFFFF, (state[0] >> 32) + 1
        tick_x, tick_y = tick % self.period_x, tick % self.period_y
        for action in range(5):
            dx, dy = DX[action], DY[action]
            if not (0 <= x + dx < self.width and 0 <= y + dy < self.height):
                continue
            # An obstacle that swaps with the agent arrives in its cell, heading the other way.
            swaps = action < 4 and self._has(self._column(x, -dx, tick_x), self._row(y, -dy, tick_y))
            if not swaps and not self._is_taken(x + dx, y + dy, tick_x, tick_y):
                distance = abs(self.goal_x - (x + dx)) + abs(self.goal_y - (y + dy))
                moves.add(action, 1, distance, distance)

    def apply(self, state: State, action: int, child: State) -> float:
        tick = state[0] >> 32
        cell = state[0] - (tick << 32) + DX[action] + DY[action] * 0x10000
        child[0] = (tick + 1 if tick + 1 < self.period else 0) << 32 | cell
        return 1.0

    def record(self, state: State, action: int, plan: Plan) -> None:
        plan.add_pair((state[0] & 0xFFFF) + DX[action], (state[0] >> 16 & 0xFFFF) + DY[action], 1)

    def _add_obstacles(self, obstacles: list[tuple[int, int, int, int]], first: int) -> None:
        for index, (x, y, dx, dy) in enumerate(obstacles):
            if x >= self.width or y >= self.height:
                check_inside((x, y), self.width, self.height, f"obstacles[{first + index}] at")
            bit = self._row(y, dy, 0) * 3 * self.width + self._column(x, dx, 0)
            self.phases[bit >> 3] |= 1 << (bit & 7)

    def _has(self, column: int, row: int) -> bool:
        bit = row * 3 * self.width + column
        return self.phases[bit >> 3] >> (bit & 7) & 1 == 1

    def _is_taken(self, x: int, y: int, tick_x: int, tick_y: int) -> bool:
        rightward, leftward = self._column(x, 1, tick_x), self._column(x, -1, tick_x)
        for heading in range(-1, 2):
            row = self._row(y, heading, tick_y)
            if self._has(x, row) | self._has(rightward, row) | self._has(leftward, row):
                return True
        return False

    def _column(self, x: int, heading: int, tick_x: int) -> int:
        """The column of the obstacles that are at x with this heading, at this tick."""
        return self.width + phase(x, heading, tick_x, self.period_x) if heading else x

    def _row(self, y: int, heading: int, tick_y: int) -> int:
        return self.height + phase(y, heading, tick_y, self.period_y) if heading else y


def phase(place: int, heading: int, tick: int, period: int) -> int:
    """Where on the loop an obstacle began. On the way back, a place is counted from the loop's end."""
    began = heading * place - tick
    while began < 0:
        began += period
    return began
