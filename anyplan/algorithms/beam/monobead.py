"""Monobead: a beam on d whose plan never gets dearer as its width grows.

Lemons, Linares López, Holte and Ruml, "Beam Search: Faster and Monotonic", ICAPS 2022.

It goes on until no node in the beam can beat the incumbent. Nodes are not pruned before that:
in a beam on d, a plan from a later slot would then change what the earlier slots hold.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.beam.slotted import Slotted
from anyplan.algorithms.params import WidthParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class Monobead(Slotted):
    Params = WidthParams

    def __init__(self, space: StateSpace, params: WidthParams) -> None:
        Slotted.__init__(self, space, prunes=False)
        self.width = params.width
        self.dropping = True

    def queue_of(self, depth: int) -> int:
        return depth % 2

    def step(self) -> None:
        if not self.dropping:
            self.dropping = self.advance_row(self.width)
        elif not self.candidates.clear(self.queue_of(self.depth)):  # what found no slot stays in `frontier`
            self.did_chore()
        else:
            self.exhausted = self.least_f >= self.upper
            self.dropping, self.least_f = False, self.upper
