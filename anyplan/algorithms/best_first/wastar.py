"""Weighted A*: one plan, within `weight` times the optimal cost.

Pohl, "Heuristic Search Viewed as Path Finding in a Graph", Artificial Intelligence, 1970.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst
from anyplan.algorithms.params import WeightParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class WeightedAStar(BestFirst):
    Params = WeightParams

    def __init__(self, space: StateSpace, params: WeightParams) -> None:
        BestFirst.__init__(self, space, params.weight, reopens=True)

    def end_round(self) -> None:
        self.prove(self.upper / self.weight)
        self.exhausted = True
