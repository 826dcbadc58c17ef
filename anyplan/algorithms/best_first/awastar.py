"""Anytime weighted A*: weighted A* that goes on until no open node can beat the incumbent.

Hansen and Zhou, "Anytime Heuristic Search", Journal of Artificial Intelligence Research, 2007.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst
from anyplan.algorithms.params import WeightParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class AnytimeWeightedAStar(BestFirst):
    Params = WeightParams

    def __init__(self, space: StateSpace, params: WeightParams) -> None:
        BestFirst.__init__(self, space, params.weight, reopens=True)

    def round_is_over(self, least_priority: float) -> bool:
        return False
