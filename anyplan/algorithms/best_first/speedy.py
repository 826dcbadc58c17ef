"""Speedy search: greedy on d, for a first plan as soon as can be. A member of `auto`.

Thayer, Ruml and Kreis, "Using Distance Estimates in Heuristic Search: A Re-evaluation", SoCS 2009.
"""

from __future__ import annotations

from anyplan.algorithms.best_first.gbfs import GreedyBestFirst


class Speedy(GreedyBestFirst):
    def push(self, queue: int, node: int) -> None:
        notes = self.nodes.notes(node)
        self.queues.push(queue, notes.d, self.nodes.at(node).g + notes.h, node, 0)
