"""Deadline-aware search: A* that sets aside the nodes whose goals are too far off to reach in time.

Dionne, Thayer and Ruml, "Deadline-Aware Search Using On-Line Measures of Behavior", SoCS 2011.

A node waits some number of expansions in the open list, on average the delay. So with E expansions
left, a path can grow by E / delay more actions. As in the paper, a greedy search on d comes first,
so that there is a plan to fall back on.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.best_first.corrected import Corrected
from anyplan.algorithms.params import NoParams
from anyplan.search.expansion_rate import ExpansionRate

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


INFINITY = math.inf
PRUNED = 3  # the queue that the rounds of BestFirst leave free
SETTLING = 200  # expansions after a recovery, before the delay is believed
WINDOW = 1000
STEPS_BETWEEN_LOOKS = 64
STAMPS = 1 << 30


class DeadlineAware(Corrected):
    Params = NoParams
    needs_deadline = True

    def __init__(self, space: StateSpace, params: NoParams) -> None:
        Corrected.__init__(self, space, params)
        self.rate = ExpansionRate()
        self.greedy, self.reopens = True, False
        self.expansions_left = INFINITY
        self.to_recover = self.delay = self.delays_seen = 0.0
        self.steps = 0

    def push(self, queue: int, node: int) -> None:
        notes = self.nodes.notes(node)
        f = self.nodes.at(node).g + notes.h
        self.queues.push(
            queue, notes.d if self.greedy else f, f if self.greedy else notes.d, node, self.expanded % STAMPS
        )

    def select(self) -> None:
        self.steps = (self.steps + 1) % STEPS_BETWEEN_LOOKS
        if self.steps == 0:
            self.expansions_left = self.rate.expansions_left(self.deadline, self.expanded)
        if self.greedy:
            self.select_greedily()
        elif self.to_recover > 0 and self.queues.size(PRUNED) > 0:
            self.recover()
        elif self.queues.size(self.open) > 0 and self.queues.first(self.open).key < self.upper:
            self.to_recover = 0
            self.expand_or_prune()
        elif self.queues.size(PRUNED) > 0 and self.queues.first(PRUNED).key < self.upper:
            self.to_recover, self.delays_seen = max(1.0, self.expansions_left), 0
        else:
            self.prove(self.upper)

    def select_greedily(self) -> None:
        if self.has_plan() or (self.queues.size(self.open) == 0 and self.space.prunes_by_arrival):
            self.greedy, self.reopens = False, True
            self.reorder()
        elif self.queues.size(self.open) > 0:
            self.visit_and_learn(self.queues.pop(self.open).node)
        else:
            self.prove(self.upper)  # every reachable state has been expanded

    def expand_or_prune(self) -> None:
        entry = self.queues.pop(self.open)
        if not self.is_open(entry.node):
            return
        if self.delays_seen >= SETTLING and self.d_hat(entry.node) * self.delay > self.expansions_left:
            self.queues.push(PRUNED, entry.key, entry.tie, entry.node, 0)
            return
        self.delays_seen = min(self.delays_seen + 1, WINDOW)
        self.delay += (1 + (self.expanded - entry.action) % STAMPS - self.delay) / self.delays_seen
        self.visit_and_learn(entry.node)

    def recover(self) -> None:
        """Reopens the best pruned nodes, as many as could each be followed to a goal with no delay."""
        node = self.queues.pop(PRUNED).node
        if self.is_open(node):
            self.to_recover -= max(1.0, self.d_hat(node))
            self.push(self.open, node)
