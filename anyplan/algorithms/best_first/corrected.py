"""A best-first search that learns how far h and d fall short, as their mean error over one step.

Thayer, Dionne and Ruml, "Learning Inadmissible Heuristics During Search", ICAPS 2011.
"""

from __future__ import annotations

import cython

from anyplan.algorithms.best_first.best_first import BestFirst

if not cython.compiled:
    from anyplan.algorithms.params import NoParams
    from anyplan.search.state_space import StateSpace


IMAGINED_EXPANSIONS = 10  # with no error, so that the first few real ones do not swing the means


class Corrected(BestFirst):
    def __init__(self, space: StateSpace, params: NoParams) -> None:
        BestFirst.__init__(self, space, weight=1, reopens=True)
        self.moves.known = None  # it learns from every move
        self.h_error = self.d_error = 0.0
        self.samples = IMAGINED_EXPANSIONS

    def d_hat(self, node: int) -> float:
        return self.nodes.notes(node).d / (1 - self.d_error)

    def visit_and_learn(self, node: int) -> None:
        before = self.expanded
        self.visit(node)
        if self.expanded > before and self.moves.count > 0:
            self.learn(node)

    def learn(self, node: int) -> None:
        """With perfect estimates, the best child would have its parent's f, and a d of one less."""
        best = self.moves.at(0)
        for index in range(1, self.moves.count):
            move = self.moves.at(index)
            if move.cost + move.h < best.cost + best.h or (
                move.cost + move.h == best.cost + best.h and move.d < best.d
            ):
                best = move
        if self.nodes.at(node).g + best.cost + best.h < self.upper:
            notes = self.nodes.notes(node)
            self.samples += 1
            self.h_error += (max(0.0, best.cost + best.h - notes.h) - self.h_error) / self.samples
            self.d_error += (min(max(0.0, 1.0 + best.d - notes.d), 1.0) - self.d_error) / self.samples
