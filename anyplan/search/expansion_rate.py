"""How many more expansions a search can expect before its deadline.

The rate is measured by the wall clock, over a recent stretch. So it allows for whatever else gets
the processor: other agents' searches, and the other members of a portfolio.
"""

from __future__ import annotations

import math

import cython

if not cython.compiled:
    from anyplan.kernel.clock import now


INFINITY = math.inf
SHORTEST_STRETCH = 0.0005


class ExpansionRate:
    def __init__(self) -> None:
        self.deadline = INFINITY
        self.began = -1.0

    def expansions_left(self, deadline: float, expanded: float) -> float:
        """Infinite with no deadline, or until there is a rate to go by."""
        if deadline == INFINITY:
            return INFINITY
        moment = now()
        if self.began < 0 or (moment > self.deadline + SHORTEST_STRETCH and deadline != self.deadline):  # resumed
            self.began = self.old_time = self.new_time = moment
            self.old_count = self.new_count = expanded
        self.deadline = deadline
        if moment - self.new_time > max(SHORTEST_STRETCH, (moment - self.began) / 4):
            self.old_time, self.old_count = self.new_time, self.new_count
            self.new_time, self.new_count = moment, expanded
        if moment - self.old_time < SHORTEST_STRETCH or moment > deadline + SHORTEST_STRETCH:
            return INFINITY
        return max(0.0, deadline - moment) * (expanded - self.old_count) / (moment - self.old_time)
