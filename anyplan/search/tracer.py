"""Turns a node into a plan, in short pieces: back along the parents, then forward from the start.

Replaying gives the plan its own cost. That can be less than the node's g, if a cheaper way to
one of its ancestors has been found since.
"""

from __future__ import annotations

import cython

from anyplan.kernel.plan import Plan

if not cython.compiled:
    from anyplan.kernel.moves import Child
    from anyplan.kernel.nodes import NONE, Nodes
    from anyplan.search.state_space import StateSpace

ACTIONS_IN_A_PIECE = 1024


class Tracer:
    def __init__(self, space: StateSpace, nodes: Nodes | None) -> None:
        self.space = space
        self.nodes: Nodes = nodes  # type: ignore[assignment]
        self.state = self.space.memory.words(self.space.state_words)
        self.child = self.space.memory.words(self.space.state_words)
        self.plan = Plan()
        self.busy = self.done = False

    def begin(self, last: Child, whole: bool) -> None:
        """Starts on the path to this child. Nodes must stay as they are until it is done."""
        self.plan.prepend_code(last.action)
        if not whole:
            self.plan.d_left, self.plan.h_left = last.d, last.h
        self.replay(whole)
        self.node = last.parent

    def replay(self, whole: bool) -> None:
        """Starts on a plan whose codes are all in `plan` already."""
        self.node, self.whole, self.replayed, self.busy = NONE, whole, 0, True
        self.space.copy(self.space.start, self.state)

    def step(self, max_bytes: int) -> None:
        self.plan.failed |= self.plan.held() > max_bytes
        longest = self.plan.length + ACTIONS_IN_A_PIECE  # one code may stand for many of the agent's actions
        for _ in range(ACTIONS_IN_A_PIECE):
            if self.plan.length > longest:
                return
            if self.node != NONE:
                node = self.nodes.at(self.node)
                if node.parent != NONE:
                    self.plan.prepend_code(node.action)
                self.node = node.parent
            elif self.replayed < self.plan.code_count() and not self.plan.failed:
                action = self.plan.code(self.replayed)
                self.space.record(self.state, action, self.plan)
                self.plan.g += self.space.apply(self.state, action, self.child)
                self.state, self.child = self.child, self.state
                self.replayed += 1
            else:
                self.plan.failed |= self.space.memory.failed
                self.done = self.plan.failed or self.space.polish(self.plan)
                self.busy = not self.done
                return

    def take(self) -> Plan:
        plan, self.plan, self.done = self.plan, Plan(), False
        return plan
