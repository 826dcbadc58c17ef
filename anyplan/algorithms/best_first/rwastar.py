"""Restarting weighted A*: after each plan, starts afresh at a lower weight, but keeps the cheapest known paths.

Richter, Thayer and Ruml, "The Joy of Forgetting: Faster Anytime Search via Restarting", ICAPS 2010.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst
from anyplan.algorithms.best_first.schedule import Schedule
from anyplan.algorithms.params import ScheduleParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class RestartingWeightedAStar(BestFirst):
    Params = ScheduleParams

    def __init__(self, space: StateSpace, params: ScheduleParams) -> None:
        BestFirst.__init__(self, space, weight=1, reopens=True)
        self.schedule = Schedule(params, self.memory)
        self.weight = self.schedule.first
        self.restarts, self.moves.known = True, None  # a duplicate from an earlier round opens again
        self.to_beat = self.upper
        self.forgetting = False

    def round_is_over(self, least_priority: float) -> bool:
        return least_priority >= self.upper and (self.upper < self.to_beat or self.weight == 1)

    def end_round(self) -> None:
        if self.weight == 1 or self.queues.size(self.open) == 0:
            self.prove(self.upper)
        else:
            self.forgetting = True

    def select(self) -> None:
        if not self.forgetting:
            BestFirst.select(self)
        elif self.queues.size(self.open) > 0:  # an open node becomes one that was only seen
            self.nodes.notes(self.queues.pop_any(self.open).node).mark = self.round
        else:
            self.forgetting, self.to_beat = False, self.upper
            self.weight = self.schedule.next_below(self.weight)
            self.round += 1
            self.restart_frontier()
            self.begin()
