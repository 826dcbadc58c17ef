"""DFS*: depth-first search under a bound on f that doubles until there is a plan, then branch and bound.

Vempaty, Kumar and Korf, "Depth-First Versus Best-First Search", AAAI 1991.
"""

from __future__ import annotations

import cython
from msgspec import Struct

from anyplan.algorithms.depth_first.depth_first import DepthFirst

if not cython.compiled:
    from anyplan.kernel.moves import Move
    from anyplan.kernel.nodes import NONE
    from anyplan.search.state_space import StateSpace


class DfsStarParams(Struct):
    order_children: bool = True


class DfsStar(DepthFirst):
    Params = DfsStarParams

    def __init__(self, space: StateSpace, params: DfsStarParams) -> None:
        DepthFirst.__init__(self, space)
        self.order_children = params.order_children

    def begin(self) -> None:
        self.f_bound = self.space.start_h
        DepthFirst.begin(self)

    def order(self, index: int, child: Move, f: float) -> float:
        return f if self.order_children else index

    def admits(self, node: int, rank: int, order: float, f: float) -> int:
        if self.has_plan() or not self.is_cheaper(self.f_bound, f):
            return 0
        self.least_cut = min(self.least_cut, f)
        return NONE

    def end_pass(self) -> None:
        if self.prove_cut():
            self.f_bound, self.least_cut = max(2 * self.f_bound, self.least_cut), self.upper
            self.restart_frontier()
            self.begin_pass(0)
