"""What the weighted A* family shares: one open list, ordered on g + weight × h, searched in rounds.

A node's mark is OPEN, POSTPONED, or the round in which it was closed. A node that gets a cheaper
path is queued again, and its older entry is skipped when it comes up.

A goal becomes the incumbent when it is generated. A round ends where the textbook algorithm
would select that goal, so each algorithm keeps its guarantee, and has a plan sooner.
"""

from __future__ import annotations

import cython

from anyplan.kernel.queues import Queues
from anyplan.search.node_search import NodeSearch

if not cython.compiled:
    from anyplan.kernel.costs import just_below
    from anyplan.kernel.moves import Move
    from anyplan.kernel.nodes import NONE
    from anyplan.search.state_space import StateSpace

OPEN = -1
POSTPONED = -2
CHILDREN_IN_A_PIECE = 256
ENTRIES_IN_A_PIECE = 256


class BestFirst(NodeSearch):
    def __init__(self, space: StateSpace, weight: float, reopens: bool) -> None:
        """Unless it `reopens`, a node closed in this round that gets a cheaper path waits for the next."""
        NodeSearch.__init__(self, space, with_notes=True)
        self.weight, self.reopens = weight, reopens
        self.restarts = False  # a node from an earlier round is only "seen", and opens when it is generated
        self.confined = False  # to the states that are stored already
        self.moves.known = self.nodes
        self.queues = Queues(self.memory, 4)
        self.open, self.aside = 0, 1
        self.round = 0
        self.idle = False  # nothing has been expanded since the last reordering
        self.reordering = False
        self.parent = NONE  # the node whose children are being generated

    # For algorithms to give.

    def priority(self, g: float, h: float) -> float:
        return g + self.weight * h

    def tie(self, g: float, h: float) -> float:
        return h

    def round_is_over(self, least_priority: float) -> bool:
        return least_priority >= self.upper

    def end_round(self) -> None:
        self.exhausted = True

    # For algorithms to call.

    def reorder(self) -> None:
        """Begins the next round: the open and postponed nodes are queued anew, on their present priority."""
        self.round += 1
        self.reordering = True
        self.useful_weight = 1.0  # no queued node's priority is below `upper` at this weight or more

    # The search.

    def begin(self) -> None:
        if self.nodes.count > 0 or self.add_start() != NONE:
            notes = self.nodes.notes(0)
            notes.h, notes.d, notes.mark = self.space.start_h, self.space.start_d, OPEN
            self.frontier.add(notes.h)
            self.push(self.open, 0)

    def step(self) -> None:
        if self.parent != NONE:
            self._generate_some()
        elif self.reordering:
            self._reorder_some()
        else:
            self.select()

    def select(self) -> None:
        if self.queues.size(self.open) == 0 or self.round_is_over(self.queues.first(self.open).key):
            self.end_round()
        else:
            BestFirst.visit(self, self.queues.pop(self.open).node)

    def is_open(self, node: int) -> bool:
        return self.nodes.notes(node).mark == OPEN

    def visit(self, node: int) -> None:
        """Closes a node and expands it, if it is still open and might beat the incumbent."""
        notes = self.nodes.notes(node)
        if notes.mark != OPEN:
            return
        notes.mark = self.round
        f = self.nodes.at(node).g + notes.h
        if f >= self.upper:
            self.frontier.remove(f)
            return
        self.expand(node)
        self.idle = False
        self.parent, self.parent_f, self.next_child = node, f, 0
        self._generate_some()

    def _generate_some(self) -> None:
        end = min(self.next_child + CHILDREN_IN_A_PIECE, self.moves.count)
        if self.space.scattered_lookups:  # they will miss the cache, so let them wait for memory together
            for index in range(self.next_child, end):
                move = self.moves.at(index)
                if self.nodes.at(self.parent).g + move.cost + move.h < self.upper:
                    self.prefetch(self.parent, move.action)
        for index in range(self.next_child, end):
            BestFirst._generate(self, self.moves.at(index))
        self.next_child = end
        if end < self.moves.count:
            self.did_chore()
        else:
            self.frontier.remove(self.parent_f)
            self.parent = NONE

    def _generate(self, move: Move) -> None:
        g = self.nodes.at(self.parent).g + move.cost
        if g + move.h >= self.upper:
            return
        if move.d == 0:
            self.report(self.parent, move.action, g)
            return
        self.space.apply(self.nodes.state(self.parent), move.action, self.nodes.draft)
        child = self.nodes.find()
        postpone = False
        if child == NONE:
            child = NONE if self.confined else self.nodes.add(self.parent, move.action, g)
            if child == NONE:
                return
        else:
            node, known = self.nodes.at(child), self.nodes.notes(child)
            cheaper = g < just_below(node.g)
            if not cheaper and not (self.restarts and 0 <= known.mark < self.round):
                return
            if known.mark == OPEN or known.mark == POSTPONED:
                self.frontier.remove(node.g + known.h)
            postpone = not self.reopens and (known.mark == self.round or known.mark == POSTPONED)
            if cheaper:
                node.g, node.parent, node.action = g, self.parent, move.action
        notes = self.nodes.notes(child)
        notes.h, notes.d, notes.mark = move.h, move.d, POSTPONED if postpone else OPEN
        self.frontier.add(self.nodes.at(child).g + move.h)
        self.push(self.aside if postpone else self.open, child)

    def push(self, queue: int, node: int) -> None:
        g, h = self.nodes.at(node).g, self.nodes.notes(node).h
        self.queues.push(queue, self.priority(g, h), self.tie(g, h), node, 0)

    def _reorder_some(self) -> None:
        self.did_chore()
        fresh = 3 - self.open - self.aside
        for _ in range(ENTRIES_IN_A_PIECE):
            source = self.open if self.queues.size(self.open) else self.aside
            if self.queues.size(source) == 0:
                self.open, self.reordering, self.idle = fresh, False, True
                return
            node = self.queues.pop_any(source).node
            notes = self.nodes.notes(node)
            if notes.mark != OPEN and notes.mark != POSTPONED:
                continue
            f = self.nodes.at(node).g + notes.h
            if f < self.upper:
                notes.mark = OPEN
                self.push(fresh, node)
                if notes.h > 0:
                    self.useful_weight = max(self.useful_weight, (self.upper - self.nodes.at(node).g) / notes.h)
            else:
                notes.mark = 0
                self.frontier.remove(f)
