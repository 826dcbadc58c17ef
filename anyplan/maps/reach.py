"""Finds a rough route to a goal, or proves that the goals are cut off from the start.

A second abstract search spreads back from the goals. So a goal in a closed room is given up after a search of that
room, not of the rest of the map.
"""

from __future__ import annotations

import cython

from anyplan.maps.abstract_search import AbstractSearch

if not cython.compiled:
    from anyplan.kernel.memory import Memory
    from anyplan.maps.layer import Layer
    from anyplan.maps.places import Places
    from anyplan.maps.steps import Prices
    from anyplan_protocol._steps import Steps

STEPS_FOR_ONE_BACK = 10  # most goals can be reached, and then the steps back are wasted
_STEPS_IN_A_PIECE = 128


class Reach:
    def __init__(
        self, layer: Layer, prices: Prices, directions: int, starts: Places, goals: Places, memory: Memory
    ) -> None:
        self.outward = AbstractSearch(layer, prices, directions, starts, goals, memory)
        self.inward = AbstractSearch(layer, prices, 4, goals, starts, memory)
        self.memory, self.steps = memory, 0
        self.is_over = self.is_cut_off = False

    def advance(self, most: int) -> int:
        """Takes at most that many steps, and returns how many. It stops early after it has had to fetch a sector."""
        before, sectors = self.steps, self.outward.layer.held.count
        while self.steps - before < most and not self.is_over and self.outward.layer.held.count == sectors:
            self.steps += 1
            if self.steps % STEPS_FOR_ONE_BACK or self.inward.is_over:
                self.outward.step()
                self.is_cut_off = self.outward.is_over and self.outward.found == cython.NULL
            else:
                self.inward.step()
                self.is_cut_off = self.inward.is_over and self.inward.found == cython.NULL
            self.is_cut_off = self.is_cut_off and not self.memory.failed
            self.is_over = self.is_cut_off or self.outward.is_over or self.memory.failed
        return self.steps - before

    def finish(self) -> Steps[None]:
        while not self.is_over:
            self.advance(_STEPS_IN_A_PIECE)
            yield
        if self.memory.failed:
            raise MemoryError("no room to find what can be reached")
