"""ILDS*: improved limited discrepancy search, under a depth bound that starts at d and doubles.

Korf, "Improved Limited Discrepancy Search", AAAI 1996, as the rectangle search paper makes it
anytime. Taking any child but the one of least d is a discrepancy.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.depth_first.depth_first import DepthFirst
from anyplan.algorithms.params import NoParams

if not cython.compiled:
    from anyplan.kernel.moves import Move
    from anyplan.kernel.nodes import NONE
    from anyplan.search.state_space import StateSpace


class IldsStar(DepthFirst):
    Params = NoParams

    def __init__(self, space: StateSpace, params: NoParams) -> None:
        DepthFirst.__init__(self, space)
        self.discrepancies = 0
        self.wants_more = False  # this pass left out a child for lack of a discrepancy

    def begin(self) -> None:
        self.depth_bound = max(1.0, self.space.start_d)
        DepthFirst.begin(self)

    def order(self, index: int, child: Move, f: float) -> float:
        return child.d

    def admits(self, node: int, rank: int, order: float, f: float) -> int:
        left, depth_left = self.nodes.branch_notes(node).discrepancies, self.depth_bound - node
        if depth_left < 1 + order:  # by its d, no goal is within the bound
            self.least_cut = min(self.least_cut, f)
            return NONE
        if rank == 0:  # a path that could not use up its discrepancies was part of an earlier pass
            return left if depth_left >= left + 1 else NONE
        self.wants_more = self.wants_more or left == 0
        return left - 1 if left > 0 else NONE

    def end_pass(self) -> None:
        if self.wants_more:
            self.discrepancies += 1
        elif self.prove_cut():
            self.depth_bound, self.discrepancies, self.least_cut = 2 * self.depth_bound, 0, self.upper
        else:
            return
        self.wants_more = False
        self.restart_frontier()
        self.begin_pass(self.discrepancies)
