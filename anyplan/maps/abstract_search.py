"""A search on an abstract graph, 64 times smaller than the map. It finds a rough route, or proves that there is none.

Its nodes are the connected components of each 8 × 8 square, as in Sturtevant, "Memory-Efficient Abstractions for
Pathfinding", AIIDE 2007. So it never passes through a thin wall, and never misses a narrow door. No step cuts a corner,
so eight directions join no more cells than four do. Its costs are only estimates, and they prove nothing.
"""

from __future__ import annotations

import cython

from anyplan.kernel.abstract_nodes import AbstractNodes
from anyplan.kernel.queues import Queues

if not cython.compiled:
    from anyplan.kernel.abstract_nodes import AbstractNode
    from anyplan.kernel.bits import across_edge, bit_of, component_with
    from anyplan.kernel.memory import Array, Memory
    from anyplan.maps.layer import Layer
    from anyplan.maps.places import Places
    from anyplan.maps.steps import DX, DY, ROOT_TWO, Prices

GREED = 1.1  # the weight on h. More finds a route sooner, and a worse one. Set with `anyplan field routes`
LANDMARKS = 5  # more of them steer in more places, and each takes as long to build as a flood of the map


class AbstractSearch:
    def __init__(
        self, layer: Layer, prices: Prices, directions: int, sources: Places, targets: Places, memory: Memory
    ) -> None:
        """With no targets, it reaches all that it can. Places that cannot be entered are left out."""
        self.layer, self.prices, self.directions, self.memory = layer, prices, directions, memory
        self.sources, self.targets, self.placed = sources, targets, 0
        self.nodes, self.queue = AbstractNodes(self.layer.width, self.layer.height, memory), Queues(memory, 1)
        self.found: AbstractNode = cython.NULL  # the node with a target, once it is over
        self.is_over, self.greed = False, GREED
        self.landmarks: Array[float] = cython.NULL  # for each square and landmark, 1 + the rough cost, or else 0

    def step(self) -> None:
        if self.placed < self.targets.count + self.sources.count:
            self._place_next()
        elif self.queue.size(0) == 0:
            self.is_over = True
        else:
            node = self.nodes.at(self.queue.pop(0).node)
            if node.is_target:
                self.found, self.is_over = node, True
            elif not node.is_closed:
                node.is_closed = True
                for direction in range(4):
                    self._cross(node, node, direction)

    def cells_reached(self, x: int, y: int) -> int:
        """In the square that holds a cell of the map."""
        cells, node = 0, self.nodes.first_in(x, y)
        while node != cython.NULL:
            cells |= node.cells if node.is_closed else 0
            node = node.sibling
        return cells

    def _place_next(self) -> None:
        source = self.placed - self.targets.count
        x = self.targets.xs[self.placed] if source < 0 else self.sources.xs[source]
        y = self.targets.ys[self.placed] if source < 0 else self.sources.ys[source]
        self.placed += 1
        if self.layer.free_cells(x, y) & bit_of(x, y):
            node = self.node_with(x, y, bit_of(x, y))
            if node != cython.NULL and source < 0:
                node.is_target = True
            elif node != cython.NULL:
                self._reach(node, cython.NULL, 0)

    def _cross(self, origin: AbstractNode, through: AbstractNode, direction: int) -> None:
        """Reaches the nodes beyond one side of `through`. If that is not the origin, the two steps make a diagonal."""
        x, y = through.x + 8 * DX[direction], through.y + 8 * DY[direction]
        cells = across_edge(through.cells, direction) & self.layer.free_cells(x, y)
        while cells:
            node = self.node_with(x, y, cells)
            if node == cython.NULL:
                return
            cells &= ~node.cells
            cost = 4 * (origin.price + node.price) * (1 if through == origin else ROOT_TWO)
            self._reach(node, origin, origin.g + cost)
            if through == origin and self.directions == 8 and not node.is_avoided:
                self._cross(origin, node, 2 - (direction & 2))
                self._cross(origin, node, 3 - (direction & 2))

    def node_with(self, x: int, y: int, cells: int) -> AbstractNode:
        """A node that has one of these free cells of a square."""
        node = self.nodes.first_in(x, y)
        while node != cython.NULL:
            if node.cells & cells:
                return node
            node = node.sibling
        price = self.prices.straight[self.layer.sector(x, y).typical[y & 56 | x >> 3 & 7]]
        return self.nodes.add(x, y, component_with(cells, self.layer.free_cells(x, y)), price)

    def first_cost_of(self, x: int, y: int) -> int:
        """Where a square's costs begin in the table of costs to the landmarks."""
        return LANDMARKS * ((y >> 3) * 8 * self.layer.across + (x >> 3))

    def _estimate(self, x: int, y: int) -> float:
        h = self.targets.to_box(x + 4, y + 4, self.directions)
        if self.landmarks != cython.NULL and self.targets.count == 1:
            here, there = self.first_cost_of(x, y), self.first_cost_of(self.targets.xs[0], self.targets.ys[0])
            for landmark in range(LANDMARKS):
                if self.landmarks[here + landmark] > 0 and self.landmarks[there + landmark] > 0:
                    h = max(h, abs(self.landmarks[here + landmark] - self.landmarks[there + landmark]))
        return h

    def _reach(self, node: AbstractNode, parent: AbstractNode, g: float) -> None:
        if g < node.g and not node.is_closed:
            node.g, node.parent = g, parent
            h = self._estimate(node.x, node.y) if self.targets.count else 0
            self.queue.push(0, g + self.greed * h, h, node.number, 0)
