"""A consistent bound on the cost from a cell to the goals, from the distances that earlier searches have left.

A sheet has each cell's cost to some source. By the triangle inequality, a cell is at least as far from a goal as its
cost exceeds the goal's. If the source is the goal, the bound is exact. Otherwise the source is a landmark, as in
Goldberg and Harrelson, "Computing the Shortest Path: A* Search Meets Graph Theory", SODA 2005.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from collections.abc import Callable

    from anyplan.kernel.sheet import Sheet
    from anyplan.maps.places import Places
    from anyplan.maps.steps import INFINITY


class DifferentialHeuristic:
    if not cython.compiled:  # these are in the .pxd
        in_the_open: Callable[[int, int], float]  # the bound that needs no sheet
        raised: Callable[[float, int, int], float]  # a bound, raised by the sheets, for a cell that can be entered

    def __init__(self, goals: Places, directions: int) -> None:
        self.goals, self.directions = goals, directions
        self.first: Sheet | None = None
        self.second: Sheet | None = None
        self.first_gain = self.second_gain = self.first_cap = self.first_at_goal = 0.0

    def offer(self, sheet: Sheet, cap: float, x: int, y: int) -> None:
        """Keeps the two sheets that give the best bound at this cell. A cost above `cap` counts as `cap`."""
        at_goal = 0.0
        for goal in range(self.goals.count):
            at_goal = max(at_goal, min(sheet.cost(self.goals.xs[goal], self.goals.ys[goal]), cap))
        gain = min(sheet.cost(x, y), cap) - at_goal if at_goal < INFINITY else 0
        if gain > self.first_gain:
            self.second, self.second_gain = self.first, self.first_gain
            self.second_cap, self.second_at_goal = self.first_cap, self.first_at_goal
            self.first, self.first_gain, self.first_cap, self.first_at_goal = sheet, gain, cap, at_goal
        elif gain > self.second_gain:
            self.second, self.second_gain, self.second_cap, self.second_at_goal = sheet, gain, cap, at_goal
