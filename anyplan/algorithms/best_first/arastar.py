"""Anytime repairing A*.

Likhachev, Gordon and Thrun, "ARA*: Anytime A* with Provable Bounds on Sub-Optimality",
NIPS 2003. A round is its ImprovePath, and the postponed nodes are its INCONS.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst
from anyplan.algorithms.best_first.schedule import Schedule
from anyplan.algorithms.params import ScheduleParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class AraStar(BestFirst):
    Params = ScheduleParams

    def __init__(self, space: StateSpace, params: ScheduleParams) -> None:
        BestFirst.__init__(self, space, weight=1, reopens=False)
        self.schedule = Schedule(params, self.memory)
        self.weight = self.schedule.first

    def end_round(self) -> None:
        # The round at weight 1 is A*, but an inconsistent h may still have postponed some nodes.
        if self.weight == 1 and self.queues.size(self.aside) == 0:
            self.prove(self.upper)
            return
        # A weight at which no node would be expanded is passed over.
        self.weight = self.schedule.next_below(min(self.weight, self.useful_weight) if self.idle else self.weight)
        self.reopens = self.weight == 1
        self.reorder()
