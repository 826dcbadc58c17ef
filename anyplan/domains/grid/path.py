"""Turns a plan's cells into a few points with straight lines between them.

The way to follow at worst is the start as it was given, the centre of each cell, and the goal as it was given. These
points have the indexes 0, 1 and so on. From each point that it keeps, it goes to the furthest that a line can reach,
without touching a blocked cell and without costing more than that way does. So it keeps the plan's distance from walls.
"""

from __future__ import annotations

import math

import cython

from anyplan.maps.places import Places

if not cython.compiled:
    from math import fabs, floor, sqrt

    from anyplan.kernel.memory import Memory
    from anyplan.kernel.plan import Plan
    from anyplan.maps.layer import Layer
    from anyplan.maps.query import Query
    from anyplan.maps.steps import INFINITY, TOO_NEAR, Prices
    from anyplan_protocol.problems._problem import Cell, Point

LONGEST_STRETCH = 2048  # cells that one line replaces. It bounds the time of a piece
FAILURES_TO_STOP = 3  # a line may reach a far point though not a nearer one. More finds fewer points, more slowly
HAIR = 1e-4  # cells. A line that passes this near to a corner touches it, whatever rounding does to its ends
ROUNDING = 1 + 1e-12


def hypot(across: float, down: float) -> float:
    return sqrt(across * across + down * down)  # the C library's guards against overflow, and is ten times slower


def is_on_an_edge(place: float) -> bool:
    return fabs(place - floor(place + 0.5)) < HAIR


class PathMaker:
    def __init__(self, query: Query, goals: dict[Cell, Point], layer: Layer, prices: Prices, memory: Memory) -> None:
        self.layer, self.prices, self.goals = layer, prices, Places(list(goals), memory)
        frame, self.start = query.frame, query.start[1] << 16 | query.start[0]
        self.left, self.top = frame.x, frame.y
        self.cos, self.sin = frame.resolution * math.cos(frame.yaw), frame.resolution * math.sin(frame.yaw)
        self.digits = 10.0 ** (7 - math.floor(math.log10(frame.resolution)))  # a centre is rounded, to be easy to read
        self.costs = self.goals.memory.reals(LONGEST_STRETCH + 1)
        # For the start and then each goal: the point as it was given, and its place in cells.
        self.ends = self.goals.memory.reals(4 * (1 + len(goals)))
        for index, point in enumerate([query.problem.start, *goals.values()]):
            self.ends[4 * index], self.ends[4 * index + 1] = point
            self.ends[4 * index + 2], self.ends[4 * index + 3] = frame.place_of(point)

    def extend(self, plan: Plan) -> bool:
        """Adds one line to the plan's path. True once the path is whole."""
        cell = self._cell(plan, plan.trail_length() + 1)
        self.goal = self.goals.index_of(cell & 0xFFFF, cell >> 16)
        last = plan.trail_length() + 1 + (self.goal >= 0)
        if plan.path_length == 0:
            self._add(plan, 0)
        if plan.trail_done == last:
            return True
        self.first, self.priced, self.costs[0] = plan.trail_done, plan.trail_done, 0
        end, good, failures = min(last, self.first + LONGEST_STRETCH), self.first + 1, 0
        probe, bad = good, end + 1
        while probe < end and failures < FAILURES_TO_STOP:
            probe = min(probe + 1 + (probe - self.first) // 2, end)
            if self._may_cut(plan, probe):
                good, bad, failures = probe, end + 1, 0
            else:
                bad, failures = min(bad, probe), failures + 1
        while bad - good > 1:
            probe = (good + bad) // 2
            if self._may_cut(plan, probe):
                good = probe
            else:
                bad = probe
        self._locate(plan, self.first)
        x, y = self.x, self.y
        self._locate(plan, good)
        if self.x != x or self.y != y:
            self._add(plan, good)
        plan.trail_done = good
        return good == last

    def _cell(self, plan: Plan, index: int) -> int:
        step = min(index - 1, plan.trail_length())
        return self.start if step <= 0 else plan.trail_at(step - 1)

    def _end_at(self, plan: Plan, index: int) -> int:
        """Where in `ends` a point is, or -1 for a centre."""
        return 0 if index == 0 else 4 * (1 + self.goal) if index > plan.trail_length() + 1 else -1

    def _locate(self, plan: Plan, index: int) -> None:
        """Sets `x` and `y` to the place of a point."""
        end, cell = self._end_at(plan, index), self._cell(plan, index)
        self.x = self.ends[end + 2] if end >= 0 else (cell & 0xFFFF) + 0.5
        self.y = self.ends[end + 3] if end >= 0 else (cell >> 16) + 0.5

    def _add(self, plan: Plan, index: int) -> None:
        end = self._end_at(plan, index)
        if end >= 0:
            plan.add_point(self.ends[end], self.ends[end + 1])
            return
        self._locate(plan, index)
        x, y = self.left + self.x * self.cos - self.y * self.sin, self.top + self.x * self.sin + self.y * self.cos
        plan.add_point(floor(x * self.digits + 0.5) / self.digits, floor(y * self.digits + 0.5) / self.digits)

    def _price(self, cell: int) -> float:
        return self.prices.of_cell(self.layer.value(cell & 0xFFFF, cell >> 16), cell >> 16)

    def _cost_along(self, plan: Plan, index: int) -> float:
        """Of the way through every point from `first` to this one."""
        if self.priced < index:
            self._locate(plan, self.priced)
            price = self._price(self._cell(plan, self.priced))
            while self.priced < index:
                x, y, before = self.x, self.y, price
                self.priced += 1
                self._locate(plan, self.priced)
                price, done = self._price(self._cell(plan, self.priced)), self.priced - self.first
                self.costs[done] = self.costs[done - 1] + hypot(self.x - x, self.y - y) * (before + price) / 2
        return self.costs[index - self.first]

    def _may_cut(self, plan: Plan, index: int) -> bool:
        """Whether a line from `first` to this point will do. It walks the line from one cell's edge to the next."""
        allowed = ROUNDING * self._cost_along(plan, index)
        self._locate(plan, self.first)
        from_x, from_y = self.x, self.y
        self._locate(plan, index)
        across, down = self.x - from_x, self.y - from_y
        if (fabs(across) < HAIR and is_on_an_edge(from_x)) or (fabs(down) < HAIR and is_on_an_edge(from_y)):
            return self._cell(plan, self.first) == self._cell(plan, index)  # or it would touch two lines of cells
        length, on_plan, end = hypot(across, down), max(self.first, 1), self._cell(plan, index)
        x, y = self._cell(plan, self.first) & 0xFFFF, self._cell(plan, self.first) >> 16
        step_x, step_y = 1 if across > 0 else -1, 1 if down > 0 else -1
        a_column, a_row = length / fabs(across) if across else 0, length / fabs(down) if down else 0
        value, passed, cost = self.layer.value(x, y), 0.0, 0.0
        while (y << 16 | x) != end:
            to_column = fabs(x + (step_x > 0) - from_x) * a_column if x != end & 0xFFFF else INFINITY
            to_row = fabs(y + (step_y > 0) - from_y) * a_row if y != end >> 16 else INFINITY
            cost += (min(to_column, to_row) - passed) * self.prices.of_cell(value, y)
            passed = min(to_column, to_row)
            to_x, to_y = x + step_x * (to_column < passed + HAIR), y + step_y * (to_row < passed + HAIR)
            cell, value = to_y << 16 | to_x, self.layer.value(to_x, to_y)
            # The cells that are too near are the plan's first, so it is enough to follow the plan that far.
            is_a_step = self._cell(plan, on_plan) == (y << 16 | x) and self._cell(plan, on_plan + 1) == cell
            if self._cell(plan, on_plan + 1) == cell or self._cell(plan, on_plan + 2) == cell:
                on_plan += 1 if self._cell(plan, on_plan + 1) == cell else 2
            elif value >= TOO_NEAR:
                return False
            is_corner = to_x != x and to_y != y and not is_a_step
            if cost > allowed or (is_corner and max(self.layer.value(to_x, y), self.layer.value(x, to_y)) >= TOO_NEAR):
                return False
            x, y = to_x, to_y
        return cost + (length - passed) * self.prices.of_cell(value, y) <= allowed
