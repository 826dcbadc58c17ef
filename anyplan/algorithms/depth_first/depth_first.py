"""What the depth-first pair shares: passes from the start, with no recursion.

The node store holds only the present path, so a node's number is its depth, and a child that is
found in the table would close a cycle. Each depth has a queue of the children not yet tried.
"""

from __future__ import annotations

import cython

from anyplan.kernel.queues import Queues
from anyplan.search.node_search import NodeSearch

if not cython.compiled:
    from anyplan.kernel.moves import Move
    from anyplan.kernel.nodes import NONE
    from anyplan.search.state_space import StateSpace


INFINITY = float("inf")


class DepthFirst(NodeSearch):
    def __init__(self, space: StateSpace) -> None:
        NodeSearch.__init__(self, space, with_notes=True)
        self.untried = Queues(self.memory, 0)
        self.least_cut = INFINITY  # the least f beyond the bound of the passes

    # For algorithms to give.

    def order(self, index: int, child: Move, f: float) -> float:
        """Children are tried from the least of this."""
        return f

    def admits(self, node: int, rank: int, order: float, f: float) -> int:
        """The discrepancies that the node's `rank`-th child is left with, or NONE to pass over it."""
        return 0

    def end_pass(self) -> None:
        """Starts the next, if any, with `restart_frontier` and `begin_pass`."""

    # The search.

    def begin(self) -> None:
        self.begin_pass(0)

    def begin_pass(self, discrepancies: int) -> None:
        self.descend(self.add_start(), discrepancies)

    def step(self) -> None:
        node = self.nodes.count - 1
        if node == NONE:
            self.end_pass()
        elif self.untried.size(node) > 0:
            self.try_child(node)
        elif self.may_forget():
            self.nodes.remove_last()

    def try_child(self, node: int) -> None:
        entry, notes = self.untried.pop(node), self.nodes.branch_notes(node)
        notes.taken += 1
        f = entry.tie
        g = self.build(node, entry.action) if f < self.upper else INFINITY
        if f < self.upper and self.nodes.find() == NONE:
            discrepancies = self.admits(node, notes.taken - 1, entry.key, f)
            if discrepancies == NONE:
                return  # passed over, so it stays in `frontier`
            self.descend(self.nodes.add(node, entry.action, g), discrepancies)
        self.frontier.remove(f)

    def descend(self, node: int, discrepancies: int) -> None:
        if node == NONE or (node == self.untried.count and not self.untried.extend()):
            return
        notes = self.nodes.branch_notes(node)
        notes.taken, notes.discrepancies = 0, discrepancies
        for index in range(self.expand(node)):
            # Even pruned children are queued, so that a child's rank is the same in every pass.
            child = self.moves.at(index)
            f = self.consider(node, child)
            self.untried.push(node, self.order(index, child, f), f, node, child.action)
            self.frontier.add(f)

    def prove_cut(self) -> bool:
        """After a pass that was complete within its bound. True if there is more to search."""
        self.prove(self.least_cut)
        return self.least_cut < self.upper
