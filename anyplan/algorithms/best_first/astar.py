"""A*.

Hart, Nilsson and Raphael, "A Formal Basis for the Heuristic Determination of Minimum Cost
Paths", IEEE Transactions on Systems Science and Cybernetics, 1968.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst
from anyplan.algorithms.params import NoParams

if not cython.compiled:
    from anyplan.search.state_space import StateSpace


class AStar(BestFirst):
    Params = NoParams

    def __init__(self, space: StateSpace, params: NoParams) -> None:
        BestFirst.__init__(self, space, weight=1, reopens=True)

    def skip_d(self) -> AStar:
        """For a space whose d is dear. A* needs it only to choose a partial plan."""
        self.moves.wants_d = False
        return self

    def end_round(self) -> None:
        self.prove(self.upper)  # no open node has an f below the incumbent's cost
