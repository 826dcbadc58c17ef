"""A model with heuristics that are made from it. They are dear, so each is worked out only for a state being expanded.

- h is LM-cut, which counters raise through operator counts. A child's h is its parent's, less the part of the move's
  cost that the parent's h has counted.
- d is the length of the parent's relaxed plan, less 1 if the move is in that plan.
"""

from __future__ import annotations

import cython

from anyplan.domains.model.best.members import MEMBERS
from anyplan.domains.model.heuristics.landmarks import Landmarks
from anyplan.domains.model.heuristics.lm_cut import LmCut
from anyplan.domains.model.heuristics.net_change import NetChangeMatrix
from anyplan.domains.model.heuristics.operator_counting import OperatorCounts
from anyplan.domains.model.heuristics.relaxation import Relaxation
from anyplan.domains.model.heuristics.relaxed_plan import RelaxedPlan
from anyplan.domains.model.rules import ModelRules

if not cython.compiled:
    from collections.abc import Sequence
    from math import ceil

    from anyplan.domains.model.best.reasons import give_reasons
    from anyplan.domains.model.heuristics.relaxation import INFINITY
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.search.member import Member
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import ModelProblem

# These were set with `anyplan field models` and `anyplan field crafting`.
MOST_WORK = 400_000  # for one state's h, which is about a millisecond. More gives a large model a higher bound
WORK_AT_FIRST = 40_000  # for the start's h, which delays the first plan
PASSES_AT_LEAST = 6  # over a relaxation so large that those would not even reach the goal
LARGEST_EASY = 1000  # a smaller relaxation takes a microsecond or two for each estimate
LEAST_D = 0.5
SLACK, SLACK_OF_A_GRAIN = 1e-12, 1e-3  # so that a rounding error is not rounded up to a whole grain


class InformedModel(ModelRules):
    changes: NetChangeMatrix  # these are None if it has none
    counts: OperatorCounts

    def load(self, problem: ModelProblem, resources: Resources) -> Steps[None]:
        yield from ModelRules.load(self, problem, resources)
        if self.unsolvable or self.start_d == 0:
            return
        self.graph = Relaxation(self)
        yield from self.graph.build()
        if self.graph.has_counters:
            self.changes = NetChangeMatrix(self.graph)
            yield from self.changes.build()
            if "operator counting" not in resources.switched_off:
                self.counts = OperatorCounts(self.changes)
        self.plan, self.cuts = RelaxedPlan(self.graph, self.changes), LmCut(self.graph, self.counts)
        self.landmarks = Landmarks(self.graph)
        self.looks_easy = self.graph.size() <= LARGEST_EASY
        yield
        self.graph.look_at(self.start)
        if self.plan.make(self.start, False):
            self.start_d = max(self.plan.length, LEAST_D)
        else:
            give_reasons(self, self.plan)

    def prepare(self) -> bool:
        if self.unsolvable or self.graph is None:
            return True
        if not self.landmarks.find_some():
            return False
        h = self._bound(self.start, WORK_AT_FIRST)
        self.unsolvable = h == INFINITY
        self.start_h = 0 if self.unsolvable else self._rounded_up(h)
        return True

    def members(self) -> Sequence[Member]:
        return MEMBERS

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        h, self.effort = 0.0, 8 + self.task.watched_count // 4
        if moves.wants_h or moves.wants_d:
            self.graph.look_at(state)
            self.effort += self.graph.size() // 16
        if moves.wants_d and not self.plan.make(state, True):
            return
        if moves.wants_h and (h := self._bound(state, MOST_WORK)) == INFINITY:
            return
        self.list_steps(state, moves)
        for index in range(moves.count):
            move = moves.at(index)
            if move.d > 0 and h > 0:
                action = self.graph.own_actions[move.action]
                counted = move.cost - self.cuts.left[action] if action else 0
                # A difference loses digits if little is left. Rounding up would magnify the loss from a dear move too.
                doubt = (0 if 4 * (h - counted) > h else h) + (move.cost if self.grain > 0 else 0)
                move.h = self._rounded_up(h - counted - SLACK * doubt)
            if move.d > 0 and moves.wants_d:
                move.d = max(self.plan.length - self.plan.has(move.action), LEAST_D)

    def _bound(self, state: State, most_work: int) -> float:
        if self.counts is not None:
            self.counts.work_out(state)
        h = self.cuts.bound(max(most_work, PASSES_AT_LEAST * self.graph.size()))
        self.effort += cython.cast(cython.int, self.cuts.work // 8)
        return h

    def _rounded_up(self, h: float) -> float:
        if not self.grain > 0:
            return max(h, 0)
        return max(ceil((h - SLACK * h) / self.grain - SLACK_OF_A_GRAIN), 0) * self.grain
