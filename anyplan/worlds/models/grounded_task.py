"""A model's actions, laid out for a search. It is shared by all the searches on that model, and never changes.

An action is its number. It has tests, which decide whether it applies, and effects. For the heuristics it also has
`needs`, which are atoms that its tests imply. An atom with a number below `slots` says that one variable has one value.

Each action is filed under one of its atoms, its anchor. Only the actions whose anchors hold in a state are tested.
"""

from __future__ import annotations

import cython

from anyplan.kernel.memory import Memory
from anyplan.worlds.labels import Labels
from anyplan.worlds.models.variables import Variables

if not cython.compiled:
    from anyplan.kernel.fields import Atom, Effect, Test, passes, take_effect, value_in
    from anyplan.kernel.memory import Array, State
    from anyplan.kernel.view import View
    from anyplan.worlds.models.groups import Groups


class GroundedTask:
    text: View  # of the labels
    costs: Array[float]
    tests: Array[Test]
    effects: Array[Effect]
    atoms: Array[Atom]
    first_test: Array[int]  # these three are by action
    first_effect: Array[int]
    first_need: Array[int]
    needs: Array[int]
    effect_actions: Array[int]
    setters: Groups  # effects, by slot
    anchored: Groups  # actions, by anchor
    watched: Array[int]  # an atom of each variable that has values as anchors, and then each other anchor

    def __init__(self) -> None:
        self.memory, self.variables = Memory(), Variables()
        self.labels = Labels(self.memory)
        self.views: list[View] = []  # of the arrays that were grown in Python
        self.count = self.slots = self.atom_count = self.watched_variables = self.watched_count = 0
        self.most_achievers = 0  # summed over the atoms that actions need
        self.grain = 0.0  # every cost is a multiple of this. It is NaN if the costs have no such divisor
        self.warnings: list[str] = []

    def list_applicable(self, state: State, actions: Array[int]) -> int:
        """Returns how many it has written."""
        count, first = 0, self.anchored.first
        for index in range(self.watched_count):
            anchor = self.watched[index]
            if index < self.watched_variables:
                anchor += value_in(cython.address(self.atoms[anchor].test.field), state)
            elif not passes(cython.address(self.atoms[anchor].test), state):
                continue
            for at in range(first[anchor], first[anchor + 1]):
                actions[count] = self.anchored.items[at]
                count += self.applies(state, actions[count])
        return count

    def applies(self, state: State, action: int) -> bool:
        for test in range(self.first_test[action], self.first_test[action + 1]):
            if not passes(cython.address(self.tests[test]), state):
                return False
        return True

    def change(self, state: State, action: int) -> None:
        for effect in range(self.first_effect[action], self.first_effect[action + 1]):
            take_effect(cython.address(self.effects[effect]), state)

    def name_of(self, action: int) -> str:
        return self.labels.label(action)  # type: ignore[return-value]


def grain_with(grain: float, cost: float) -> float:
    """The greatest divisor of both. A cost is a multiple of one only if it is a whole number of sixteenths."""
    if grain != grain or (16 * cost) % 1 != 0:
        return float("nan")
    while cost != 0:
        grain, cost = cost, grain % cost
    return grain
