"""Turns a node into a plan, in short pieces: back along the parents, then forward from the start.

Replaying gives the plan its own cost. That can be less than the node's g, if a cheaper way to
one of its ancestors has been found since.
"""

from __future__ import annotations

import cython

from anyplan.kernel.plan import Plan

if not cython.compiled:
    from anyplan.domains.domain import Domain
    from anyplan.kernel.moves import Child
    from anyplan.kernel.nodes import NONE, Nodes

ACTIONS_IN_A_PIECE = 1024


class Tracer:
    def __init__(self, domain: Domain, nodes: Nodes | None) -> None:
        self.domain = domain
        self.nodes: Nodes = nodes  # type: ignore[assignment]
        self.state = self.domain.memory.words(self.domain.state_words)
        self.child = self.domain.memory.words(self.domain.state_words)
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
        self.domain.copy(self.domain.start, self.state)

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
                self.domain.record(self.state, action, self.plan)
                self.plan.g += self.domain.apply(self.state, action, self.child)
                self.state, self.child = self.child, self.state
                self.replayed += 1
            else:
                self.plan.failed |= self.domain.memory.failed
                self.done = self.plan.failed or self.domain.polish(self.plan)
                self.busy = not self.done
                return

    def take(self) -> Plan:
        plan, self.plan, self.done = self.plan, Plan(), False
        return plan
