"""Complete anytime beam search: beams on f, each twice as wide as the last, with a closed list.

Zhang, "Complete Anytime Beam Search", AAAI 1998. As in the rectangle search paper, the width doubles
until a pass drops no node that might beat the incumbent.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.beam.layered import Layered
from anyplan.algorithms.params import NoParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class Cabs(Layered):
    Params = NoParams

    def __init__(self, space: StateSpace, params: NoParams) -> None:
        Layered.__init__(self, space, width=1)

    def end_pass(self) -> None:
        self.did_chore()
        if self.frontier.least() >= self.upper:
            self.exhausted = True
        elif self.may_forget() and self.nodes.clear():
            self.width = min(2 * self.width, 1 << 29)
            self.restart_frontier()
            self.begin()
