"""Blocks world, with only the moves that an optimal plan needs.

Slaney and Thiébaux, "Blocks World Revisited", Artificial Intelligence, 2001.

- If a block can go to its final place, some optimal plan does that next.
- Otherwise it moves a block that is out of place to the table.
- A block out of place that is above another both now and in the goal is deadlocked. It must go
  to the table first, so h counts it twice, and once it is clear it may as well go at once.

In the deep model, picking up and putting down are one step.
"""

from __future__ import annotations

from typing import Any

import cython

from anyplan.domains.blocks.rules import BlocksWorld

if not cython.compiled:
    from anyplan.domains.blocks.rules import HAND, TABLE, action_of
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.kernel.view import octets_of
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Blocks


class PrunedBlocks(BlocksWorld):
    def load(self, problem: Blocks, resources: Resources) -> Steps[None]:
        yield from BlocksWorld.load(self, problem, resources)
        self.effort = 6 + self.size
        self.deadlocked = self.memory.octets(256)
        self.goal_tower, self.goal_height = self.memory.octets(256), self.memory.integers(256)
        self.lowest, self.lowest_for = self.memory.integers(256), self.memory.octets(256)
        self._measure_goal()
        self.start_h = self._estimate(self.start)
        self.start_d = self.start_h / (2 if self.deep else 1)

    def read_hint(self, hint: list[Any], problem: Blocks) -> Steps[None]:
        return self.read_hint_with(BlocksWorld(), hint, problem)

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        on, h = octets_of(state), self._estimate(state)
        held = self.above[HAND]
        if held:
            is_final = self._can_finish(held)
            self._add(held, self.goal[held] if is_final else TABLE, HAND, h - 1 if is_final else h + 1, moves)
            return
        cost = 2 if self.deep else 1
        for index in range(1, self.clear_count):
            block = self.clear[index]
            if not self.in_place[block] and (self.deadlocked[block] or self._can_finish(block)):
                self._add(block, TABLE if self.deadlocked[block] else self.goal[block], on[block], h - cost, moves)
                return
        for index in range(1, self.clear_count):
            block = self.clear[index]
            if not self.in_place[block] and on[block] != TABLE:
                self._add(block, TABLE, on[block], h, moves)

    def apply(self, state: State, action: int, child: State) -> float:
        BlocksWorld.apply(self, state, action, child)
        return 2 if self.deep and action >> 16 != HAND else 1

    def record(self, state: State, action: int, plan: Plan) -> None:
        if self.deep and action >> 16 != HAND:
            plan.add_pair(action & 0xFF, -1, 1)
        BlocksWorld.record(self, state, action, plan)

    def _add(self, block: int, onto: int, source: int, h: int, moves: Moves) -> None:
        cost = 2 if self.deep else 1
        moves.add(action_of(block, onto, source), 1 if source == HAND else cost, h, 1.0 * h / cost)

    def _can_finish(self, block: int) -> bool:
        below = self.goal[block]
        return below == TABLE or (self.in_place[below] == 1 and self.above[below] == 0)

    def _measure_goal(self) -> None:
        for block in range(1, self.size + 1):
            bottom = block
            while self.goal[bottom] != TABLE:
                bottom = self.goal[bottom]
                self.goal_height[block] += 1
            self.goal_tower[block] = bottom

    def _estimate(self, state: State) -> int:
        """Surveys the state, works out `deadlocked`, and returns h."""
        on, h = octets_of(state), self._survey(state)
        for block in range(1, self.size + 1):
            self.lowest_for[block] = 0
        for bottom in range(1, self.size + 1):
            block = bottom if on[bottom] == TABLE else 0
            while block:  # up the tower, noting the lowest block met of each of the goal's towers
                tower, height = self.goal_tower[block], self.goal_height[block]
                is_over_one = self.lowest_for[tower] == bottom and self.lowest[tower] < height
                if not is_over_one:
                    self.lowest_for[tower], self.lowest[tower] = bottom, height
                self.deadlocked[block] = is_over_one and not self.in_place[block]
                h += self.deadlocked[block] * (2 if self.deep else 1)
                block = self.above[block]
        return h
