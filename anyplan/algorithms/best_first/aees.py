"""Anytime explicit estimation search.

Thayer, Benton and Helmert, "Better Parameter-Free Anytime Search by Minimizing Time Between
Solutions", SoCS 2012.

Every open node is in OPEN (on f-hat) and CLEANUP (on f), and in one of FOCAL (on d-hat) and
WAITING (on f-hat). It moves between those two only when it is at the front of the wrong one.
"""

from __future__ import annotations

from anyplan.algorithms.best_first.corrected import Corrected
from anyplan.algorithms.params import NoParams

OPEN, CLEANUP, FOCAL, WAITING = 0, 1, 2, 3


class AnytimeEes(Corrected):
    Params = NoParams

    def push(self, queue: int, node: int) -> None:
        g, notes = self.nodes.at(node).g, self.nodes.notes(node)
        d_hat = self.d_hat(node)
        f_hat = g + notes.h + self.h_error * d_hat
        path = self.nodes.at(node).parent  # tells this entry from those of the node's earlier paths
        self.queues.push(OPEN, f_hat, d_hat, node, path)
        self.queues.push(CLEANUP, g + notes.h, notes.d, node, path)
        self.queues.push(FOCAL, d_hat, f_hat, node, path)

    def select(self) -> None:
        if self.drop_stale(FOCAL):
            return
        if not self.has_plan():  # the weight is infinite, so every node is focal
            self.exhausted = self.queues.size(FOCAL) == 0
            if not self.exhausted:
                self.expand_first(FOCAL)
        elif self.drop_stale(CLEANUP) or self.drop_stale(OPEN) or self.drop_stale(WAITING):
            return
        elif self.queues.size(CLEANUP) == 0 or self.queues.first(CLEANUP).key >= self.upper:
            self.prove(self.upper)
        elif not self.refocus():
            # The weight is the incumbent's cost over the least f, so "within the weight" is "below that cost".
            if self.queues.size(FOCAL) > 0 and self.queues.first(FOCAL).tie < self.upper:
                self.expand_first(FOCAL)
            else:
                self.expand_first(OPEN if self.queues.first(OPEN).key < self.upper else CLEANUP)

    def drop_stale(self, queue: int) -> bool:
        if self.queues.size(queue) == 0:
            return False
        entry = self.queues.first(queue)
        if self.is_open(entry.node) and self.nodes.at(entry.node).parent == entry.action:
            return False
        self.queues.pop(queue)
        return True

    def refocus(self) -> bool:
        """Moves one node into or out of FOCAL, which is for those with f-hat within the weight of the least."""
        least_f, least_f_hat = self.queues.first(CLEANUP).key, self.queues.first(OPEN).key
        limit = self.upper * least_f_hat / least_f if least_f > 0 else self.upper
        if self.queues.size(WAITING) > 0 and self.queues.first(WAITING).key <= limit:
            source, target = WAITING, FOCAL
        elif self.queues.size(FOCAL) > 0 and self.queues.first(FOCAL).tie > limit:
            source, target = FOCAL, WAITING
        else:
            return False
        entry = self.queues.pop(source)
        self.queues.push(target, entry.tie, entry.key, entry.node, entry.action)
        return True

    def expand_first(self, queue: int) -> None:
        self.visit_and_learn(self.queues.pop(queue).node)
