"""What each action adds to a stock, or takes from it. Over a whole plan, each stock must end at its target or above.

A stock is a counter that must be high enough, or the negative of one that must be low enough. These are the state
equations of Bonet, "An Admissible Heuristic for SAS+ Planning Obtained from the State Equation", IJCAI 2013.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.domains.model.heuristics.relaxation import Relaxation
    from anyplan.kernel.fields import Atom, Effect, is_same_field, value_in
    from anyplan.kernel.memory import State
    from anyplan_protocol._steps import Steps

ENTRIES_IN_A_PIECE = 4096


class NetChangeMatrix:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        graph, memory = self.relaxation, self.relaxation.memory
        entries = 2 * graph.task.first_effect[graph.task.count] + graph.need_count
        self.atoms, self.targets = memory.integers(graph.atom_count), memory.reals(graph.atom_count)
        self.first, self.seen = memory.integers(graph.atom_count + 1), memory.octets(graph.task.slots)
        self.actions, self.gains = memory.integers(entries), memory.reals(entries)
        self.count = self.entries = self.looked_at = 0

    def build(self) -> Steps[None]:
        while not self._open_some():
            yield

    def lack(self, stock: int, state: State) -> float:
        """What a plan from this state must gain."""
        atom = cython.address(self.relaxation.atoms[self.atoms[stock]])
        return self.targets[stock] - atom.direction * value_in(cython.address(atom.test.field), state)  # type: ignore[no-any-return]

    def _open_some(self) -> bool:
        """The goal's atoms come first, so a stock has the goal's target if there is one."""
        end = self.entries + ENTRIES_IN_A_PIECE
        while self.looked_at < self.relaxation.atom_count and self.entries < end:
            atom = cython.address(self.relaxation.atoms[self.looked_at])
            mark = 1 if atom.direction > 0 else 2
            if atom.direction != 0 and not self.seen[atom.slot] & mark:
                self.seen[atom.slot] |= mark
                self._open_for_a_counter(self.looked_at, atom)
            self.looked_at += 1
        return self.looked_at == self.relaxation.atom_count

    def _open_for_a_counter(self, number: int, atom: Atom) -> None:
        """An action that the relaxation lacks can only take from the stock, so leaving it out is safe."""
        setters = self.relaxation.task.setters.first
        for index in range(setters[atom.slot], setters[atom.slot + 1]):
            effect = self.relaxation.task.setters.items[index]
            code = self.relaxation.task.effect_actions[effect]
            if self.relaxation.own_actions[code]:
                change = cython.address(self.relaxation.task.effects[effect])
                self._enter(self.relaxation.own_actions[code], self._most_gain(code, change, atom))
        if number < self.relaxation.goal_end:
            self._close(number, atom.test.low if atom.direction > 0 else -atom.test.high)
        else:
            self._close(number, 0 if atom.direction > 0 else 1 - atom.size)

    def _most_gain(self, code: int, effect: Effect, atom: Atom) -> int:
        if effect.is_sum:
            return atom.direction * effect.amount
        low, high = 0, atom.size - 1
        for index in range(self.relaxation.task.first_test[code], self.relaxation.task.first_test[code + 1]):
            test = cython.address(self.relaxation.task.tests[index])
            if is_same_field(cython.address(test.field), cython.address(effect.field)):
                low, high = test.low, test.high
        return effect.amount - low if atom.direction > 0 else high - effect.amount

    def _enter(self, action: int, gain: int) -> None:
        self.actions[self.entries], self.gains[self.entries] = action, gain
        self.entries += 1

    def _close(self, atom: int, target: int) -> None:
        self.atoms[self.count], self.targets[self.count] = atom, target
        self.count += 1
        self.first[self.count] = self.entries
