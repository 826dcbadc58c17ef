"""The part of a model that can help with one goal, in a form where nothing that holds is ever lost.

All the heuristics work on it. It is a graph of atoms and actions, which have numbers of their own here. An *edge* leads
from an action to an atom that the action helps to make true. An edge to a counter's atom may have to be taken many
times, and `look_at` works out how many. The goal is an action too, whose one edge leads to the atom GOAL.
If even the relaxation cannot reach GOAL, the problem is unsolvable without a search.
"""

from __future__ import annotations

import math

import cython

from anyplan.worlds.models.groups import Groups

if not cython.compiled:
    from anyplan.domains.model.rules import ModelRules
    from anyplan.kernel.fields import Atom, Effect, allows, value_in
    from anyplan.kernel.memory import Array, State
    from anyplan.worlds.models.indexing import describe
    from anyplan.worlds.models.variables import Variable
    from anyplan_protocol._steps import Steps

INFINITY = math.inf
TRUTH, GOAL = 0, 1  # atoms. An action that needs nothing needs TRUTH
FINISH = 0  # the action that needs the goal's conditions
EDGES_IN_A_PIECE = 4096


class Relaxation:
    atoms: Array[Atom]
    users: Groups  # needs, by atom. Each item is then replaced by the need's action
    out: Groups  # edges, by action

    def __init__(self, rules: ModelRules) -> None:
        self._make_room(rules)
        self.atom_count, self.action_count, self.need_count, self.edge_count, self.followed = 2, 1, 0, 1, 2
        self.atoms[TRUTH], self.edge_atoms[0], self.repeats[0] = self.task.atoms[0], GOAL, 1
        self.first_edge[GOAL + 1], self.codes[FINISH], self.has_counters = 1, -1, False  # GOAL's test excludes 0
        self._add_goals(rules)

    def _make_room(self, rules: ModelRules) -> None:
        self.task, self.memory, self.rule_costs = rules.task, rules.memory, rules.costs
        task, memory, goals = self.task, self.memory, 2 * rules.goal_count
        effects, needs = task.first_effect[task.count], task.first_need[task.count] + task.count + goals + 1
        atoms, actions = min(task.atom_count, needs) + goals + 2, task.count + 1
        edges = task.most_achievers + 2 * effects + 1
        if edges >= 1 << 30:
            raise MemoryError("no room for the model's heuristics")
        self.atoms = cython.cast(cython.pointer(Atom), memory.zeroed(atoms * cython.sizeof(Atom)))
        self.first_edge, self.grains = memory.integers(atoms + 1), memory.integers(atoms)
        self.holds = memory.octets(atoms)
        self.codes, self.costs = memory.integers(actions), memory.reals(actions)
        self.first_need = memory.integers(actions + 1)
        self.needs, self.need_actions = memory.integers(needs), memory.integers(needs)
        self.edge_actions, self.edge_atoms = memory.integers(edges), memory.integers(edges)
        self.edge_effects, self.repeats = memory.integers(edges), memory.reals(edges)
        self.own_atoms, self.own_actions = memory.integers(task.atom_count), memory.integers(task.count)  # or else 0
        self.goal_of_need = memory.integers(goals + 1)

    def build(self) -> Steps[None]:
        while not self._follow_some():
            yield
        self.users = Groups(self.memory, self.atom_count, self.need_count)
        self.out = Groups(self.memory, self.action_count, self.edge_count)
        self.users.keys, self.out.keys = self.needs, self.edge_actions
        yield from self.users.sort()
        yield from self.out.sort()
        self.out_atoms = self.memory.integers(self.edge_count)
        for first in range(0, max(self.need_count, self.edge_count), 4 * EDGES_IN_A_PIECE):
            if first:
                yield
            self._look_through(first, first + 4 * EDGES_IN_A_PIECE)

    def size(self) -> int:
        """About the work of one pass over it."""
        return self.atom_count + self.action_count + self.need_count + self.edge_count

    def look_at(self, state: State) -> None:
        """Sets `holds`, and `repeats` for the edges to the counters' atoms that do not hold."""
        for number in range(self.atom_count):
            atom = cython.address(self.atoms[number])
            value = value_in(cython.address(atom.test.field), state)
            self.holds[number] = allows(cython.address(atom.test), value)
            if atom.direction != 0 and not self.holds[number]:
                self._count_repeats(number, value)

    def _count_repeats(self, number: int, value: int) -> None:
        """After the last action that sets a counter, the additions must make up the rest. So a set is like one more."""
        atom, grain = cython.address(self.atoms[number]), max(self.grains[number], 1)
        lack = atom.test.low - value if atom.direction > 0 else value - atom.test.high
        rounded = lack if grain == 1 else ((lack - 1) // grain + 1.0) * grain
        for edge in range(self.first_edge[number], self.first_edge[number + 1]):
            effect = cython.address(self.task.effects[self.edge_effects[edge]])
            gain = atom.direction * (effect.amount if effect.is_sum else effect.amount - value)
            self.repeats[edge] = max(rounded / gain, 1) if gain > 0 else INFINITY

    def _add_goals(self, rules: ModelRules) -> None:
        for index in range(rules.goal_count):
            test, variable, first = cython.address(rules.goal[index]), rules.goal_variables[index], self.need_count
            if not variable.is_counter and test.low == test.high:
                self._add_need(FINISH, self._own_atom(variable.slot + test.low))
            elif not variable.is_counter:
                self._add_goal(variable, test.low, test.high, test.excluded, 0)
            if variable.is_counter and test.low > 0:
                self._add_goal(variable, test.low, variable.size - 1, -1, 1)
            if variable.is_counter and test.high < variable.size - 1:
                self._add_goal(variable, 0, test.high, -1, -1)
            for need in range(first, self.need_count):
                self.goal_of_need[need] = index
        self.goal_end = self.atom_count  # the atoms after GOAL and before this one are the goal's
        self._end_needs(FINISH)

    def _add_goal(self, variable: Variable, low: int, high: int, excluded: int, direction: int) -> None:
        describe(cython.address(self.atoms[self.atom_count]), variable, low, high, excluded, direction)
        self._add_need(FINISH, self.atom_count)
        self.atom_count += 1

    def _own_atom(self, atom: int) -> int:
        if self.own_atoms[atom] == 0:
            self.own_atoms[atom], self.atoms[self.atom_count] = self.atom_count, self.task.atoms[atom]
            self.atom_count += 1
        return self.own_atoms[atom]

    def _own_action(self, code: int) -> int:
        if self.own_actions[code] == 0:
            action = self.own_actions[code] = self.action_count
            self.codes[action], self.costs[action], self.action_count = code, self.rule_costs[code], action + 1
            for need in range(self.task.first_need[code], self.task.first_need[code + 1]):
                self._add_need(action, self._own_atom(self.task.needs[need]))
            self._end_needs(action)
        return self.own_actions[code]

    def _add_need(self, action: int, atom: int) -> None:
        self.needs[self.need_count], self.need_actions[self.need_count] = atom, action
        self.need_count += 1

    def _end_needs(self, action: int) -> None:
        if self.need_count == self.first_need[action]:
            self._add_need(action, TRUTH)
        self.first_need[action + 1] = self.need_count

    def _follow_some(self) -> bool:
        """Adds the edges into some atoms, and so finds more atoms. True when there are no more."""
        end, setters = self.edge_count + EDGES_IN_A_PIECE, self.task.setters.first
        while self.followed < self.atom_count and self.edge_count < end:
            atom = cython.address(self.atoms[self.followed])
            self.has_counters |= atom.direction != 0
            for value in range(0 if atom.direction else atom.test.low, 1 if atom.direction else atom.test.high + 1):
                for index in range(setters[atom.slot + value], setters[atom.slot + value + 1]):
                    effect = self.task.setters.items[index]
                    if helps(cython.address(self.task.effects[effect]), atom):
                        self._add_edge(effect)
            self.followed += 1
            self.first_edge[self.followed] = self.edge_count
        return self.followed == self.atom_count

    def _add_edge(self, effect: int) -> None:
        edge, change = self.edge_count, cython.address(self.task.effects[effect])
        self.edge_actions[edge] = self._own_action(self.task.effect_actions[effect])
        self.edge_atoms[edge] = self.followed
        self.edge_effects[edge], self.repeats[edge], self.edge_count = effect, 1, edge + 1
        grain, amount = self.grains[self.followed], abs(change.amount) if change.is_sum else 1
        while grain != 0 and amount != 1:  # the greatest divisor of the amounts
            amount, grain = grain, amount % grain
        self.grains[self.followed] = amount

    def _look_through(self, first: int, end: int) -> None:
        """So that the hot loops need one look, and not two."""
        for index in range(first, min(end, self.need_count)):
            self.users.items[index] = self.need_actions[self.users.items[index]]
        for index in range(first, min(end, self.edge_count)):
            self.out_atoms[index] = self.edge_atoms[self.out.items[index]]


def helps(effect: Effect, atom: Atom) -> bool:
    if atom.direction == 0:
        return effect.amount != atom.test.excluded
    if effect.is_sum:
        return effect.amount * atom.direction > 0
    return effect.amount != (0 if atom.direction > 0 else atom.size - 1)
