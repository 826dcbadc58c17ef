"""Breadth-first search, for the first plan on a large graph that has no estimates and no landmarks yet.

A* is then Dijkstra's algorithm, which has no plan until it has its proof. This finds the route with the fewest edges.
It needs no priority queue and no hashing, so it is many times sooner.
"""

from __future__ import annotations

import math

import cython

from anyplan.search.domain_search import DomainSearch

if not cython.compiled:
    from anyplan.kernel.arcs import Arcs
    from anyplan.kernel.clock import now
    from anyplan.kernel.plan import Plan
    from anyplan.search.state_space import StateSpace

INFINITY = math.inf
ARCS_IN_A_PIECE = 512
BYTES_A_NODE = 12


class BreadthFirst(DomainSearch):
    def __init__(self, space: StateSpace, arcs: Arcs, start: int, goal: int) -> None:
        DomainSearch.__init__(self, space)
        self.arcs, self.start, self.goal = arcs, start, goal
        self.queue = self.memory.integers(self.arcs.nodes)
        self.parents = self.memory.integers(self.arcs.nodes)  # 1 + the node before, or 0 if it has not been reached
        self.arrivals = self.memory.integers(self.arcs.nodes)  # the place of the arc among its parent's
        self.queue[0], self.parents[self.start] = self.start, 1 + self.start
        self.queued, self.arc, self.tracing = 1, 0, self.goal

    def advance(self, end: float) -> None:
        with cython.nogil:
            while self.may_go_on():
                self._piece()
                if now() >= end:
                    break

    def trace(self, plan: Plan) -> bool:
        for _ in range(ARCS_IN_A_PIECE):
            if self.tracing == self.start:
                return True
            plan.prepend_code(2 * self.arrivals[self.tracing])
            self.tracing = self.parents[self.tracing] - 1
        return False

    def _piece(self) -> None:
        """A node with many arcs takes several."""
        work = 0
        while work < ARCS_IN_A_PIECE and self.expanded < self.max_expansions and not self.is_over:
            node, first = self.queue[self.expanded], self.arc
            adjacent = self.arcs.arcs_from(node)
            self.arc = min(adjacent.count, first + ARCS_IN_A_PIECE)
            for arc in range(first, self.arc):
                head = adjacent.heads[arc]
                if self.parents[head] == 0 and adjacent.costs[arc] < INFINITY:
                    self.parents[head], self.arrivals[head], self.queue[self.queued] = 1 + node, arc, head
                    self.queued += 1
            work += 1 + self.arc - first
            if self.arc == adjacent.count:
                self.expanded, self.arc = self.expanded + 1, 0
            self.has_whole_plan = self.parents[self.goal] != 0
            self.is_over = self.has_whole_plan or self.expanded == self.queued
        if self.is_over and not self.has_whole_plan:
            self.prove(INFINITY)
