"""One pass of lazy best-first search with several queues, as in LAMA.

Richter and Westphal, "The LAMA Planner: Guiding Cost-Based Anytime Planning with Landmarks", JAIR 2010.

    while the queues have moves:
        take a move from the queue that has had the fewest turns, and build its state
        ask the evaluator about that state
        put each of its moves in every heuristic's queue, under that heuristic's estimate for the state itself
        put the preferred moves in a second queue for each heuristic, and favour those queues after any progress

The novelty heuristic is given all the moves only of novel states, and both of its queues are favoured.

The pass ends with its first plan. It proves nothing, unless it runs out of states.
"""

from __future__ import annotations

import math
from typing import Any

import cython

from anyplan.domains.model.best.deferred_evaluator import DeferredEvaluator
from anyplan.kernel.queues import Queues
from anyplan.search.node_search import NodeSearch

if not cython.compiled:
    from anyplan.kernel.memory import State, Word
    from anyplan.kernel.nodes import NONE
    from anyplan.kernel.paged import Paged, paged_at, paged_init, paged_reach

INFINITY = math.inf
TURNS_FOR_PROGRESS = 1000  # which the preferred queues gain when some estimate is the least so far. It is LAMA's
MOVES_IN_A_PIECE = 256


class LazyBestFirst(NodeSearch):
    memos: Paged

    def __init__(self, model: Any, weight: float, heeds_costs: bool) -> None:
        """With an infinite weight it is greedy, and never expands a state twice."""
        NodeSearch.__init__(self, model)
        self.evaluator = DeferredEvaluator(model, model.plan, model.landmarks, self.memory, heeds_costs)
        self.weight, self.reopens = weight, weight < INFINITY
        self.queues = Queues(self.memory, 2 * self.evaluator.heuristics)  # for each, all moves and then the preferred
        self.turns, self.least = self.memory.reals(self.queues.count), self.memory.reals(self.evaluator.heuristics)
        for heuristic in range(self.evaluator.heuristics):
            self.least[heuristic] = INFINITY
        paged_init(cython.address(self.memos), 8 * self.evaluator.memo_words)
        self.parent, self.queued, self.order = NONE, 0, 0.0

    def begin(self) -> None:
        self.frontier.add(self.space.start_h)  # never removed
        self.visit(self.add_start())

    def step(self) -> None:
        if self.parent != NONE:
            self._queue_some()
            return
        best = -1
        for queue in range(self.queues.count):
            if self.queues.size(queue) and (best < 0 or self.turns[queue] < self.turns[best]):
                best = queue
        if best < 0:
            if self.reopens or not self.has_plan():  # otherwise a dear path may have hidden a cheap one
                self.prove(self.upper)
            self.exhausted = True
            return
        self.turns[best] += 1
        entry = self.queues.pop(best)
        g, node = self.build(entry.node, entry.action), NONE
        known = self.nodes.find()
        if g < self.upper and known == NONE:
            node = self.nodes.add(entry.node, entry.action, g)
        elif g < self.upper and self.reopens and self.is_cheaper(g, self.nodes.at(known).g):
            node = self.close(entry.node, entry.action)
        self.visit(node)

    def visit(self, node: int) -> None:
        if node == NONE or not paged_reach(cython.address(self.memos), node, self.memory):
            return
        parent, self.moves.count = self.nodes.at(node).parent, 0
        is_alive = self.evaluator.assess(self.nodes.state(node), self._memo(parent), self._memo(node), self.moves)
        for index in range(self.moves.count):  # so that a partial plan leads to the least first estimate
            move = self.moves.at(index)
            move.d = max(self.evaluator.estimates[0] - (index < self.evaluator.preferred), 0.5) if move.d > 0 else 0
        self.count_expansion(node)
        for heuristic in range(self.evaluator.heuristics if is_alive else 0):
            if self.evaluator.estimates[heuristic] < self.least[heuristic]:
                self.least[heuristic] = self.evaluator.estimates[heuristic]
                for queue in range(1, self.queues.count, 2):
                    self.turns[queue] -= TURNS_FOR_PROGRESS
                if self.evaluator.explorer >= 0:
                    self.turns[2 * self.evaluator.explorer] -= TURNS_FOR_PROGRESS
        self.parent, self.queued = node, 0
        self._queue_some()

    def _queue_some(self) -> None:
        end = min(self.queued + MOVES_IN_A_PIECE, self.moves.count)
        for index in range(self.queued, end):
            move = self.moves.at(index)
            g = self.nodes.at(self.parent).g + move.cost
            if g < self.upper and move.d == 0:
                self.report(self.parent, move.action, g)
                self.exhausted = True
            elif g < self.upper:
                self._queue(move.action, g, index < self.evaluator.preferred)
        self.queued = end
        if end < self.moves.count:
            self.did_chore()
        else:
            self.parent = NONE

    def _queue(self, action: int, g: float, is_preferred: bool) -> None:
        self.order += 1
        for heuristic in range(self.evaluator.heuristics):
            estimate = self.evaluator.estimates[heuristic]
            key = g + self.weight * estimate if self.reopens else estimate
            if heuristic != self.evaluator.explorer or self.evaluator.is_new:
                self.queues.push(2 * heuristic, key, self.order, self.parent, action)
            if is_preferred:
                self.queues.push(2 * heuristic + 1, key, self.order, self.parent, action)

    def _memo(self, node: int) -> State:
        if node == NONE:
            return cython.NULL  # type: ignore[no-any-return]
        return cython.cast(cython.pointer(Word), paged_at(cython.address(self.memos), node))  # type: ignore[no-any-return]
