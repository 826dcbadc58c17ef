"""Rectangle search.

Lemons, Ruml, Holte and Linares López, "Rectangle Search: An Anytime Beam Search", AAAI 2024.
Numbers in brackets are the lines of its Algorithms 1 and 2. There is an open list for each depth, ordered on d.
Written as a plain loop, the search is:

    expand the start into lists[0]
    for iteration in 1, 2, 3, ... while any list has a node:
        for each list but the last:                # the rectangle gets one wider
            expand its best node into the next list
        repeat `aspect` times:                     # and `aspect` deeper
            add a new list at the end
            expand the `iteration` best nodes of the list before it
        trim the empty lists from both ends

The code keeps its place in that loop in `i` (the list) and `turns` (the expansions that the list still gets), so
that it can stop after any expansion.

It departs from the pseudocode in three places, all as the authors' code does:

- A new depth gets as many expansions as there have been iterations, as the paper's text says.
  Line 14 adds `aspect` instead of 1, which is a rectangle only when `aspect` is 1.
- A child is looked up in `closed` when it is selected. Most never are, and so are never built.
- Once there is a plan, trimming leaves one empty list at the end. Or the deepest list that the
  incumbent has not pruned would pass for a new depth at every iteration, and take most of the time.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.params import AspectParams
from anyplan.kernel.queues import Queues
from anyplan.search.node_search import NodeSearch

if not cython.compiled:
    from anyplan.kernel.nodes import NONE
    from anyplan.search.state_space import StateSpace


class Rectangle(NodeSearch):
    Params = AspectParams

    def __init__(self, space: StateSpace, params: AspectParams) -> None:
        NodeSearch.__init__(self, space)
        self.aspect = params.aspect
        self.moves.known = self.nodes if self.space.many_duplicates else None
        self.openlists = Queues(self.memory, 1)  # [2] ordered on d
        self.first = self.last = 0  # the lists outside these have been trimmed
        self.swept_for, self.sweeping = self.upper, NONE

    # Algorithm 1.

    def begin(self) -> None:
        self.add_children(self.add_start(), 0)  # [5]
        self.iteration = 1  # [6]
        self.first_new, self.i, self.turns = 0, -1, 0

    def step(self) -> None:
        if self.sweep():
            return
        if self.turns == 0:
            self.next_list()
        if self.turns == 0 or self.openlists.size(self.i) == 0:
            self.turns = 0
        elif self.select_and_expand(self.i):  # [9, 13]
            self.turns -= 1

    def next_list(self) -> None:
        """Moves `i` on to the next list, and sets how many `turns` it gets."""
        self.i += 1
        if self.i < self.first_new:  # [8] a depth that is explored already
            self.turns = 1
            self.look_ahead()
        elif self.i == self.last < self.first_new + self.aspect and self.openlists.size(self.i) > 0:  # [11]
            # [10] Lists are added one at a time, because none fills after one that stays empty.
            if self.last + 1 < self.openlists.count or self.openlists.extend():
                self.last += 1
                self.turns = self.iteration  # [12]
        else:
            self.i = self.openlists.count  # past the end, until the trimming is done
            self.trim()

    def trim(self) -> None:
        """[15] Trims one empty list. When there is none to trim, the next iteration begins."""
        if self.first > self.last:  # [7]
            self.exhausted = True
        elif self.openlists.size(self.first) == 0:
            self.first += self.openlists.clear(self.first)
        elif self.openlists.size(self.last) == 0 and (not self.has_plan() or self.openlists.size(self.last - 1) == 0):
            self.last -= 1
        else:
            self.iteration += 1  # [14]
            self.first_new, self.i = self.last, self.first - 1

    # Algorithm 2.

    def select_and_expand(self, i: int) -> bool:
        """False if the first node was of no use, and the list's turn is still to come."""
        entry = self.openlists.pop(i)  # [19]
        f = entry.tie
        self.frontier.remove(f)
        if f >= self.upper:  # [20]
            return False
        n = self.close(entry.node, entry.action)  # [21, 29, 30]
        if n == NONE:
            return False
        self.add_children(n, i + 1)
        return True

    def add_children(self, n: int, i: int) -> None:
        for index in range(self.expand(n)):  # [22, 23]
            child = self.moves.at(index)
            g = self.nodes.at(n).g + child.cost
            f = g + child.h
            if f < self.upper:  # [24]
                if child.d == 0:  # [25]
                    self.report(n, child.action, g)  # [26, 27]
                elif not (self.space.many_duplicates and self.is_duplicate(n, child.action)):  # [29, 30]
                    self.openlists.push(i, self.by_distance(child.d, g), f, n, child.action)  # [31]
                    self.frontier.add(f)

    # Not in the paper.

    def look_ahead(self) -> None:
        """Warms the cache for the next lists' turns. Waiting for memory is most of an expansion's time."""
        if self.i + 3 < self.last:
            self.openlists.prefetch(self.i + 3)
        if self.i + 2 < self.last and self.openlists.size(self.i + 2) > 0:
            self.nodes.prefetch(self.openlists.first(self.i + 2).node)
        if self.i + 1 < self.last and self.openlists.size(self.i + 1) > 0:
            entry = self.openlists.first(self.i + 1)
            self.prefetch(entry.node, entry.action)

    def sweep(self) -> bool:
        """One piece of freeing the entries that the incumbent has pruned, if they are many. False if idle."""
        if self.sweeping == NONE:
            if self.swept_for == self.upper:
                return False
            self.swept_for = self.upper
            if self.frontier.share_from(self.upper) > 0.25:
                self.sweeping = self.first
        elif self.sweeping > self.last:
            self.sweeping = NONE
        else:
            self.sweeping += self.openlists.prune(self.sweeping, self.swept_for, self.frontier)
        self.did_chore()
        return True
