"""The LM-cut heuristic, which never overestimates.

Helmert and Domshlak, "Landmarks, Critical Paths and Abstractions: What's the Difference Anyway?", ICAPS 2009. An edge
to a counter costs as many times its action as it must be repeated, as in Kuroiwa, Shleyfman, Piacentini, Castro and
Beck, "The LM-Cut Heuristic Family for Optimal Numeric Planning with Simple Conditions", JAIR 2022. A cut is every edge
into the goal's zone, which saves a pass: Lauer and Fickert, "Beating LM-cut with LM-cut", HSDIP 2020.

Each round finds a cut, which every plan must cross, and takes that cut's cost out of its actions' costs. What is `left`
of an action's cost was not counted, so a plan that begins with the action costs at least that much more than h.

With counters, the operator counts are paid first. After the goal, each demand for a counter is cut in the same way.
The work for one state is limited, and stopping early only lowers the bound.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.domains.model.heuristics.operator_counting import OperatorCounts
    from anyplan.domains.model.heuristics.relaxation import GOAL, INFINITY, Relaxation

UNREACHED = NO_STOCK = -1


class LmCut:
    counts: OperatorCounts  # None if there are no counters

    def __init__(self, relaxation: Relaxation, counts: OperatorCounts) -> None:
        self.graph, self.counts = relaxation, counts
        atoms, actions, memory = self.graph.atom_count, self.graph.action_count, self.graph.memory
        self.depths, self.queue, self.zone = memory.reals(atoms), memory.integers(atoms + 1), memory.integers(atoms)
        self.is_queued, self.is_seen, self.is_in_zone = memory.octets(atoms), memory.octets(atoms), memory.octets(atoms)
        self.left, self.shares, self.cut = memory.reals(actions), memory.reals(actions), memory.integers(actions)
        self.missing, self.deepest = memory.integers(actions), memory.integers(actions)  # of its needs

    def bound(self, most_work: int) -> float:
        """For the state that the relaxation has looked at. After that much work, it gives what it has so far."""
        self.work, self.most_work, self.head, self.tail, h = self.graph.size(), most_work, 0, 0, 0.0
        for action in range(self.graph.action_count):
            self.left[action], self.deepest[action] = self.graph.costs[action], UNREACHED
            self.missing[action] = self.graph.first_need[action + 1] - self.graph.first_need[action]
        for index in range(self.counts.count if self.counts is not None else 0):
            action = self.counts.certain[index]
            h, self.left[action] = h + self.counts.times[action] * self.left[action], 0
        for atom in range(self.graph.atom_count):
            self.depths[atom], self.is_queued[atom], self.is_seen[atom] = INFINITY, False, False
            if self.graph.holds[atom]:
                self._lower(atom, 0)
        while self._settle() and self.depths[GOAL] > 0:
            if self.depths[GOAL] == INFINITY:
                return INFINITY
            self._find_cut(NO_STOCK)
            h += self._charge_cut()
        for stock in range(self.counts.changes.count if self.counts is not None else 0):
            while self.counts.demands[stock] > 0 and self._settle() and (depth := self._least_depth(stock)) > 0:
                if depth == INFINITY:
                    return INFINITY
                self._find_cut(stock)
                h += self._charge_cut()
        return h

    def _least_depth(self, stock: int) -> float:
        """The depth of the stock's demand, leaving out repeats. Only whether it is 0 or infinite matters."""
        actions, first, depth = self.counts.changes.actions, self.counts.changes.first, INFINITY
        self.work += 3 * (first[stock + 1] - first[stock])
        for entry in range(first[stock], first[stock + 1]):
            if self._is_a_maker(entry):
                depth = min(depth, self.depths[self.deepest[actions[entry]]] + self.left[actions[entry]])
        return depth

    def _is_a_maker(self, entry: int) -> bool:
        return self.counts.changes.gains[entry] > 0 and self.deepest[self.counts.changes.actions[entry]] != UNREACHED

    def _lower(self, atom: int, depth: float) -> None:
        self.depths[atom] = depth
        if not self.is_queued[atom]:
            self.is_queued[atom], self.queue[self.tail] = True, atom
            self.tail = 0 if self.tail == self.graph.atom_count else self.tail + 1

    def _settle(self) -> bool:
        """Passes on the depths that have fallen. An atom's depth is its cost if each action needed only its deepest."""
        first, users, missing, deepest = self.graph.users.first, self.graph.users.items, self.missing, self.deepest
        while self.head != self.tail and self.work < self.most_work:
            atom = self.queue[self.head]
            self.head = 0 if self.head == self.graph.atom_count else self.head + 1
            is_new, self.is_seen[atom], self.is_queued[atom] = not self.is_seen[atom], True, False
            self.work += first[atom + 1] - first[atom]
            for user in range(first[atom], first[atom + 1]):
                action = users[user]
                missing[action] -= is_new
                if missing[action] == 0 if is_new else deepest[action] == atom:
                    self._take(action)
        return self.head == self.tail

    def _take(self, action: int) -> None:
        depths, needs, deepest, depth = self.depths, self.graph.needs, 0, -1.0
        for need in range(self.graph.first_need[action], self.graph.first_need[action + 1]):
            if depths[needs[need]] > depth:
                deepest, depth = needs[need], depths[needs[need]]
        self.deepest[action], left = deepest, self.left[action]
        self.work += 8
        for index in range(self.graph.out.first[action], self.graph.out.first[action + 1]):
            atom = self.graph.out_atoms[index]
            if depth + left < depths[atom]:
                repeats = self.graph.repeats[self.graph.out.items[index]]
                if repeats < INFINITY and depth + repeats * left < depths[atom]:
                    self._lower(atom, depth + repeats * left)

    def _find_cut(self, stock: int) -> None:
        """The zone is the atoms from which the goal, or else that stock's demand, costs nothing more."""
        first, actions, repeats, done = self.graph.first_edge, self.graph.edge_actions, self.graph.repeats, 0
        self.zone_count = self.cut_count = 0
        if stock == NO_STOCK:
            self.zone[0], self.is_in_zone[GOAL], self.zone_count = GOAL, True, 1
        else:
            for entry in range(self.counts.changes.first[stock], self.counts.changes.first[stock + 1]):
                if self._is_a_maker(entry):
                    self._widen_zone(self.counts.changes.actions[entry])
        while done < self.zone_count:
            for edge in range(first[self.zone[done]], first[self.zone[done] + 1]):
                if repeats[edge] < INFINITY:
                    self._widen_zone(actions[edge])
            done += 1
        for index in range(self.zone_count):
            self.work += 2 * (first[self.zone[index] + 1] - first[self.zone[index]])
            for edge in range(first[self.zone[index]], first[self.zone[index] + 1]):
                if repeats[edge] < INFINITY:
                    self._add_to_cut(actions[edge], repeats[edge])
        if stock != NO_STOCK:
            for entry in range(self.counts.changes.first[stock], self.counts.changes.first[stock + 1]):
                if self._is_a_maker(entry):
                    times = self.counts.demands[stock] / self.counts.changes.gains[entry]
                    self._add_to_cut(self.counts.changes.actions[entry], max(times, 1))
        for index in range(self.zone_count):
            self.is_in_zone[self.zone[index]] = False

    def _widen_zone(self, action: int) -> None:
        source = self.deepest[action]
        if self.left[action] == 0 and source != UNREACHED and not self.is_in_zone[source]:
            self.is_in_zone[source], self.zone[self.zone_count] = True, source
            self.zone_count += 1

    def _add_to_cut(self, action: int, repeats: float) -> None:
        """If it comes from outside the zone. An action's share is 1 over its repeats."""
        if self.deepest[action] != UNREACHED and not self.is_in_zone[self.deepest[action]]:
            if self.shares[action] == 0:
                self.cut[self.cut_count] = action
                self.cut_count += 1
            self.shares[action] = max(self.shares[action], 1 if repeats == 1 else 1 / repeats)

    def _charge_cut(self) -> float:
        cost = INFINITY
        for index in range(self.cut_count):
            cost = min(cost, self.left[self.cut[index]] / self.shares[self.cut[index]])
        for index in range(self.cut_count):
            action = self.cut[index]
            is_spent = self.left[action] / self.shares[action] <= cost
            self.left[action] = 0 if is_spent else max(self.left[action] - cost * self.shares[action], 0)
            self.shares[action] = 0
            self._take(action)
        return cost
