"""The pancake problem. d counts the gaps: neighbours, or the last pancake and the plate, that differ by more than 1.

Only a flip at a gap can remove it, and the pancake above the spatula is then one of the two.
So under heavy costs h counts each gap as its smaller pancake. The gap heuristic is from Helmert,
"Landmark Heuristics for the Pancake Problem", SoCS 2010.

A state is a byte for each pancake from the top, then one for the plate. An action is how many to flip.
"""

from __future__ import annotations

import cython

from anyplan.search.state_space import StateSpace
from anyplan_protocol.problems import Pancake

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.kernel.view import octets_of
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps


class PancakeStack(StateSpace):
    Problem = Pancake

    def load(self, problem: Pancake, resources: Resources) -> Steps[None]:
        self.size, self.heavy = len(problem.stack), problem.cost == "heavy"
        self.make_start(self.size // 8 + 1)
        stack = octets_of(self.start)
        for place, pancake in enumerate([*problem.stack, self.size + 1]):
            stack[place] = pancake
        self._count_gaps(self.start)
        self.start_h, self.start_d = self.h, self.d
        yield

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        stack = octets_of(state)
        self._count_gaps(state)
        for count in range(2, self.size + 1):
            if count != last_action:
                before, after = self._gap(stack[count - 1], stack[count]), self._gap(stack[0], stack[count])
                cost = stack[count - 1] if self.heavy else 1
                moves.add(count, cost, self.h - before + after, self.d - (before > 0) + (after > 0))

    def apply(self, state: State, action: int, child: State) -> float:
        self.copy(state, child)
        stack, flipped = octets_of(state), octets_of(child)
        for place in range(action):
            flipped[place] = stack[action - 1 - place]
        return flipped[0] if self.heavy else 1

    def record(self, state: State, action: int, plan: Plan) -> None:
        plan.add_number(action, octets_of(state)[action - 1] if self.heavy else 1)

    def _gap(self, upper: int, lower: int) -> int:
        """What the gap between two pancakes adds to h, or 0 if there is none."""
        if abs(upper - lower) == 1:
            return 0
        return min(upper, lower) if self.heavy else 1

    def _count_gaps(self, state: State) -> None:
        stack, h, d = octets_of(state), 0, 0
        for place in range(self.size):
            gap = self._gap(stack[place], stack[place + 1])
            h += gap
            d += gap > 0
        self.h, self.d = h, d
