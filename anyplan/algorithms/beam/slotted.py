"""What monobead and strict rectangle search share: a beam whose slots are filled one at a time.

- Slot c at one depth is filled just after slot c at the depth before is expanded. So it holds a
  child of slots 1 to c, and nothing in a later slot can change it.
- For the same reason, a node is a duplicate only of one from the same slot or an earlier one. So a
  state may have several nodes, each linked to the `older`.

A row is the filled slots of one depth, waiting in `rows`. An empty slot has no entry.
"""

from __future__ import annotations

import cython

from anyplan.kernel.queues import Queues
from anyplan.search.node_search import NodeSearch

if not cython.compiled:
    from anyplan.kernel.nodes import NONE
    from anyplan.search.state_space import StateSpace


INFINITY = float("inf")


class Slotted(NodeSearch):
    def __init__(self, space: StateSpace, prunes: bool) -> None:
        """Unless it `prunes`, a node that cannot beat the incumbent still takes its slot."""
        NodeSearch.__init__(self, space, with_notes=True)
        self.prunes = prunes
        self.candidates = Queues(self.memory, 2)
        self.rows = Queues(self.memory, 3)
        self.row = self.depth = self.slot = 0  # the row being expanded, its depth, and its last slot done
        self.least_f = 0.0  # of the nodes selected since this was last reset
        self.filling = False  # `slot` is expanded, and the one below it is still to be filled

    def queue_of(self, depth: int) -> int:
        """Which queue has the candidates for this depth."""
        return depth

    def begin(self) -> None:
        start = self.add_start()
        if start != NONE:
            notes = self.nodes.slot_notes(start)
            notes.slot, notes.depth, notes.older = 1, 0, NONE
            self.rows.push(self.row, 1, self.space.start_h, start, 0)
            self.frontier.add(self.space.start_h)

    def advance_row(self, width: int) -> bool:
        """One step of expanding the row and filling the next. True once the next has become the row."""
        waiting = self.candidates.size(self.queue_of(self.depth + 1))
        if self.filling:
            self.filling = waiting > 0 and not self.fill(self.depth + 1, self.slot, 1 - self.row)
        elif self.rows.size(self.row) > 0 and (waiting == 0 or self.rows.first(self.row).key == self.slot + 1):
            self.slot, self.filling = self.nodes.slot_notes(self.rows.first(self.row).node).slot, True
            self.expand_first(self.row)
        elif waiting > 0 and self.slot < width:  # this slot is empty, but the one below it need not be
            self.slot, self.filling = self.slot + 1, True
        else:
            self.row, self.depth, self.slot = 1 - self.row, self.depth + 1, 0
            return True
        return False

    def fill(self, depth: int, slot: int, row: int) -> bool:
        """Tries the best candidate in a slot. If it is of use, it joins the row."""
        entry = self.candidates.pop(self.queue_of(depth))
        f = entry.tie
        node = NONE if self.prunes and f >= self.upper else self.store(entry.node, entry.action, slot)
        if node == NONE:
            self.frontier.remove(f)
            return False
        self.nodes.slot_notes(node).depth = depth
        self.rows.push(row, slot, f, node, 0)
        self.least_f = min(self.least_f, f)
        return True

    def store(self, parent: int, action: int, slot: int) -> int:
        g = self.build(parent, action)
        older = known = self.nodes.find()
        while known != NONE:
            notes, known_g = self.nodes.slot_notes(known), self.nodes.at(known).g
            if notes.slot <= slot and not self.is_cheaper(g, known_g):
                return NONE
            if known == older and notes.slot >= slot and known_g >= g:
                older = notes.older  # the new node does all that this one did
            known = notes.older
        node = self.nodes.add(parent, action, g)
        if node != NONE:
            self.nodes.slot_notes(node).slot, self.nodes.slot_notes(node).older = slot, older
        return node

    def expand_first(self, row: int) -> None:
        entry = self.rows.pop(row)
        self.frontier.remove(entry.tie)
        if self.prunes and entry.tie >= self.upper:
            return
        queue = self.queue_of(self.nodes.slot_notes(entry.node).depth + 1)
        for index in range(self.expand(entry.node)):
            child = self.moves.at(index)
            f = self.consider(entry.node, child)
            if f < (self.upper if self.prunes else INFINITY):
                self.candidates.push(queue, child.d, f, entry.node, child.action)
                self.frontier.add(f)

    def selections(self) -> dict[tuple[int, int], list[int]]:
        """The state selected for each (depth, slot) so far."""
        return {
            (self.nodes.slot_notes(node).depth, self.nodes.slot_notes(node).slot): [
                self.nodes.state(node)[word] for word in range(self.space.state_words)
            ]
            for node in range(self.nodes.count)
        }
