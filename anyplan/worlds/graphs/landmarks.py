"""Each node's cost to and from a few landmarks, which bounds the cost between any two nodes.

Goldberg and Harrelson, "Computing the Shortest Path: A* Search Meets Graph Theory", SODA 2005. A column has every
node's cost to one landmark, or from it. In an undirected graph one column is both.

The first landmarks are each the node furthest from those before, and they show where the graph's centre is. Each later
one is the node that needs the longest detour on the way from the centre to any earlier landmark. That spreads them
round the rim, which is where a landmark lies behind the most trips.

The costs are rounded down to whole grains, so a node's row fills one cache line. `bounds.py` reads them, and keeps them
true after a patch.
"""

from __future__ import annotations

import math
from array import array
from contextlib import suppress

import cython

from anyplan.kernel.arcs import Arcs
from anyplan.kernel.buckets import Buckets
from anyplan.kernel.memory import Memory
from anyplan.worlds.graphs.bounds import Bounds, Pages
from anyplan.worlds.table import Table

if not cython.compiled:
    from math import log2

    from anyplan.kernel.memory import Array
    from anyplan.worlds.graphs.bounds import FAR, ROWS_IN_A_PAGE, TOP
    from anyplan_protocol._steps import Steps

INFINITY = math.inf
MEASURING, SUMMING, REVERSING, CLEARING, SPREADING, NOTING, DONE = range(7)
WORK_IN_A_PIECE = 512  # nodes or arcs
# More columns give a higher bound, and take longer to read, build and repair. With 32, `anyplan field roads` is no
# quicker. The arrays in the .pxd files have room for this many.
MOST_COLUMNS, FEWEST_COLUMNS, MOST_BYTES = 16, 4, 96 << 20
MOST_SEEDS = 6  # nodes that are tried, to find one in the graph's main part
LANDMARKS_FOR_THE_CENTRE = 4
SEED, CENTRE = -1, -2  # in place of a column, for the searches that fill none
MEDIAN_BITS = 12  # of the median arc's grains. More makes the bounds tighter, and makes TOP a lower cost
MOST_ARCS_SAMPLED = 64  # of one node, for the median cost. A hub then takes no long step
EXPONENTS, LEAST_EXPONENT = 2100, -1075  # of a double


class Landmarks(Table):
    checked: Bounds | None  # for the last version, other than the repaired one, that a search was on
    catching_up: Steps[Bounds] | None
    landmarks: Array[int]  # of each column
    to_landmarks: Array[int]  # from the centre, or 0 until that is known

    def __init__(self, source: Arcs, directed: bool) -> None:
        self.source, self.directed, nodes = source, directed, source.nodes
        self.columns = min(max(MOST_BYTES // (8 * nodes) // 2 * 2, FEWEST_COLUMNS), MOST_COLUMNS)
        self.spare = 32 * nodes + (1 << 18)  # for building or a repair, and as much again for changes to `reverse`
        reverse = (4 * nodes + 12 * self.source.first[nodes] + self.spare) * directed
        Table.__init__(self, 8 * self.columns * (nodes + ROWS_IN_A_PAGE) + self.spare + reverse + (2 << 20))
        self.newest, self.catching_up = source, None
        self.phase, self.node, self.arc, self.priced_arcs, self.column = MEASURING, 0, 0, 0, SEED
        self.seeds = self.count = self.best_count = self.landmark = self.next_landmark = self.filled = 0

    def begin(self) -> None:
        nodes, self.scratch = self.source.nodes, Memory()
        self.reached, self.from_centre = self.scratch.integers(nodes), self.scratch.integers(nodes)
        self.queue, self.arcs_by_exponent = Buckets(self.scratch), self.scratch.integers(EXPONENTS)
        self.reverse = Arcs(nodes, 0, self.memory) if self.directed else self.source
        pages = Pages(self.memory, nodes, self.columns, self.spare)
        self.bounds = Bounds(pages, array("i", range(pages.count)).tobytes())
        self.bounds.arcs, self.bounds.reverse, self.bounds.directed = self.source, self.reverse, self.directed
        for column in range(self.columns):
            self.bounds.toward[column] = -1 if not self.directed or column % 2 == 1 else 0
            self.bounds.away[column] = -1 if not self.directed or column % 2 == 0 else 0

    def build_piece(self) -> bool:
        if self.phase == DONE:
            with cython.gil:
                return self._catch_up()
        work = 0
        while work < WORK_IN_A_PIECE and self.phase != DONE and not (self.scratch.failed or self.memory.failed):
            if self.phase == SPREADING:
                work += self._spread()
            elif self.node < self.source.nodes:
                work += 1 + (self.source.arcs_from(self.node).count if self.phase in (MEASURING, REVERSING) else 0)
                self._visit(self.node)
                self.node += 1
            else:
                self._next_phase()
        self.memory.failed |= self.scratch.failed
        return self.memory.failed

    def finish(self) -> None:
        self.scratch.release()
        self.catching_up = None
        self.size = self.memory.held + self.spare * (1 + self.directed) + (1 << 20)

    def follow(self, arcs: Arcs) -> Steps[bool]:
        """Repairs the bounds for a new version of the graph. False if that must wait until they have been built."""
        self.newest = arcs
        if self.failed or not self.ready:
            return False
        self.checked = None  # so that its pages are free
        with suppress(MemoryError):  # the next patch tries again
            self.bounds = yield from self.bounds.on(arcs, True)
        return True

    def bounds_on(self, arcs: Arcs) -> Steps[Bounds]:
        """For a version other than the repaired one, it switches off the columns that are not true there."""
        bounds = self.bounds if self.bounds.arcs is arcs else self.checked
        if bounds is None or bounds.arcs is not arcs:
            self.checked = bounds = yield from self.bounds.on(arcs, False)
        return bounds

    def _catch_up(self) -> bool:
        """A piece of the repair for the patches that came while it was built. True when that is done."""
        try:
            if self.catching_up is None:
                self.catching_up = self.bounds.on(self.newest, True)
            next(self.catching_up)
            return False
        except StopIteration as done:
            self.bounds = done.value
        except MemoryError:
            self.memory.failed = True
        return True

    def _visit(self, node: int) -> None:
        adjacent, counts = self.source.arcs_from(node), self.reverse.first
        if self.phase == MEASURING:
            for arc in range(adjacent.count):
                if adjacent.costs[arc] < INFINITY:
                    if adjacent.costs[arc] > 0 and arc < MOST_ARCS_SAMPLED:
                        self.arcs_by_exponent[cython.cast(cython.int, log2(adjacent.costs[arc]) - LEAST_EXPONENT)] += 1
                        self.priced_arcs += 1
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
            self._note(node)

    def _begin_noting(self) -> None:
        self.phase, self.node, self.count, self.best_merit, self.next_landmark = NOTING, 0, 0, 0, self.landmark
        if self.column >= 0:
            self.landmarks[self.column], self.filled = self.landmark, self.column + 1
        from_centre = self.reached if self.column == CENTRE else self.from_centre
        for column in range(self.filled):
            self.to_landmarks[column] = min(from_centre[self.landmarks[column]], TOP)

    def _note(self, node: int) -> None:
        """Keeps the cost that a search has found, and sees whether the next search should start at this node."""
        cost, row = self.reached[node], self.bounds.row(node)
        if self.column >= 0:
            row[self.column] = cost
        elif self.column == CENTRE:
            self.from_centre[node] = min(cost, TOP)
            self.bounds.pages.touch_a_spare_row(node)
        if cost >= TOP:
            return
        self.count += 1
        merit = cost if self.column == SEED else FAR
        for column in range(self.filled):
            if self._wants_the_centre():
                merit = min(merit, TOP - min(row[column], TOP))
            elif row[column] < TOP:
                merit = min(merit, row[column] + self.from_centre[node] - self.to_landmarks[column])
        if merit > self.best_merit:
            self.best_merit, self.next_landmark = merit, node

    def _wants_the_centre(self) -> bool:
        return self.column + 1 == LANDMARKS_FOR_THE_CENTRE * (1 + self.directed) < self.columns

    def _next_phase(self) -> None:
        self.node = 0
        if self.phase == MEASURING:
            self._choose_grain()
            self.phase = SUMMING if self.directed else CLEARING
        elif self.phase == SUMMING:
            count = self.reverse.first[self.source.nodes]
            self.reverse.heads = self.memory.try_integers(count)
            self.reverse.costs = cython.cast(cython.p_double, self.memory.try_integers(2 * count))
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
                self._begin_noting()
                return 1
            self.node, self.arc = self.queue.pop(), 0
            if self.reached[self.node] < self.queue.least():
                self.node = -1
                return 1
        is_toward = self.directed and self.column > 0 and self.column % 2 == 1
        adjacent = self.reverse.arcs_from(self.node) if is_toward else self.source.arcs_from(self.node)
        first, self.arc = self.arc, min(adjacent.count, self.arc + WORK_IN_A_PIECE)
        for arc in range(first, self.arc):
            if adjacent.costs[arc] == INFINITY:
                continue
            cost = min(self.reached[self.node] + self.bounds.grains_in(adjacent.costs[arc]), TOP)
            if cost < self.reached[adjacent.heads[arc]]:
                self.reached[adjacent.heads[arc]] = cost
                self.queue.push(cost, adjacent.heads[arc])
        self.node = -1 if self.arc == adjacent.count else self.node
        return 2 + self.arc - first

    def _end_search(self) -> None:
        """The searches from seeds come first. A directed graph has two searches for each landmark."""
        if self.column == SEED:
            if self.count > self.best_count:
                self.best_count, self.best_landmark = self.count, self.next_landmark
            self.seeds += 1
            if 2 * self.best_count < self.source.nodes and self.seeds < MOST_SEEDS:
                self.landmark = self.source.nodes // MOST_SEEDS * self.seeds
            else:
                self.landmark, self.column = self.best_landmark, 0
        elif self._wants_the_centre():
            self.landmark, self.column = self.next_landmark, CENTRE
        else:
            self.column = self.filled
            self.landmark = self.landmark if self.directed and self.column % 2 else self.next_landmark
        self.phase = DONE if self.column == self.columns else CLEARING

    def _choose_grain(self) -> None:
        """From the median, so that a few arcs that cost a great deal leave the others' bounds as they are."""
        exponent, count = 0, self.arcs_by_exponent[0]
        while 2 * count < self.priced_arcs:
            exponent += 1
            count += self.arcs_by_exponent[exponent]
        self.bounds.grain = 2.0 ** max(exponent + LEAST_EXPONENT - MEDIAN_BITS, -1000)
