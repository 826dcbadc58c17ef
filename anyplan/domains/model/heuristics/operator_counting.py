"""Operator-counting constraints: how many times every plan must take each action, and so how much it must make.

If only one action makes planks, and the goal lacks five, that action has a least count. What it uses up adds to the
demand for wood, which may give another action a least count in turn. The counts are whole numbers, and each makes its
action's needs certain. The relaxation alone sees none of this: to it, one log is enough for any number of planks.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from math import ceil

    from anyplan.domains.model.heuristics.net_change import NetChangeMatrix
    from anyplan.domains.model.heuristics.relaxation import FINISH, INFINITY
    from anyplan.kernel.memory import State

PASSES = 4  # over the net-change matrix. Stocks are in order from the goal back, so one is usually enough
# Lower numbers are true too. Up to these, floats hold them exactly.
LARGEST_COUNT, LARGEST_DEMAND = 2.0**30, 2.0**40


class OperatorCounts:
    def __init__(self, changes: NetChangeMatrix) -> None:
        self.changes = changes
        self.graph = self.changes.relaxation
        actions, memory = self.graph.action_count, self.graph.memory
        self.times, self.demands = memory.reals(actions), memory.reals(self.changes.count)
        self.certain, self.count = memory.integers(actions), 0  # the actions that have a least count

    def work_out(self, state: State) -> None:
        """The relaxation must have looked at the state."""
        for index in range(self.count):
            self.times[self.certain[index]] = 0
        self.count = self.followed = 0
        self._raise(FINISH, 1)
        for _ in range(PASSES):
            self.has_risen = False
            for stock in range(self.changes.count):
                self._follow_needs()
                self._balance(stock, state)
            if not self.has_risen:
                break

    def _raise(self, action: int, times: float) -> None:
        times = min(ceil(times), LARGEST_COUNT)
        if self.times[action] == 0:
            self.certain[self.count] = action
            self.count += 1
        if times > self.times[action]:
            self.times[action], self.has_risen = times, True

    def _follow_needs(self) -> None:
        """A certain action's need that only one action can meet makes that action certain too."""
        first_edge, first_need = self.graph.first_edge, self.graph.first_need
        while self.followed < self.count:
            for need in range(first_need[self.certain[self.followed]], first_need[self.certain[self.followed] + 1]):
                atom = self.graph.needs[need]
                edge = first_edge[atom]
                is_the_only_way = not self.graph.holds[atom] and first_edge[atom + 1] == edge + 1
                if is_the_only_way and self.graph.repeats[edge] < INFINITY:
                    self._raise(self.graph.edge_actions[edge], self.graph.repeats[edge])
            self.followed += 1

    def _balance(self, stock: int, state: State) -> None:
        actions, gains = self.changes.actions, self.changes.gains
        demand, makers, maker = self.changes.lack(stock, state), 0, 0
        for entry in range(self.changes.first[stock], self.changes.first[stock + 1]):
            if gains[entry] > 0:
                makers, maker = makers + 1, entry
            else:
                demand -= gains[entry] * self.times[actions[entry]]
        self.demands[stock] = min(demand, LARGEST_DEMAND)
        if demand > 0 and makers == 1:
            self._raise(actions[maker], self.demands[stock] / gains[maker])
