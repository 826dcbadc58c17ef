"""The beam of `auto`: passes that widen geometrically, the last of them sized to end at the deadline.

A layer is ordered on f plus a price for each action left. On f alone, a beam spends cheap actions
for ever, and on d alone it ignores what they cost. The price is the start's h over its d, times a
greed that starts high, falls after each pass that improves the plan, and rises after one that does not.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.layered import Layered
from anyplan.algorithms.pace import Pace
from anyplan.kernel.queues import Queues

if not cython.compiled:
    from anyplan.domains.domain import Domain


INFINITY = math.inf
FIRST_CHILDREN = 64  # in a layer of the first pass
GROWTH = 3.0
FIRST_GREED, LEAST_GREED, MOST_GREED = 8.0, 0.25, 64.0
GREED_DECAY = 0.75
SHARE_OF_TIME_LEFT = 0.9
MOST_PRICE = 1e200
BYTES_A_NODE = 36  # beyond its state
WIDEST = 1 << 28
MOST_FRUITLESS_PASSES = 6  # at the widest that memory allows, each with another greed
BRANCHING_FOR_A_CUTOFF = 12


class WideningBeam(Layered):
    def __init__(self, domain: Domain, widest: float) -> None:
        Layered.__init__(self, domain, 1)
        self.target = 1.0
        self.widest = self.widest_ever = min(widest, WIDEST)
        self.most_bytes = INFINITY
        self.greed = FIRST_GREED
        self.pace = Pace()
        self.best_keys = Queues(self.memory, 1)
        self.fruitless = 0

    def begin(self) -> None:
        self.price = self.greed * self.domain.start_h / self.domain.start_d if self.domain.start_h > 0 else self.greed
        self.depth, self.width, self.least_d = 0, 1, self.domain.start_d
        self.upper_before, self.cutoff = self.upper, INFINITY
        self.widest_used = 1
        Layered.begin(self)
        if self.expanded == 1:  # the first pass is as wide as is cheap
            self.target = min(max(FIRST_CHILDREN / (1.0 + self.moves.count), 2.0), self.widest)

    def begin_layer(self) -> None:
        self.depth += 1
        nodes = self.most_bytes / (BYTES_A_NODE + 8 * self.domain.state_words)
        self.widest = max(1.0, min(self.widest_ever, nodes / max(self.expected_depth(), self.depth + self.least_d)))
        self.target = min(self.target, self.widest)
        if self.depth > 2 * self.domain.start_d + 20:  # it is wandering
            self.target = min(self.target * (1 + 0.5 / (self.domain.start_d + 10)), self.widest)
            self.price = min(self.price * (1 + 2 / (self.domain.start_d + 10)), MOST_PRICE)
        layers_left = max(self.expected_depth() - self.depth, 1.3 * self.least_d, 2.0)
        affordable = SHARE_OF_TIME_LEFT * self.pace.expansions_left(self.deadline, self.expanded) / layers_left
        if self.depth < self.domain.start_d / 2 and self.target < affordable < GROWTH * self.target:
            self.target = min(affordable, self.widest)  # there is no time for another pass after this one
        self.room = self.width = cython.cast(cython.int, max(min(self.target, affordable), min(self.target, 2.0), 1.0))
        self.widest_used = max(self.widest_used, self.width)
        self.cutoff, self.least_d = INFINITY, self.domain.start_d
        while not self.best_keys.clear(0):
            pass

    def expected_depth(self) -> float:
        """Of the plan that this pass may find, which is a little better than the incumbent."""
        if not self.has_plan():
            return 3.0 * self.domain.start_d
        return self.domain.start_d * (0.7 * self.upper / self.domain.start_h + 0.3 if self.domain.start_h > 0 else 2)

    def add_children(self, node: int) -> None:
        count, next_layer = self.expand(node), 1 - self.layer
        least_dropped = INFINITY
        for index in range(count):
            child = self.moves.at(index)
            f = self.consider(node, child)
            if f >= self.upper or (self.domain.revisits and self.is_duplicate(node, child.action)):
                continue
            key = f + self.price * child.d
            if key >= self.cutoff:
                least_dropped = min(least_dropped, f)
                continue
            if count >= BRANCHING_FOR_A_CUTOFF:
                self.tighten_cutoff(key)
            self.least_d = min(self.least_d, child.d)
            self.layers.push(next_layer, key, f, node, child.action)
            self.frontier.add(f)
        if least_dropped < INFINITY:
            self.frontier.add(least_dropped)

    def tighten_cutoff(self, key: float) -> None:
        """Keeps the best keys, worst first. Twice the width of them is enough, even with duplicates."""
        self.best_keys.push(0, 1 / (1 + key), key, 0, 0)
        if self.best_keys.size(0) > 2 * self.width:
            self.cutoff = self.best_keys.pop(0).tie

    def end_pass(self) -> None:
        self.did_chore()
        if self.frontier.least() >= self.upper or self.fruitless >= MOST_FRUITLESS_PASSES:
            self.exhausted = True
        elif self.may_forget() and self.nodes.clear():
            self.plan_next_pass()
            self.restart_frontier()
            self.begin()

    def plan_next_pass(self) -> None:
        improved = self.upper < self.upper_before
        if self.widest_used + 1 > 0.8 * self.widest:
            self.fruitless = 0 if improved else self.fruitless + 1
        if improved:
            self.greed = max(self.greed * GREED_DECAY, LEAST_GREED)
        else:
            self.greed = 2 * self.greed if self.greed < MOST_GREED else FIRST_GREED / 8
        self.target = min(GROWTH * self.widest_used, self.widest)
        # If there is no time for this pass and another, this one takes it all.
        affordable = self.pace.expansions_left(self.deadline, self.expanded) / self.expected_depth()
        if affordable < (1 + GROWTH) * self.target:
            self.target = min(max(2 * affordable, self.target), self.widest)
