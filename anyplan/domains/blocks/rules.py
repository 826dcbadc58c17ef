"""Blocks world. h and d count the blocks out of place: those not in a tower that is right from the table up.

In the deep model a block takes two actions to move, so each counts 2. One that is held counts 1.

A state has a byte for each block, from index 1, that says what it is on. An action packs the
block, where it goes, and where it was.
"""

from __future__ import annotations

import cython

from anyplan.search.state_space import StateSpace
from anyplan_protocol.problems import Blocks

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.kernel.view import octets_of
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps


TABLE = 0
HAND = 255


class BlocksWorld(StateSpace):
    Problem = Blocks

    def load(self, problem: Blocks, resources: Resources) -> Steps[None]:
        self.size, self.deep = len(problem.on), problem.deep
        self.make_start(self.size // 8 + 1)
        self.goal, self.above = self.memory.octets(256), self.memory.octets(256)
        self.in_place, self.clear = self.memory.octets(256), self.memory.octets(256)
        on = octets_of(self.start)
        for block in range(1, self.size + 1):
            on[block], self.goal[block] = problem.on[block - 1] % 256, problem.goal[block - 1]
        self.start_h = self.start_d = self._survey(self.start)
        yield

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        on, h = octets_of(state), self._survey(state)
        undo = action_of(last_action & 0xFF, last_action >> 16, last_action >> 8 & 0xFF) if last_action >= 0 else -1
        weight = 2 if self.deep else 1
        if self.above[HAND]:
            self._list_drops(self.above[HAND], HAND, h - 1, undo, moves)
            return
        for index in range(1, self.clear_count):
            block = self.clear[index]
            rest = h - weight * (1 - self.in_place[block])
            if not self.deep:
                self._list_drops(block, on[block], rest, undo, moves)
            elif action_of(block, HAND, on[block]) != undo:
                moves.add(action_of(block, HAND, on[block]), 1, rest + 1, rest + 1)

    def apply(self, state: State, action: int, child: State) -> float:
        self.copy(state, child)
        octets_of(child)[action & 0xFF] = action >> 8 & 0xFF
        return 1.0

    def record(self, state: State, action: int, plan: Plan) -> None:
        onto = action >> 8 & 0xFF
        plan.add_pair(action & 0xFF, -1 if onto == HAND else onto, 1)

    def _list_drops(self, block: int, source: int, rest: int, undo: int, moves: Moves) -> None:
        """Each place to put a block. `rest` is h without that block."""
        for index in range(self.clear_count):
            onto = self.clear[index]
            if onto != block and onto != source and action_of(block, onto, source) != undo:
                h = rest if self.goal[block] == onto and self.in_place[onto] else rest + (2 if self.deep else 1)
                moves.add(action_of(block, onto, source), 1, h, h)

    def _survey(self, state: State) -> int:
        """Works out `above`, `in_place` and `clear` (the table first), and returns h."""
        on, above, in_place = octets_of(state), self.above, self.in_place
        for block in range(1, self.size + 1):
            above[block] = in_place[block] = 0
        above[HAND], in_place[TABLE] = 0, 1
        for block in range(1, self.size + 1):
            above[on[block]] = block
        misplaced, self.clear_count = self.size, 1
        for bottom in range(1, self.size + 1):
            if not above[bottom] and on[bottom] != HAND:
                self.clear[self.clear_count] = bottom
                self.clear_count += 1
            block = bottom if on[bottom] == TABLE else 0
            while block and on[block] == self.goal[block]:
                in_place[block] = 1
                misplaced -= 1
                block = above[block]
        return 2 * misplaced - (above[HAND] > 0) if self.deep else misplaced


def action_of(block: int, onto: int, source: int) -> int:
    return block | onto << 8 | source << 16
