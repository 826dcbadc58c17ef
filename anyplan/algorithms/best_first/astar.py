"""A*.

Hart, Nilsson and Raphael, "A Formal Basis for the Heuristic Determination of Minimum Cost
Paths", IEEE Transactions on Systems Science and Cybernetics, 1968.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst
from anyplan.algorithms.params import NoParams

if not cython.compiled:
    from anyplan.domains.domain import Domain


class AStar(BestFirst):
    Params = NoParams

    def __init__(self, domain: Domain, params: NoParams) -> None:
        BestFirst.__init__(self, domain, weight=1, reopens=True)

    def end_round(self) -> None:
        self.prove(self.upper)  # no open node has an f below the incumbent's cost
