"""Each square's rough cost to a few landmarks, which lets an abstract search head almost straight for its goal.

It only steers the search for a first plan, and proves nothing. So it serves every version of its map, and it is
in use while it is being built.
"""

from __future__ import annotations

import cython

from anyplan.kernel.memory import Memory
from anyplan.kernel.sectors import SECTOR_BYTES
from anyplan.maps.abstract_search import AbstractSearch
from anyplan.maps.layer import Layer
from anyplan.maps.places import Places
from anyplan.worlds.table import Table

if not cython.compiled:
    from anyplan.domains.grid.best.distances import Recipe
    from anyplan.kernel.view import lowest_bit
    from anyplan.maps.abstract_search import LANDMARKS
    from anyplan.maps.steps import INFINITY

_BYTES_OF_A_FLOOD = 160  # for each square, if it has two or three abstract nodes


class LandmarkHeuristic(Table):
    layer: Layer
    flood: AbstractSearch

    def __init__(self, recipe: Recipe, seed: tuple[int, int]) -> None:
        """The first landmark is `seed`, and each other is the furthest from those before it."""
        self.source, self.recipe, (self.x, self.y) = recipe.source, recipe, seed
        sectors = self.source.across * self.source.down
        Table.__init__(self, sectors * (SECTOR_BYTES + 64 * (4 * LANDMARKS + _BYTES_OF_A_FLOOD)) + (1 << 20))
        self.floods = 0

    def begin(self) -> None:
        self.layer = Layer(self.source, self.recipe.robot, self.recipe.cache, self.memory)
        squares = 64 * self.source.across * self.source.down
        self.costs = cython.cast(cython.p_float, self.memory.octets(4 * LANDMARKS * squares))
        self._begin_flood()

    def build_piece(self) -> bool:
        if self.memory.failed or self.flood.memory.failed:
            self.memory.failed = True
            return True
        for _ in range(8):
            if not self.flood.is_over:
                self.flood.step()
            elif self.nodes_noted < self.flood.nodes.count:
                self._note(self.nodes_noted)
                self.nodes_noted += 1
            elif self.floods == LANDMARKS:
                return True
            else:
                with cython.gil:
                    self._begin_flood()
                break
        return False

    def finish(self) -> None:
        self.layer.release()
        self.recipe = self.layer = self.flood = None  # type: ignore[assignment]
        self.size = self.memory.held

    def _begin_flood(self) -> None:
        try:
            memory, recipe = Memory(), self.recipe
            sources, targets = Places([(self.x, self.y)], memory), Places([], memory)
            self.flood = AbstractSearch(self.layer, recipe.prices, recipe.directions, sources, targets, memory)
        except MemoryError:
            self.memory.failed = True
        self.floods, self.nodes_noted, self.furthest = self.floods + 1, 0, 0.0

    def _note(self, number: int) -> None:
        node, landmark = self.flood.nodes.at(number), self.floods - 1
        if node.g == INFINITY:
            return
        first = self.flood.first_cost_of(node.x, node.y)
        self.costs[first + landmark], nearest = 1 + node.g, INFINITY
        for earlier in range(landmark + 1):
            nearest = min(nearest, self.costs[first + earlier])
        if nearest > self.furthest:
            self.furthest, bit = nearest, lowest_bit(node.cells)
            self.x, self.y = node.x + (bit & 7), node.y + (bit >> 3)
