"""Bead search: beam search on d.

Lemons, Linares López, Holte and Ruml, "Beam Search: Faster and Monotonic", ICAPS 2022.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.beam.beam import Beam

if not cython.compiled:
    from anyplan.kernel.moves import Move


class Bead(Beam):
    def key(self, child: Move, f: float) -> float:
        return self.by_distance(child.d, f - child.h)
