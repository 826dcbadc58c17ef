"""A* from both ends of a kept graph, with the landmarks' bounds.

Goldberg and Harrelson, "Computing the Shortest Path: A* Search Meets Graph Theory", SODA 2005. Each side orders its
nodes by g, plus half of the bound on the way ahead, less half of the bound on the way behind. The two sides then agree
on what every arc costs beyond the bounds, so any path that they have not found costs at least the sum of their least
keys. On roads, this expands about a quarter of the nodes that A* does.

So few nodes are stored that a hash table stays in the processor's cache, and a search holds nothing in proportion to
the graph.
"""

from __future__ import annotations

import math

import cython

from anyplan.kernel.nodes import Nodes
from anyplan.kernel.queues import Queues
from anyplan.search.domain_search import DomainSearch

if not cython.compiled:
    from anyplan.kernel.arcs import AdjacencyList, Visit, prefetch
    from anyplan.kernel.clock import now
    from anyplan.kernel.memory import Array
    from anyplan.kernel.nodes import NONE
    from anyplan.kernel.paged import Paged, paged_at, paged_init, paged_reach
    from anyplan.kernel.plan import Plan
    from anyplan.search.state_space import StateSpace
    from anyplan.worlds.graphs.bounds import Bounds

INFINITY = math.inf
FORWARD, BACKWARD = range(2)
ARCS_IN_A_PIECE = 256
MOST_ARCS_PREFETCHED = 8  # about as many as a processor can wait for at once
ROUNDING = 2.0**-50  # of a sum of keys. Where that is as much as 1, it could hide a difference between whole costs


class Bidirectional(DomainSearch):
    visits: Paged
    ends: Array[Array[int]]  # the rows of the start and the goal

    def __init__(self, space: StateSpace, bounds: Bounds, start: int, goal: int) -> None:
        DomainSearch.__init__(self, space)
        self.bounds, self.nodes, self.queues = bounds, Nodes(self.memory, 1, False), Queues(self.memory, 2)
        paged_init(cython.address(self.visits), cython.sizeof(Visit))
        self.ends[FORWARD], self.ends[BACKWARD] = self.bounds.row(start), self.bounds.row(goal)
        self.best = self.best_traced = self.least_h = INFINITY
        self.expanding = self.tracing = NONE
        for side, node in enumerate((start, goal)):
            self.side = side
            self._reach(node, 0)

    def work(self, end: float) -> None:
        before = self.expanded
        DomainSearch.work(self, end)
        self.instance.nodes_searched += self.expanded - before  # type: ignore[attr-defined]
        if self.exhausted:  # only now, because a plan's cost may be rounded differently from `best`
            self.prove(INFINITY)

    def advance(self, end: float) -> None:
        with cython.nogil:
            while self.may_go_on():
                self._piece()
                if now() >= end:
                    break
        # The sides meet many times, and tracing a plan takes as long as many expansions, so each slice traces one.
        self.has_whole_plan = self.best < min(self.best_traced, self.upper)
        self.has_partial_plan &= not self.has_plan()
        self.best_traced = self.best

    def free(self, seconds: float) -> bool:
        self.bounds = None  # type: ignore[assignment]  # so that a repair can use its pages again
        return DomainSearch.free(self, seconds)

    def _piece(self) -> None:
        work = 0
        while work < ARCS_IN_A_PIECE and self.expanded < self.max_expansions and not self.is_over:
            if self.memory.failed:
                return
            work += 1 + (self._choose() if self.expanding == NONE else self._expand())

    def _choose(self) -> int:
        """Raises the bound, and takes the next node from the side whose turn it is."""
        queues_end = self.queues.size(FORWARD) == 0 or self.queues.size(BACKWARD) == 0
        bound = INFINITY if queues_end else self.queues.first(FORWARD).key + self.queues.first(BACKWARD).key
        if bound * ROUNDING >= 1:
            bound *= 1 - ROUNDING
        self.is_over = bound >= min(self.best, self.upper)
        self.prove(min(bound, self.best))
        if not self.is_over:
            self._prefetch_the_next()
            self.side = 1 - self.side
            stored = self.queues.pop(self.side).node
            if self._visit(stored).is_open[self.side]:
                self.expanding, self.arc, self._visit(stored).is_open[self.side] = stored, 0, False
        return 0

    def _prefetch_the_next(self) -> None:
        """What this side will read at its next turn then comes from memory while the other side works."""
        adjacent = self._arcs_of(self._node(self.queues.first(self.side).node))
        starts = self.bounds.arcs.first if self.side == FORWARD else self.bounds.reverse.first
        for arc in range(min(adjacent.count, MOST_ARCS_PREFETCHED)):
            prefetch(self.bounds.row(adjacent.heads[arc]))
            prefetch(cython.address(starts[adjacent.heads[arc]]))

    def _expand(self) -> int:
        """Returns how many arcs it looked at. A node with many takes several calls."""
        visit, adjacent = self._visit(self.expanding), self._arcs_of(self._node(self.expanding))
        parent = NONE if visit.parent[self.side] == NONE else self._node(visit.parent[self.side])
        first, self.arc = self.arc, min(adjacent.count, self.arc + ARCS_IN_A_PIECE)
        for arc in range(first, self.arc):
            if adjacent.heads[arc] != parent and adjacent.costs[arc] < INFINITY:
                self._reach(adjacent.heads[arc], visit.g[self.side] + adjacent.costs[arc])
        if self.arc == adjacent.count:
            self.expanding, self.expanded = NONE, self.expanded + 1
        return self.arc - first

    def _reach(self, node: int, g: float) -> None:
        side, stored = self.side, self._store(node)
        if stored == NONE:
            return
        visit = self._visit(stored)
        if g >= visit.g[side] or g + visit.h[side] >= min(self.best, self.upper):
            return
        adjacent = self._arcs_of(node)
        prefetch(adjacent.heads)
        prefetch(adjacent.costs)
        visit.g[side], visit.parent[side], visit.is_open[side] = g, self.expanding, True
        self.queues.push(side, max(g + (visit.h[side] - visit.h[1 - side]) / 2, 0.0), visit.h[side], stored, 0)
        if g + visit.g[1 - side] < self.best:
            self.best, self.meeting = g + visit.g[1 - side], stored
        if side == FORWARD and visit.h[side] < self.least_h and self.expanding != NONE:
            self.nearest, self.least_h, self.has_partial_plan = stored, visit.h[side], True

    def _store(self, node: int) -> int:
        """The node's place in the store, or NONE if there is no room."""
        self.nodes.draft[0] = node
        stored = self.nodes.find()
        if stored != NONE or not paged_reach(cython.address(self.visits), self.nodes.count, self.memory):
            return stored
        visit, row = self._visit(self.nodes.count), self.bounds.row(node)
        visit.g[FORWARD] = visit.g[BACKWARD] = INFINITY
        visit.h[FORWARD] = self.bounds.between(row, self.ends[BACKWARD])
        visit.h[BACKWARD] = self.bounds.between(self.ends[FORWARD], row)
        return self.nodes.add(NONE, 0, 0)

    def _visit(self, stored: int) -> Visit:
        return cython.cast(cython.pointer(Visit), paged_at(cython.address(self.visits), stored))  # type: ignore[no-any-return]

    def _node(self, stored: int) -> int:
        return self.nodes.state(stored)[0]

    def _arcs_of(self, node: int) -> AdjacencyList:
        return self.bounds.arcs.arcs_from(node) if self.side == FORWARD else self.bounds.reverse.arcs_from(node)

    def trace(self, plan: Plan) -> bool:
        """A plan is written from its end, so it first follows the backward side to the goal, and leaves links back."""
        if self.tracing == NONE:
            self.tracing = self.meeting if self.has_whole_plan else self.nearest
            self.is_linking = self.is_past_the_meeting = self.has_whole_plan
            plan.h_left = plan.d_left = 0 if self.has_whole_plan else self.least_h
        work = 0
        while work < 4 * ARCS_IN_A_PIECE:
            stored, visit = self.tracing, self._visit(self.tracing)
            self.is_linking = self.is_linking and visit.parent[BACKWARD] != NONE
            if self.is_linking:
                self.tracing, work = visit.parent[BACKWARD], work + 1
                self.nodes.at(self.tracing).parent = stored
                continue
            self.is_past_the_meeting = self.is_past_the_meeting and stored != self.meeting
            self.tracing = self.nodes.at(stored).parent if self.is_past_the_meeting else visit.parent[FORWARD]
            if self.tracing == NONE:
                return True
            arc = self._arc_between(self._node(self.tracing), self._node(stored))
            plan.prepend_code(2 * arc)
            work += 1 + arc // 16
        return False

    def _arc_between(self, tail: int, head: int) -> int:
        """Of parallel arcs, only the first is open."""
        heads, arc = self.bounds.arcs.arcs_from(tail).heads, 0
        while heads[arc] != head:
            arc += 1
        return arc
