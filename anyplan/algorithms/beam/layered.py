"""What the plain beams share: a breadth-first search that expands at most `width` nodes at each depth.

The rest of each layer is dropped, but stays in `frontier`. So the bound allows for what the beam
passed over, and nothing is called optimal or unsolvable unless none of that could matter.
"""

from __future__ import annotations

import cython

from anyplan.kernel.queues import Queues
from anyplan.search.node_search import NodeSearch

if not cython.compiled:
    from anyplan.kernel.moves import Move
    from anyplan.kernel.nodes import NONE
    from anyplan.search.state_space import StateSpace


TIE_WEIGHT = 2.0**-30


class Layered(NodeSearch):
    def __init__(self, space: StateSpace, width: int) -> None:
        NodeSearch.__init__(self, space)
        self.width = width
        self.layers = Queues(self.memory, 2)
        self.layer = self.room = 0

    def key(self, child: Move, f: float) -> float:
        """What a layer is ordered on, before f. By default f itself, and of equals the one nearer a goal."""
        return f + TIE_WEIGHT * child.h

    def begin_layer(self) -> None:
        self.room = self.width

    def end_pass(self) -> None:
        """Called at each step once no layer is left."""
        self.exhausted = True

    def begin(self) -> None:
        self.room = 0
        self.add_children(self.add_start())

    def step(self) -> None:
        if self.room > 0 and self.layers.size(self.layer) > 0:
            self.select_and_expand()
        elif not self.layers.clear(self.layer):
            self.did_chore()
        elif self.layers.size(1 - self.layer) > 0:
            self.layer = 1 - self.layer
            self.begin_layer()
        else:
            self.end_pass()

    def select_and_expand(self) -> None:
        entry = self.layers.pop(self.layer)
        if self.layers.size(self.layer) > 0:
            self.prefetch(self.layers.first(self.layer).node, self.layers.first(self.layer).action)
        f = entry.tie
        self.frontier.remove(f)
        node = self.close(entry.node, entry.action) if f < self.upper else NONE
        if node != NONE:
            self.room -= 1
            self.add_children(node)

    def add_children(self, node: int) -> None:
        for index in range(self.expand(node)):
            child = self.moves.at(index)
            f = self.consider(node, child)
            if f < self.upper and not (self.space.many_duplicates and self.is_duplicate(node, child.action)):
                self.layers.push(1 - self.layer, self.key(child, f), f, node, child.action)
                self.frontier.add(f)
