"""Plan neighbourhood graph search: the cheapest plan through the states near a given one.

Nakhost and Müller, "Action Elimination and Plan Neighborhood Graph Search: Two Algorithms for Plan
Improvement", ICAPS 2010. It stores the plan's states, spreads breadth first from all of them, and
then runs A* among the stored states alone. So it proves no bound.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.best_first.best_first import BestFirst

if not cython.compiled:
    from anyplan.kernel.nodes import NONE
    from anyplan.kernel.plan import Plan
    from anyplan.search.state_space import StateSpace


INFINITY = math.inf


class Neighbourhood(BestFirst):
    def __init__(self, space: StateSpace, plan: Plan, size: int) -> None:
        """`plan` must be from a search of this domain object. `size` is how many states to spread to."""
        BestFirst.__init__(self, space, weight=1, reopens=True)
        self.plan, self.size = plan, size
        self.followed = self.last = self.spread_from = 0
        self.moves.wants_h = self.moves.wants_d = False

    def begin(self) -> None:
        self.frontier.add(self.space.start_h)  # never removed
        self.add_start()

    def step(self) -> None:
        if self.confined:
            BestFirst.step(self)
        elif self.followed < self.plan.code_count():
            self.last = self.store(self.last, self.plan.code(self.followed))
            self.followed += 1
        elif self.spread_from < self.nodes.count < self.size:
            for index in range(self.expand(self.spread_from)):
                move = self.moves.at(index)
                if move.d > 0:
                    self.store(self.spread_from, move.action)
            self.spread_from += 1
        else:
            self.confined = True
            BestFirst.begin(self)

    def store(self, parent: int, action: int) -> int:
        """A stored state is one that A* may enter. It has no path yet."""
        self.build(parent, action)
        node = self.nodes.find()
        if node == NONE:
            node = self.nodes.add(parent, action, INFINITY)
            if node == NONE:
                return parent  # out of memory: the search stops after this step
            self.nodes.notes(node).mark = 0
        return node
