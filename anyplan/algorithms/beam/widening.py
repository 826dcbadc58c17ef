"""The beam of `auto`: passes that widen geometrically, the last of them sized to end at the deadline.

A layer is ordered on f plus a price for each action left. On f alone, a beam spends cheap actions
for ever, and on d alone it ignores what they cost. The price is the start's h over its d, times a
greed that starts high, falls after each pass that improves the plan, and rises after one that does not.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.beam.layered import Layered
from anyplan.kernel.queues import Queues
from anyplan.search.expansion_rate import ExpansionRate

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


INFINITY = math.inf
# The constants here were set with `python -m anyplan.bench.ablation`, on tiles and pancakes.
FIRST_CHILDREN = 64  # in a layer of the first pass. More gives a better first plan, later
NARROWEST = 2.0  # a beam of one dies out too easily
GROWTH = 3.0  # of the width, for each pass. More wastes less on early passes, and gives plans less often
# A high greed finds some plan soon, and a low one finds a cheap plan or none.
FIRST_GREED, LEAST_GREED, MOST_GREED = 8.0, 0.25, 64.0
GREED_DECAY, GREED_GROWTH = 0.75, 2.0  # after a pass that found a better plan, and after one that did not
GREED_AFTER_THE_MOST = 1.0  # when even the most greed fails, it tries little
MOST_PRICE = 1e200  # so that a key stays finite
SHARE_OF_TIME_LEFT = 0.9  # a pass that overruns the deadline gives nothing, so the last one keeps some time in hand
# A pass that is this many times the start's d deep, plus some layers, is wandering. Its width and its price then grow
# by these shares in each stretch of d + WANDERING_STRETCH layers. Faster ends it sooner, with a worse plan.
WANDERING_DEPTH, WANDERING_LAYERS = 2, 20
WANDERING_WIDENING, WANDERING_PRICE_RISE, WANDERING_STRETCH = 0.5, 2.0, 10
# Guesses at a plan's depth. One that is too low overruns the deadline, and one that is too high makes the beam narrow.
DEPTH_FOR_EACH_D = 3.0  # with no plan yet
DEPTH_FOR_EACH_D_WITH_NO_H = 2.0
LAYERS_FOR_EACH_D_LEFT = 1.3
SHARE_OF_THE_GAP_LEFT = 0.7  # the next plan closes the rest of the gap between the incumbent and the start's h
LAST_PASS_WIDENING = 2.0  # it aims this far above what looks affordable, as each layer can still narrow it
BYTES_A_NODE = 36  # beyond its state
WIDEST = 1 << 28
NEARLY_WIDEST = 0.8  # of the width that memory allows
MOST_FRUITLESS_PASSES = 6  # at that width, each with another greed
BRANCHING_FOR_A_CUTOFF = 12  # with fewer moves, queueing them all costs less than keeping a cutoff


class WideningBeam(Layered):
    def __init__(self, space: StateSpace, widest: float) -> None:
        Layered.__init__(self, space, 1)
        self.target = 1.0
        self.widest = self.widest_ever = min(widest, WIDEST)
        self.greed = FIRST_GREED
        self.rate = ExpansionRate()
        self.best_keys = Queues(self.memory, 1)
        self.fruitless, self.widest_used = 0, 1

    def begin(self) -> None:
        self.price = self.greed * self.space.start_h / self.space.start_d if self.space.start_h > 0 else self.greed
        self.depth, self.width, self.least_d = 0, 1, self.space.start_d
        self.upper_before, self.cutoff = self.upper, INFINITY
        self.widest_used = 1
        Layered.begin(self)
        if self.expanded == 1:  # the first pass is as wide as is cheap
            self.target = min(max(FIRST_CHILDREN / (1.0 + self.moves.count), NARROWEST), self.widest)

    def begin_layer(self) -> None:
        self.depth += 1
        nodes = self.planned_bytes / (BYTES_A_NODE + 8 * self.space.state_words)
        self.widest = max(1.0, min(self.widest_ever, nodes / max(self.expected_depth(), self.depth + self.least_d)))
        self.target = min(self.target, self.widest)
        if self.depth > WANDERING_DEPTH * self.space.start_d + WANDERING_LAYERS:
            stretch = self.space.start_d + WANDERING_STRETCH
            self.target = min(self.target * (1 + WANDERING_WIDENING / stretch), self.widest)
            self.price = min(self.price * (1 + WANDERING_PRICE_RISE / stretch), MOST_PRICE)
        layers_left = max(self.expected_depth() - self.depth, LAYERS_FOR_EACH_D_LEFT * self.least_d, 2.0)
        affordable = SHARE_OF_TIME_LEFT * self.rate.expansions_left(self.deadline, self.expanded) / layers_left
        if self.depth < self.space.start_d / 2 and self.target < affordable < GROWTH * self.target:
            self.target = min(affordable, self.widest)  # there is no time for another pass after this one
        self.room = self.width = cython.cast(
            cython.int, max(min(self.target, affordable), min(self.target, NARROWEST), 1.0)
        )
        self.widest_used = max(self.widest_used, self.width)
        self.cutoff, self.least_d = INFINITY, self.space.start_d
        while not self.best_keys.clear(0):
            pass

    def expected_depth(self) -> float:
        """Of the plan that this pass may find, which is a little better than the incumbent."""
        if not self.has_plan():
            return DEPTH_FOR_EACH_D * self.space.start_d
        if self.space.start_h == 0:
            return DEPTH_FOR_EACH_D_WITH_NO_H * self.space.start_d
        return self.space.start_d * (1 + SHARE_OF_THE_GAP_LEFT * (self.upper / self.space.start_h - 1))

    def add_children(self, node: int) -> None:
        count, next_layer = self.expand(node), 1 - self.layer
        least_dropped = INFINITY
        for index in range(count):
            child = self.moves.at(index)
            f = self.consider(node, child)
            if f >= self.upper or (self.space.many_duplicates and self.is_duplicate(node, child.action)):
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
        if self.widest_used + 1 > NEARLY_WIDEST * self.widest:
            self.fruitless = 0 if improved else self.fruitless + 1
        if improved:
            self.greed = max(self.greed * GREED_DECAY, LEAST_GREED)
        else:
            self.greed = GREED_GROWTH * self.greed if self.greed < MOST_GREED else GREED_AFTER_THE_MOST
        self.target = min(GROWTH * self.widest_used, self.widest)
        # If there is no time for this pass and another, this one takes it all.
        affordable = self.rate.expansions_left(self.deadline, self.expanded) / self.expected_depth()
        if affordable < (1 + GROWTH) * self.target:
            self.target = min(max(LAST_PASS_WIDENING * affordable, self.target), self.widest)
