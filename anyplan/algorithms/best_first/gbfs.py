"""Greedy best-first search: one plan, found by always expanding the least h. It does not reopen states.

Doran and Michie, "Experiments with the Graph Traverser Program", Proceedings of the Royal Society A, 1966.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst
from anyplan.algorithms.params import NoParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class GreedyBestFirst(BestFirst):
    Params = NoParams

    def __init__(self, space: StateSpace, params: NoParams) -> None:
        BestFirst.__init__(self, space, weight=1, reopens=False)

    def priority(self, g: float, h: float) -> float:
        return h

    def tie(self, g: float, h: float) -> float:
        return g

    def round_is_over(self, least_priority: float) -> bool:
        return self.has_plan()

    def end_round(self) -> None:
        if not self.has_plan():
            if self.space.prunes_by_arrival and self.queues.size(self.aside) > 0:
                self.reorder()  # a cheaper path to a state may open moves that the first did not
                return
            self.prove(self.upper)  # every reachable state has been expanded, if not by its cheapest path
        self.exhausted = True
