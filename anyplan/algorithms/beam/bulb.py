"""BULB: beam search that backtracks, by limited discrepancies, when it dies out or fills its memory.

Furcy and Koenig, "Limited Discrepancy Beam Search", IJCAI 2005. It stops at its first plan.

The children of a layer, in order of h, fall into slices of `width` states. Taking any slice but the
first is a discrepancy. Only the slices of the present probe are stored; to take another, their
parents are expanded again. Each node's notes give the `first` node of its layer, and the notes of
that node have the layer's `discrepancies`, and how many of its children have been `taken`.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.params import WidthParams
from anyplan.kernel.histogram import Histogram
from anyplan.kernel.queues import Queues
from anyplan.search.node_search import NodeSearch

if not cython.compiled:
    from anyplan.kernel.nodes import NONE
    from anyplan.search.state_space import StateSpace


MOST_STATES = 6_000_000  # as in the paper's experiments, or fewer under `memory_mb`
BYTES_A_STATE = 64  # beyond the state itself
EXPANDING, FILLING, UNWINDING = 0, 1, 2
# Where a layer stands, when `taken` is not a count. With discrepancies to spend, the first slice comes last.
UNTRIED, ONLY_THE_FIRST_LEFT, SPENT = 0, -1, -2


class Bulb(NodeSearch):
    Params = WidthParams

    def __init__(self, space: StateSpace, params: WidthParams) -> None:
        NodeSearch.__init__(self, space, with_notes=True)
        self.width = params.width
        self.children = Queues(self.memory, 1)
        self.passed = Histogram(self.memory)  # the children that the first probe has not taken
        self.first_probe = True
        self.discrepancies = 0
        self.wants_more = False  # this iteration left out a slice for lack of a discrepancy
        self.ran_out = False  # some probe has filled the memory

    def begin(self) -> None:
        self.frontier.add(self.space.start_h)  # never removed: `passed` proves the rest
        self.passed.reset(self.space.start_h)
        self.begin_iteration()

    def begin_iteration(self) -> None:
        self.wants_more = False
        if self.add_start() != NONE:
            self.nodes.branch_notes(0).first = 0
            self.enter(0, self.discrepancies)

    def step(self) -> None:
        if self.has_plan():
            self.exhausted = True
        elif self.phase == UNWINDING:
            self.unwind()
        elif self.phase == EXPANDING:
            self.expand_next()
        elif self.children.size(0) > 0 and self.nodes.count - self.end < self.width:
            self.take_child()
        else:
            self.end_slice()

    def enter(self, first: int, discrepancies: int) -> None:
        notes = self.nodes.branch_notes(first)
        notes.taken, notes.discrepancies = UNTRIED, discrepancies
        self.expand_layer(first)

    def expand_layer(self, first: int) -> None:
        self.first, self.end, self.next = first, self.nodes.count, first
        self.phase, self.popped = EXPANDING, 0

    def expand_next(self) -> None:
        if self.next == self.first and not self.children.clear(0):
            self.did_chore()
            return
        for index in range(self.expand(self.next)):
            child = self.moves.at(index)
            f = self.consider(self.next, child)
            if f < self.upper:
                self.children.push(0, child.h, f, self.next, child.action)
                if self.first_probe:
                    self.passed.add(f)
        self.next += 1
        if self.next == self.end:
            self.phase = FILLING
            if self.first_probe:
                self.prove(self.passed.least())

    def take_child(self) -> None:
        entry = self.children.pop(0)
        self.popped += 1
        if self.popped > self.nodes.branch_notes(self.first).taken:  # or else it is of an earlier slice
            g = self.build(entry.node, entry.action)
            known = self.nodes.find()
            if self.first_probe and (known == NONE or not self.is_cheaper(g, self.nodes.at(known).g)):
                self.passed.remove(entry.tie)
            if known == NONE and self.nodes.add(entry.node, entry.action, g) != NONE:
                self.nodes.branch_notes(self.nodes.count - 1).first = self.end

    def end_slice(self) -> None:
        layer, more = self.nodes.branch_notes(self.first), self.children.size(0) > 0
        discrepancies = layer.discrepancies
        self.phase = UNWINDING
        if layer.taken > 0:
            discrepancies -= 1
            layer.taken = self.popped if more else ONLY_THE_FIRST_LEFT
        elif layer.taken == UNTRIED and more and discrepancies > 0:
            layer.taken = self.popped  # the first slice was filled only to find where the second starts
            return
        else:
            self.wants_more = self.wants_more or (more and discrepancies == 0)
            layer.taken = SPENT
        if self.nodes.count > min(MOST_STATES, self.max_bytes // 2 // (BYTES_A_STATE + 8 * self.space.state_words)):
            self.ran_out = True
        elif self.nodes.count > self.end:
            self.enter(self.end, discrepancies)

    def unwind(self) -> None:
        """Drops the slice below the layer, then takes the layer's next, or goes back to the layer above."""
        self.first_probe = False
        if self.nodes.count > self.end:
            if self.may_forget():
                self.nodes.remove_last()
        elif self.end == 0:
            self.end_iteration()
        elif self.nodes.branch_notes(self.first).taken != SPENT:
            self.expand_layer(self.first)
        else:
            self.end = self.first
            self.first = self.nodes.branch_notes(max(0, self.end - 1)).first

    def end_iteration(self) -> None:
        if self.wants_more:
            self.discrepancies += 1
            self.begin_iteration()
            return
        if not (self.ran_out or self.space.prunes_by_arrival):
            self.prove(self.upper)  # every sequence of slices has died out
        self.exhausted = True
