"""Beam search on f. It stops at its first plan, and may die out with none.

Bisiani, "Beam Search", Encyclopedia of Artificial Intelligence, 1987.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.beam.layered import Layered
from anyplan.algorithms.params import WidthParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class Beam(Layered):
    Params = WidthParams

    def __init__(self, space: StateSpace, params: WidthParams) -> None:
        Layered.__init__(self, space, params.width)

    def step(self) -> None:
        if self.has_plan():
            self.exhausted = True
        else:
            Layered.step(self)
