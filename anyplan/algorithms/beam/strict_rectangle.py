"""Strict rectangle search: rectangle search that fills its slots as monobead does.

Lemons, Ruml, Holte and Linares López, "Rectangle Search: An Anytime Beam Search", AAAI 2024,
under "Properties of Rectangle Search". Each iteration widens by one slot at every explored depth,
then deepens by `aspect` whole rows.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.beam.slotted import Slotted
from anyplan.algorithms.params import AspectParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


COLUMN = 2  # a row for the one node that is on its way down the new slot


class StrictRectangle(Slotted):
    Params = AspectParams

    def __init__(self, space: StateSpace, params: AspectParams) -> None:
        Slotted.__init__(self, space, prunes=True)
        self.aspect = params.aspect
        self.width, self.rows_to_go = 1, self.aspect + 1  # the start is a row of its own
        self.first = 1  # no shallower depth has candidates
        self.level = 1  # the depth that the new slot has reached

    def step(self) -> None:
        if self.rows_to_go == 0:
            self.widen()
        elif self.candidates.count < self.depth + 2:
            self.candidates.extend()
        elif self.slot == 0 and self.rows.size(self.row) == 0:  # nothing to deepen from
            self.rows_to_go = 1
            self.end_row()
        elif self.advance_row(self.width):
            self.end_row()

    def end_row(self) -> None:
        self.rows_to_go -= 1
        if self.rows_to_go == 0:
            self.exhausted = self.first > self.depth and self.rows.size(self.row) == 0
            self.width, self.level = self.width + 1, self.first

    def widen(self) -> None:
        if self.rows.size(COLUMN) > 0:
            self.expand_first(COLUMN)
        elif self.level > self.depth:
            self.rows_to_go = self.aspect
        elif self.candidates.size(self.level) > 0:
            self.level += self.fill(self.level, self.width, COLUMN if self.level < self.depth else self.row)
        else:
            if self.level == self.first:
                self.first += self.candidates.clear(self.first)
            self.level += 1
