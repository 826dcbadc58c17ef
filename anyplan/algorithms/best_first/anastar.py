"""Anytime nonparametric A*: expands the greatest (G - g) / h, where G is the incumbent's cost.

van den Berg, Shah, Huang and Goldberg, "ANA*: Anytime Nonparametric A*", AAAI 2011.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst
from anyplan.algorithms.params import NoParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class AnaStar(BestFirst):
    Params = NoParams

    def __init__(self, space: StateSpace, params: NoParams) -> None:
        BestFirst.__init__(self, space, weight=1, reopens=True)
        self.greedy = True  # the limit of the order, as G goes to infinity
        self.target = self.upper  # the G that the queue is ordered for

    def priority(self, g: float, h: float) -> float:
        return h if self.greedy else h / (self.target - g)

    def tie(self, g: float, h: float) -> float:
        return g if self.greedy else h

    def round_is_over(self, least_priority: float) -> bool:
        return self.upper < self.target

    def end_round(self) -> None:
        if self.queues.size(self.open) == 0:
            self.exhausted = True
        else:
            self.greedy, self.target = False, self.upper
            self.reorder()
