"""Each node's cost to and from a few landmarks, which bounds the cost between any two nodes.

Goldberg and Harrelson, "Computing the Shortest Path: A* Search Meets Graph Theory", SODA 2005. Each landmark is the
node furthest from those before it. A column has every node's cost to one landmark, or from it. In an undirected graph
one column is both.

The costs are rounded down so that their sums are exact, and a difference of two is then a true bound. They stay true
on any version of the graph. A dearer arc changes nothing. An arc that has become a short cut in some column gives that
column a cap, and each cost above the cap is read as the cap, so that the arc is a short cut no more. To find
the caps, a search reads only the adjacency lists that differ from the last version that was checked.
"""

from __future__ import annotations

import math

import cython

from anyplan.kernel.arcs import Arcs
from anyplan.kernel.buckets import Buckets
from anyplan.kernel.memory import Memory
from anyplan.worlds.table import Table

if not cython.compiled:
    from math import floor

    from anyplan_protocol._steps import Steps

INFINITY, FAR = math.inf, 1e300  # a node that is cut off costs FAR, because infinities cannot be subtracted
MEASURING, SUMMING, REVERSING, CLEARING, SPREADING, NOTING, DONE = range(7)
WORK_IN_A_PIECE = 512  # nodes or arcs
# More columns give a higher bound, and take longer to read. Set with `anyplan field roads`.
MOST_COLUMNS, FEWEST_COLUMNS, MOST_BYTES = 16, 4, 96 << 20
MOST_SEEDS = 6  # nodes that are tried, to find one in the graph's main part


class Landmarks(Table):
    def __init__(self, source: Arcs, directed: bool) -> None:
        self.source, self.directed, nodes = source, directed, source.nodes
        self.columns = min(max(MOST_BYTES // (8 * nodes) // 2 * 2, FEWEST_COLUMNS), MOST_COLUMNS)
        # The columns before `toward_end` are costs to a landmark, and those from `away_begin` on are costs from one.
        self.toward_end, self.away_begin = (self.columns // 2,) * 2 if directed else (self.columns, 0)
        Table.__init__(self, (8 * self.columns + 36) * nodes + 12 * directed * self.source.first[nodes] + (2 << 20))
        self.checked = source, [INFINITY] * self.columns  # the last version asked about, and the caps that make it true
        self.phase, self.node, self.arc, self.total, self.column = MEASURING, 0, 0, 0.0, -1
        self.seeds = self.count = self.best_count = self.landmark = self.next_landmark = 0
        self.furthest = 0.0

    def begin(self) -> None:
        nodes, self.scratch = self.source.nodes, Memory()
        self.costs = self.memory.reals(nodes * self.columns)
        self.reached, self.nearest = self.scratch.reals(nodes), self.scratch.reals(nodes)
        self.queue = Buckets(self.scratch)
        self.reverse = Arcs(nodes if self.directed else 0, 0, self.scratch)

    def build_piece(self) -> bool:
        work = 0
        while work < WORK_IN_A_PIECE and self.phase != DONE and not self.scratch.failed:
            if self.phase == SPREADING:
                work += self._spread()
            elif self.node < self.source.nodes:
                work += 1 + (self.source.arcs_from(self.node).count if self.phase in (MEASURING, REVERSING) else 0)
                self._visit(self.node)
                self.node += 1
            else:
                self._next_phase()
        self.memory.failed |= self.scratch.failed
        return self.phase == DONE or self.memory.failed

    def finish(self) -> None:
        self.scratch.release()
        self.size = self.memory.held

    def caps_on(self, arcs: Arcs) -> Steps[list[float]]:
        """The cap of each column, for a version of the same graph."""
        other, caps = self.checked
        if other is not arcs:
            caps, work = list(caps), 0
            for nodes in arcs.changes_since(other):
                for node in nodes:
                    if (work := work + self._lower_caps(arcs, node, caps)) > WORK_IN_A_PIECE:
                        work = 0
                        yield
            self.checked = arcs, caps
        return caps

    def _visit(self, node: int) -> None:
        adjacent, counts = self.source.arcs_from(node), self.reverse.first
        if self.phase == MEASURING:
            for arc in range(adjacent.count):
                if adjacent.costs[arc] < INFINITY:
                    self.total += adjacent.costs[arc]
                    if self.directed:
                        counts[adjacent.heads[arc]] += 1
        elif self.phase == SUMMING:
            counts[node + 1] += counts[node]
        elif self.phase == REVERSING:
            for arc in range(adjacent.count):
                if adjacent.costs[arc] < INFINITY:
                    counts[adjacent.heads[arc]] -= 1
                    place = counts[adjacent.heads[arc]]
                    self.reverse.heads[place], self.reverse.costs[place] = node, adjacent.costs[arc]
        elif self.phase == CLEARING:
            self.reached[node] = FAR
        else:
            if self.column >= 0:
                self.costs[cython.cast(cython.size_t, node) * self.columns + self._place_of_column()] = self.reached[
                    node
                ]
            self.count += self.reached[node] < FAR
            self.nearest[node] = self.reached[node] if self.column <= 0 else min(self.nearest[node], self.reached[node])
            if self.furthest < self.nearest[node] < FAR:
                self.furthest, self.next_landmark = self.nearest[node], node

    def _next_phase(self) -> None:
        self.node = 0
        if self.phase == MEASURING:
            self.grain = 2.0**-1000
            while self.grain * 2.0**51 < self.total:  # no cost is more than the total
                self.grain *= 2
            self.phase = SUMMING if self.directed else CLEARING
        elif self.phase == SUMMING:
            count = self.reverse.first[self.source.nodes]
            self.reverse.heads = self.scratch.try_integers(count)
            self.reverse.costs = cython.cast(cython.p_double, self.scratch.try_integers(2 * count))
            self.phase = REVERSING
        elif self.phase == CLEARING:
            self.reached[self.landmark], self.node, self.phase = 0, -1, SPREADING
            self.queue.restart()
            self.queue.push(0, self.landmark)
        elif self.phase == NOTING:
            self._end_search()
        else:
            self.phase += 1

    def _spread(self) -> int:
        """A step of Dijkstra's algorithm. A node with many arcs takes several."""
        if self.node < 0:
            if not self.queue.has_more():
                self.phase, self.node, self.count, self.furthest, self.next_landmark = NOTING, 0, 0, 0, self.landmark
                return 1
            self.node, self.arc = self.queue.pop(), 0
            if self.reached[self.node] < self.queue.least():
                self.node = -1
                return 1
        is_toward = self.directed and self.column % 2 == 1
        adjacent = self.reverse.arcs_from(self.node) if is_toward else self.source.arcs_from(self.node)
        first, self.arc = self.arc, min(adjacent.count, self.arc + WORK_IN_A_PIECE)
        for arc in range(first, self.arc):
            cost = self.reached[self.node] + self._rounded(adjacent.costs[arc])
            if cost < self.reached[adjacent.heads[arc]]:
                self.reached[adjacent.heads[arc]] = cost
                self.queue.push(cost, adjacent.heads[arc])
        self.node = -1 if self.arc == adjacent.count else self.node
        return 2 + self.arc - first

    def _end_search(self) -> None:
        """The searches from seeds come first, as column -1. A directed graph has two searches for each landmark."""
        if self.column < 0:
            if self.count > self.best_count:
                self.best_count, self.best_landmark = self.count, self.next_landmark
            self.seeds += 1
            if 2 * self.best_count < self.source.nodes and self.seeds < MOST_SEEDS:
                self.landmark = self.source.nodes // MOST_SEEDS * self.seeds
            else:
                self.landmark, self.column = self.best_landmark, 0
        else:
            self.column += 1
            self.landmark = self.landmark if self.directed and self.column % 2 else self.next_landmark
        self.phase = DONE if self.column == self.columns else CLEARING

    def _place_of_column(self) -> int:
        return self.column // 2 + (0 if self.column % 2 else self.away_begin) if self.directed else self.column

    def _rounded(self, cost: float) -> float:
        return floor(cost / self.grain) * self.grain if cost <= self.total else cost

    def _lower_caps(self, arcs: Arcs, node: int, caps: list[float]) -> int:
        adjacent = arcs.arcs_from(node)
        for arc in range(adjacent.count):
            cost = self._rounded(min(adjacent.costs[arc], self.total)) if adjacent.costs[arc] < INFINITY else INFINITY
            for column in range(self.columns):
                tail = self.costs[cython.cast(cython.size_t, node) * self.columns + column]
                head = self.costs[cython.cast(cython.size_t, adjacent.heads[arc]) * self.columns + column]
                if column < self.toward_end and head + cost < tail:
                    caps[column] = min(caps[column], head + cost)
                if column >= self.away_begin and tail + cost < head:
                    caps[column] = min(caps[column], tail + cost)
        return 1 + adjacent.count
