"""Bead search: beam search on d.

Lemons, Linares López, Holte and Ruml, "Beam Search: Faster and Monotonic", ICAPS 2022.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.beam import Beam

if not cython.compiled:
    from anyplan.algorithms.params import WidthParams
    from anyplan.domains.domain import Domain


class Bead(Beam):
    def __init__(self, domain: Domain, params: WidthParams) -> None:
        Beam.__init__(self, domain, params, on_d=True)
