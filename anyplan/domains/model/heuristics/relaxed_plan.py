"""A plan for the relaxation, whose length and cost guide a search. They may be too high, so they prove nothing.

Hoffmann and Nebel, "The FF Planning System", JAIR 2001, with each atom's supporter chosen by the additive heuristic, as
in Keyder and Geffner, "Heuristics for Planning with Action Costs Revisited", ECAI 2008. An action is in the plan as
many times as a counter needs it. Then the net changes are balanced, so that what the plan uses up is also gathered.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from math import ceil

    from anyplan.domains.model.heuristics.net_change import NetChangeMatrix
    from anyplan.domains.model.heuristics.relaxation import FINISH, GOAL, INFINITY, Relaxation
    from anyplan.kernel.bits import highest_bit
    from anyplan.kernel.memory import State

FAR, SETTLED = 1 << 30, -1  # an atom's price before it is reached, and after it is taken from the queue
MISSING_BITS = 20  # an action's `work` has the sum of its needs' prices above the number that it still waits for
EXACT_PRICES, BUCKETS = 256, 256 + 16 * 24  # higher prices share buckets, with 16 to each doubling
MEAN_WEIGHT = 8  # of a cost, beside the 1 that each action counts anyway. More heeds costs better, and plateaus more
BALANCINGS = 3  # passes over the net-change matrix. Stocks are in order from the goal back, so one is usually enough


class RelaxedPlan:
    changes: NetChangeMatrix  # None if there are no counters

    def __init__(self, relaxation: Relaxation, changes: NetChangeMatrix) -> None:
        self.graph, self.changes = relaxation, changes
        atoms, actions, memory = self.graph.atom_count, self.graph.action_count, self.graph.memory
        self.prices, self.supporters = memory.integers(atoms), memory.integers(atoms)
        self.wanted = memory.integers(atoms)
        self.is_wanted, self.heads = memory.octets(atoms), memory.integers(BUCKETS)
        self.links = memory.integers(2 * (self.graph.edge_count + 1))  # an atom, and the next link of its bucket
        self.work, self.fresh_work = memory.words(actions), memory.words(actions)
        self.times, self.chosen, self.chosen_count = memory.reals(actions), memory.integers(actions), 0
        self.ones, self.weights = memory.integers(actions), memory.integers(actions)
        self._weigh()

    def _weigh(self) -> None:
        total, dear, costs = 0.0, 0, self.graph.costs
        for action in range(self.graph.action_count):
            total, dear = total + costs[action], dear + (costs[action] > 0)
        self.mean_cost, self.costs_differ = total / dear if dear else 1, False
        for action in range(self.graph.action_count):
            self.fresh_work[action] = self.graph.first_need[action + 1] - self.graph.first_need[action]
            self.costs_differ |= action != FINISH and costs[action] != costs[1]
            weight = min(MEAN_WEIGHT * costs[action] / self.mean_cost + 1.5, FAR)
            self.ones[action], self.weights[action] = 1, cython.cast(cython.int, weight)

    def make(self, state: State, heeds_costs: bool) -> bool:
        """Sets `length`, `cost` and `times`. False if there is none. The relaxation must have looked at the state."""
        self.weight_of = self.weights if heeds_costs and self.costs_differ else self.ones
        for index in range(self.chosen_count):
            self.times[self.chosen[index]] = 0
        self.chosen_count = self.wanted_count = self.supported = 0
        self._explore()
        if self.prices[GOAL] == FAR:
            return False
        self._choose(FINISH, 1)
        self._support()
        for _ in range(BALANCINGS if self.changes is not None else 0):
            if not self._balance(state):
                break
        self.length, self.cost = -1.0, 0.0
        for index in range(self.chosen_count):
            self.length += self.times[self.chosen[index]]
            self.cost += self.times[self.chosen[index]] * self.graph.costs[self.chosen[index]]
        return True

    def has(self, code: int) -> bool:
        """Whether one of the model's actions is in the plan."""
        return self.graph.own_actions[code] != FINISH and self.times[self.graph.own_actions[code]] > 0

    def is_reached(self, atom: int) -> bool:
        return self.prices[atom] != FAR

    def _explore(self) -> None:
        holds, prices, work, fresh, heads = self.graph.holds, self.prices, self.work, self.fresh_work, self.heads
        for action in range(self.graph.action_count):
            work[action] = fresh[action]
        for atom in range(self.graph.atom_count):
            prices[atom], self.is_wanted[atom] = SETTLED if holds[atom] else FAR, holds[atom]
        self.link_count, self.last_bucket, bucket = 1, 0, 0
        for atom in range(self.graph.atom_count):
            if holds[atom]:
                self._spread(atom, 0)
        # Balancing the net changes may want any action, so then it must not stop at the goal.
        while bucket <= self.last_bucket and (prices[GOAL] == FAR or self.changes is not None):
            link = heads[bucket]
            if link == 0:
                bucket += 1
                continue
            atom, heads[bucket] = self.links[2 * link], self.links[2 * link + 1]
            if (price := prices[atom]) != SETTLED:
                prices[atom] = SETTLED
                self._spread(atom, price)
        for rest in range(bucket, self.last_bucket + 1):
            heads[rest] = 0

    def _spread(self, atom: int, price: int) -> None:
        work, users = self.work, self.graph.users.items
        step = (cython.cast(cython.ulonglong, price) << MISSING_BITS) - 1
        first_out, out_atoms, prices, weights = self.graph.out.first, self.graph.out_atoms, self.prices, self.weight_of
        for user in range(self.graph.users.first[atom], self.graph.users.first[atom + 1]):
            action = users[user]
            work[action] += step
            if work[action] & ((1 << MISSING_BITS) - 1) == 0:
                offer = min((work[action] >> MISSING_BITS) + weights[action], FAR - 1)
                for index in range(first_out[action], first_out[action + 1]):
                    if offer < prices[out_atoms[index]]:
                        self._offer(self.graph.out.items[index], out_atoms[index], offer, weights[action])

    def _offer(self, edge: int, atom: int, price: int, weight: int) -> None:
        if self.graph.repeats[edge] > 1:
            total = min(price + (ceil(self.graph.repeats[edge]) - 1) * weight, FAR - 1)
            if self.graph.repeats[edge] == INFINITY or total >= self.prices[atom]:
                return
            price = cython.cast(cython.int, total)
        bucket = price
        if price >= EXACT_PRICES:
            bit = highest_bit(price)
            bucket = EXACT_PRICES + 16 * (bit - 8) + (price >> (bit - 4) & 15)
        link, self.prices[atom], self.supporters[atom] = self.link_count, price, edge
        self.links[2 * link], self.links[2 * link + 1] = atom, self.heads[bucket]
        self.heads[bucket], self.link_count, self.last_bucket = link, link + 1, max(self.last_bucket, bucket)

    def _choose(self, action: int, times: float) -> None:
        if self.times[action] == 0:
            self.chosen[self.chosen_count] = action
            self.chosen_count += 1
            for need in range(self.graph.first_need[action], self.graph.first_need[action + 1]):
                atom = self.graph.needs[need]
                if not self.is_wanted[atom]:
                    self.is_wanted[atom], self.wanted[self.wanted_count] = True, atom
                    self.wanted_count += 1
        self.times[action] = max(self.times[action], times)

    def _support(self) -> None:
        while self.supported < self.wanted_count:
            edge = self.supporters[self.wanted[self.supported]]
            self.supported += 1
            self._choose(self.graph.edge_actions[edge], ceil(self.graph.repeats[edge]))

    def _balance(self, state: State) -> bool:
        """Makes up each stock that would end too low. True if it has added to the plan."""
        actions, gains, has_added = self.changes.actions, self.changes.gains, False
        for stock in range(self.changes.count):
            lack, best, least = self.changes.lack(stock, state), -1, INFINITY
            for entry in range(self.changes.first[stock], self.changes.first[stock + 1]):
                lack -= gains[entry] * self.times[actions[entry]]
            for entry in range(self.changes.first[stock], self.changes.first[stock + 1] if lack > 0 else 0):
                work = self.work[actions[entry]]
                if gains[entry] > 0 and work & ((1 << MISSING_BITS) - 1) == 0:
                    price = ceil(lack / gains[entry]) * self.weight_of[actions[entry]]
                    price += 0 if self.times[actions[entry]] > 0 else work >> MISSING_BITS
                    best, least = entry if price < least else best, min(price, least)
            if best >= 0:
                self._choose(actions[best], min(self.times[actions[best]] + ceil(lack / gains[best]), FAR))
                self._support()
                has_added = True
        return has_added
