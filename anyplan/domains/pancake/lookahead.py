"""Pancakes, with flips that lead on to a gap-closing flip first.

If no flip of a stack closes a gap, the next one is wasted. That adds 1 to d, and to h the least that
a flip can cost. Only the two neighbours in size of the top pancake need looking at.
"""

from __future__ import annotations

import cython

from anyplan.domains.pancake.rules import PancakeStack

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.view import octets_of
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Pancake


class LookaheadPancakes(PancakeStack):
    def load(self, problem: Pancake, resources: Resources) -> Steps[None]:
        self.place_of = self.memory.integers(256)
        yield from PancakeStack.load(self, problem, resources)

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        PancakeStack.list_moves(self, state, last_action, moves)
        stack = octets_of(state)
        for place in range(self.size + 1):
            self.place_of[stack[place]] = place
        for index in range(moves.count):
            move = moves.at(index)
            # A flip that opens a gap is poor enough without this.
            if 0 < move.d <= self.d:
                top = stack[move.action - 1]
                if not self._can_join(state, move.action, top - 1) and not self._can_join(state, move.action, top + 1):
                    move.h += 1
                    move.d += 1

    def _can_join(self, state: State, flipped: int, pancake: int) -> bool:
        """Whether, after flipping so many, there is a gap just above this pancake for the top one to close."""
        stack, place = octets_of(state), self.place_of[pancake]
        if pancake == 0:
            return False
        above = place + 1 if place < flipped else 0 if place == flipped else place - 1
        return abs(stack[above] - pancake) != 1
