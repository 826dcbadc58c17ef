"""Landmarks are atoms that every plan must make true. The number that a path has still to reach guides a search.

They are found by passing sets through the relaxation: Zhu and Givan, "Landmark Extraction via Planning Graph
Propagation", ICAPS 2003. They are counted as in Richter and Westphal, "The LAMA Planner", JAIR 2010: one that was
reached counts again if it is false, and the goal or a landmark that is still to come needs it.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.domains.model.heuristics.relaxation import GOAL, INFINITY, TRUTH, Relaxation
    from anyplan.kernel.memory import State
    from anyplan.kernel.view import lowest_bit

WORK_IN_A_PIECE = 1 << 14
# With more than this, finding them would delay the first plan too long, so only the goal's atoms are counted.
MOST_ATOMS, MOST_WORK_IN_A_PASS = 4096, 1 << 22


class Landmarks:
    def __init__(self, relaxation: Relaxation) -> None:
        self.graph = relaxation
        atoms, memory = self.graph.atom_count, self.graph.memory
        self.set_words = atoms // 64 + 1
        self.looks_beyond_the_goal = atoms <= MOST_ATOMS and self.graph.size() <= MOST_WORK_IN_A_PASS // self.set_words
        self.before = memory.words(atoms * self.set_words if self.looks_beyond_the_goal else 0)  # a set for each atom
        self.united, self.queue = memory.words(self.set_words), memory.integers(atoms + 1)
        self.is_queued, self.is_reached, self.votes = memory.octets(atoms), memory.octets(atoms), memory.integers(atoms)
        self.atoms, self.numbers, self.costs = memory.integers(atoms), memory.integers(atoms), memory.reals(atoms)
        self.first_earlier, self.earlier = memory.integers(atoms + 1), memory.integers(4 * atoms)
        self.count = self.described = self.head = self.tail = 0
        self.is_begun = self.is_listed = False

    def find_some(self) -> bool:
        """True when it is done. The relaxation must have looked at the start, and at no other state meanwhile."""
        self.work = 0
        if not self.is_begun:
            self._begin()
        while self.head != self.tail and self.work < WORK_IN_A_PIECE:
            self._pass_on()
        if self.head == self.tail and not self.is_listed:
            self._list()
        while self.is_listed and self.described < self.count and self.work < WORK_IN_A_PIECE:
            self._describe(self.described)
            self.described += 1
        return self.is_listed and self.described == self.count

    def words(self) -> int:
        return self.count // 64 + 1

    def tally(self, before: State, reached: State) -> None:
        """Sets `left` and `cost_left`, for the state that the relaxation has looked at."""
        due, holds = self.united, self.graph.holds
        for word in range(self.words()):
            reached[word], due[word] = 0 if before == cython.NULL else before[word], 0
        for number in range(self.count):
            reached[number >> 6] |= bit(number) * holds[self.atoms[number]]
            if self.atoms[number] < self.graph.goal_end:
                due[number >> 6] |= bit(number)
            if not reached[number >> 6] & bit(number):
                due[number >> 6] |= bit(number)
                for index in range(self.first_earlier[number], self.first_earlier[number + 1]):
                    due[self.earlier[index] >> 6] |= bit(self.earlier[index])
        self.left, self.cost_left = 0, 0.0
        for word in range(self.words()):
            while due[word]:
                number = 64 * word + lowest_bit(due[word])
                due[word] &= due[word] - 1
                if not holds[self.atoms[number]]:
                    self.left, self.cost_left = self.left + 1, self.cost_left + self.costs[number]

    def _begin(self) -> None:
        self.is_begun = True
        for atom in range(self.graph.atom_count if self.looks_beyond_the_goal else 0):
            if self.graph.holds[atom]:
                self._narrow(atom)

    def _pass_on(self) -> None:
        atom = self.queue[self.head]
        self.head, self.is_queued[atom] = (self.head + 1) % (self.graph.atom_count + 1), False
        for user in range(self.graph.users.first[atom], self.graph.users.first[atom + 1]):
            action = self.graph.users.items[user]
            if self._unite_needs(action):
                for index in range(self.graph.out.first[action], self.graph.out.first[action + 1]):
                    self._narrow(self.graph.out_atoms[index])

    def _unite_needs(self, action: int) -> bool:
        """Puts in `united` all that comes before the action. False if it is not reached yet."""
        first, end, words = self.graph.first_need[action], self.graph.first_need[action + 1], self.set_words
        self.work += 4
        for need in range(first, end):
            if not self.is_reached[self.graph.needs[need]]:
                return False
        self.work += (end - first + 2) * words
        for word in range(words):
            self.united[word] = 0
            for need in range(first, end):
                self.united[word] |= self.before[self.graph.needs[need] * words + word]
        return True

    def _narrow(self, atom: int) -> None:
        """An atom's set is the atom itself, and what comes before every way to it."""
        own, has_changed = cython.address(self.before[atom * self.set_words]), not self.is_reached[atom]
        for word in range(self.set_words):
            offered = self.united[word] | (bit(atom) if word == atom >> 6 else 0)
            narrowed = own[word] & offered if self.is_reached[atom] else offered
            has_changed, own[word] = has_changed or narrowed != own[word], narrowed
        self.is_reached[atom] = True
        if has_changed and not self.is_queued[atom]:
            self.is_queued[atom], self.queue[self.tail] = True, atom
            self.tail = (self.tail + 1) % (self.graph.atom_count + 1)

    def _list(self) -> None:
        self.is_listed = True
        for atom in range(self.graph.atom_count):
            is_found = self.looks_beyond_the_goal and self.before[GOAL * self.set_words + (atom >> 6)] & bit(atom) != 0
            self.numbers[atom] = -1
            if atom not in (TRUTH, GOAL) and (is_found or atom < self.graph.goal_end):
                self.numbers[atom], self.atoms[self.count] = self.count, atom
                self.count += 1

    def _describe(self, number: int) -> None:
        """Finds its least cost, and the landmarks that are needed by each action that can be the first to reach it."""
        atom, firsts, last, filled = self.atoms[number], 0, -1, self.first_earlier[number]
        self.costs[number] = INFINITY
        for edge in range(self.graph.first_edge[atom], self.graph.first_edge[atom + 1]):
            action = self.graph.edge_actions[edge]
            self.costs[number], self.work = min(self.costs[number], self.graph.costs[action]), self.work + 1
            if self.looks_beyond_the_goal and self._unite_needs(action) and not self.united[atom >> 6] & bit(atom):
                for need in range(self.graph.first_need[action], self.graph.first_need[action + 1]):
                    votes = cython.address(self.votes[self.graph.needs[need]])
                    votes[0] = edge if firsts == 0 or votes[0] == last else -1  # it stays in while every one needs it
                firsts, last = firsts + 1, edge
        self.costs[number] = 0 if self.costs[number] == INFINITY else self.costs[number]
        action = self.graph.edge_actions[max(last, 0)]
        for need in range(self.graph.first_need[action], self.graph.first_need[action + 1] if firsts else 0):
            earlier = self.graph.needs[need]
            if self.votes[earlier] == last and self.numbers[earlier] >= 0 and filled < 4 * self.graph.atom_count:
                self.earlier[filled] = self.numbers[earlier]
                filled += 1
        self.first_earlier[number + 1] = filled


def bit(number: int) -> int:
    return cython.cast(cython.ulonglong, 1) << (number & 63)  # type: ignore[no-any-return]
