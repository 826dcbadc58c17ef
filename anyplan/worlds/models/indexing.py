"""Gives a grounded task its atoms, finds the effects that change each slot, and files each action under an anchor."""

from __future__ import annotations

from array import array

import cython

from anyplan.kernel.view import View
from anyplan.worlds.models.groups import Groups

if not cython.compiled:
    from anyplan.kernel.fields import Atom, Test
    from anyplan.worlds.models.reading import ActionReader
    from anyplan.worlds.models.variables import Variable
    from anyplan_protocol._steps import Steps

ALWAYS = 0  # the atom that holds in every state. It has a slot, as if it were a variable with one value
NEVER = -1  # the anchor of an action that cannot apply
_MOST_VALUES_TO_LIST, _MOST_SLOTS = 4096, 1 << 20  # beyond these, an integer is treated as a counter
# The heuristics ignore any further comparisons, since each one makes more work for every effect on its variable.
_MOST_COMPARISONS_OF_A_VARIABLE, _MOST_COMPARISONS = 32, 1 << 16
_IN_A_PIECE = 1024  # actions, tests and effects


class Indexer:
    def __init__(self, reader: ActionReader) -> None:
        self.reader = reader
        self.task, self.variables = self.reader.task, self.reader.task.variables.in_order
        self.comparisons: dict[tuple[int, ...], int] = {}
        self.comparisons_of = [0] * len(self.variables)
        self.needs, self.first_need = array("i"), array("i", [0])
        self.action = self.next_test = self.next_effect = 0  # how far it has come, which may be inside an action
        self.can_apply = True  # as far as that action's tests have been seen

    def give_slots(self) -> int:
        """Returns the most atoms that there can be."""
        self.task.slots = 1
        for variable in self.variables:
            is_vast = variable.size > _MOST_VALUES_TO_LIST or self.task.slots > _MOST_SLOTS
            variable.is_counter |= variable.is_integer and is_vast
            variable.slot = self.task.slots
            self.task.slots += 1 if variable.is_counter else variable.size
        self.most_atoms = self.task.slots + min(len(self.reader.test_notes), _MOST_COMPARISONS)
        return self.most_atoms

    def index(self) -> Steps[None]:
        task = self.task
        task.atoms = cython.cast(cython.pointer(Atom), task.memory.zeroed(self.most_atoms * cython.sizeof(Atom)))
        task.atom_count, task.atoms[ALWAYS].test.excluded, task.atoms[ALWAYS].size = task.slots, -1, 1
        for number in range(len(self.variables)):
            self._list_values(self.variables[number])
            if number % 16 == 0:
                yield
        self.notes = View(self.reader.test_notes)
        self.anchors, self.filed = task.memory.integers(task.count), task.memory.integers(self.most_atoms)
        self.effect_slots = task.memory.integers(task.first_effect[task.count])
        while self.action < task.count:
            self._index_a_piece()
            yield
        task.needs, task.first_need = self.reader.hold(self.needs), self.reader.hold(self.first_need)
        task.setters = Groups(task.memory, task.slots, task.first_effect[task.count])
        task.anchored = Groups(task.memory, task.atom_count, task.count)
        task.setters.keys, task.anchored.keys = self.effect_slots, self.anchors
        yield from task.setters.sort()
        yield from task.anchored.sort()
        self._watch_anchors()

    def _list_values(self, variable: Variable) -> None:
        for value in range(0 if variable.is_counter else variable.size):
            describe(cython.address(self.task.atoms[variable.slot + value]), variable, value, value, -1, 0)

    def _index_a_piece(self) -> None:
        task, notes = self.task, cython.cast(cython.p_int, self.notes.octets)
        for _ in range(_IN_A_PIECE):
            if self.next_test < task.first_test[self.action + 1]:
                index, test = self.next_test, cython.address(task.tests[self.next_test])
                self.can_apply = self.can_apply and test.low <= test.high
                if self.can_apply:
                    self._add_needs(self.variables[notes[2 * index]], test, notes[2 * index + 1])
                self.next_test += 1
            elif self.next_effect < task.first_effect[self.action + 1]:
                variable = self.variables[self.reader.effect_variables[self.next_effect]]
                slot = variable.slot + (0 if variable.is_counter else task.effects[self.next_effect].amount)
                self.effect_slots[self.next_effect] = slot if self.can_apply else NEVER
                self.next_effect += 1
            else:
                self.anchors[self.action] = self._best_anchor(self.first_need[self.action]) if self.can_apply else NEVER
                self.first_need.append(len(self.needs))
                self.action, self.can_apply = self.action + 1, True
                if self.action == task.count:
                    return

    def _add_needs(self, variable: Variable, test: Test, asked_high: int) -> None:
        """Room for an addition is left out. Nearly every state has it, and it would make every consumer matter."""
        if not variable.is_counter and test.low == test.high:
            self.needs.append(variable.slot + test.low)
        elif not variable.is_counter:
            self._add_comparison(variable, test.low, test.high, test.excluded, 0)
        if variable.is_counter and test.low > 0:
            self._add_comparison(variable, test.low, variable.size - 1, -1, 1)
        if variable.is_counter and asked_high < variable.size - 1:
            self._add_comparison(variable, 0, asked_high, -1, -1)

    def _add_comparison(self, variable: Variable, low: int, high: int, excluded: int, direction: int) -> None:
        key = variable.number, low, high, excluded
        if key not in self.comparisons:
            is_full = self.task.atom_count == self.most_atoms
            if is_full or self.comparisons_of[variable.number] == _MOST_COMPARISONS_OF_A_VARIABLE:
                return
            describe(cython.address(self.task.atoms[self.task.atom_count]), variable, low, high, excluded, direction)
            self.comparisons[key] = self.task.atom_count
            self.comparisons_of[variable.number] += 1
            self.task.atom_count += 1
        self.needs.append(self.comparisons[key])

    def _best_anchor(self, first: int) -> int:
        """The atom that holds for the least share of its variable's values, and has the fewest actions so far."""
        best, least = ALWAYS, 2.0
        for atom in self.needs[first:]:
            test = cython.address(self.task.atoms[atom].test)
            share = (test.high - test.low + 1.0) / self.task.atoms[atom].size
            if share < least or (share == least and self.filed[atom] < self.filed[best]):
                best, least = atom, share
        self.filed[best] += 1
        return best

    def _watch_anchors(self) -> None:
        task, first, setters = self.task, self.task.anchored.first, self.task.setters.first
        task.watched = task.memory.integers(1 + len(self.variables) + task.atom_count - task.slots)
        task.watched_count, task.most_achievers = 1, task.first_effect[task.count]  # the first is ALWAYS
        for variable in self.variables:
            if not variable.is_counter and first[variable.slot + variable.size] > first[variable.slot]:
                task.watched[task.watched_count] = variable.slot
                task.watched_count += 1
        task.watched_variables = task.watched_count
        for atom in range(task.slots, task.atom_count):
            task.watched[task.watched_count] = atom
            task.watched_count += first[atom + 1] > first[atom]
            slot = task.atoms[atom].slot
            task.most_achievers += setters[slot + (1 if task.atoms[atom].direction else task.atoms[atom].size)]
            task.most_achievers -= setters[slot]


def describe(atom: Atom, variable: Variable, low: int, high: int, excluded: int, direction: int) -> None:
    atom.test.field, atom.test.low, atom.test.high, atom.test.excluded = variable.field, low, high, excluded
    atom.direction, atom.slot, atom.size = direction, variable.slot, variable.size
