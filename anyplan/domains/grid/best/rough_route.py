"""A first plan in a few microseconds for each square that it crosses. It proves nothing.

A greedy abstract search finds a rough route. The plan is then walked from the goal back to the start, with no search.
Each step heads for a square a little further along the route, by the cheapest cell that comes nearer to it. Where a
wall is in the way, the walk takes the shortest way to the next square. That always exists, because an abstract node's
cells are connected.
"""

from __future__ import annotations

import cython

from anyplan.maps.abstract_search import AbstractSearch
from anyplan.maps.places import Places
from anyplan.search.domain_search import DomainSearch

if not cython.compiled:
    from math import sqrt

    from anyplan.domains.grid.rules import GridPaths
    from anyplan.kernel.abstract_nodes import AbstractNode
    from anyplan.kernel.bits import across_edge, bit_of, with_neighbours
    from anyplan.kernel.clock import now
    from anyplan.kernel.memory import Array
    from anyplan.kernel.plan import Plan
    from anyplan.maps.steps import DX, DY, INFINITY

    Route = Array[AbstractNode]

# These trade time for the plan's cost, and were set on a crowd's trips over 256 × 256 cells of terrain.
GREED, GREED_WITHOUT_LANDMARKS = 1.03, 1.5  # the weight on h. More finds a route sooner, and a worse one
SQUARES_AHEAD = 2  # that the walk heads for. More cuts corners better, and strays more from cheap ground
CELLS_AHEAD = 3  # that it prices in each direction. More sees cheap ground sooner, and misses narrow strips
HASTE = 1.4  # the weight on coming nearer. Less makes the walk swerve more for cheap cells
MOST_STEPS = 512  # of the abstract search. It takes more only in a maze, which is left to the other members
STEPS_IN_A_PIECE = 16


def squared(across: int, down: int) -> int:
    return across * across + down * down


def holds(node: AbstractNode, x: int, y: int) -> bool:
    return node.x == x & ~7 and node.y == y & ~7 and node.cells & bit_of(x, y) != 0


def direction_to(node: AbstractNode, beside: AbstractNode) -> int:
    return (0 if beside.x > node.x else 1) if node.y == beside.y else (2 if beside.y > node.y else 3)


def exits_to(node: AbstractNode, beside: AbstractNode) -> int:
    """The cells of a node that are one step from a node in a square beside it."""
    return node.cells & across_edge(beside.cells, direction_to(beside, node))


class RoughRoute(DomainSearch):
    route: Route  # from the goal to the start, each in a square beside the last

    def __init__(self, grid: GridPaths) -> None:
        DomainSearch.__init__(self, grid)
        self.grid = grid
        self.layer, self.directions, starts = (
            self.grid.layer,
            self.grid.directions,
            Places(self.grid.exits, self.memory),
        )
        self.abstract = AbstractSearch(
            self.layer, self.grid.prices, self.directions, starts, self.grid.goals, self.memory
        )
        self.grid.guide(self.abstract)
        self.abstract.greed = GREED_WITHOUT_LANDMARKS if self.abstract.landmarks == cython.NULL else GREED

    def advance(self, end: float) -> None:
        """It is all so short that it keeps the GIL."""
        while self.may_go_on():
            sectors = self.layer.held.count
            for _ in range(min(STEPS_IN_A_PIECE, self.max_expansions - self.expanded)):
                if not self.abstract.is_over and self.layer.held.count == sectors:
                    self.abstract.step()
                    self.expanded += 1
            if self.abstract.found != cython.NULL:
                self._list_route()
            self.is_over = self.abstract.is_over or self.expanded >= MOST_STEPS
            if now() >= end:
                break

    def trace(self, plan: Plan) -> bool:
        at, is_blocked = 0, False
        self._aim(0)
        for goal in range(self.grid.goals.count):
            self.x, self.y = self.grid.goals.xs[goal], self.grid.goals.ys[goal]
            if holds(self.route[0], self.x, self.y):
                break
        entry_x, entry_y, entry_size = self.x, self.y, plan.codes.size
        while self.x != self.grid.start_x or self.y != self.grid.start_y:
            steps = self.layer.steps_from(self.x, self.y)
            direction = self._step_round(at, steps) if is_blocked else self._step_ahead(at, steps)
            if direction < 0:  # it begins this square again, or it might come back over its own steps
                self.x, self.y, plan.codes.size, is_blocked = entry_x, entry_y, entry_size, True
                continue
            plan.prepend_code(direction ^ 1)
            self.x, self.y = self.x + DX[direction], self.y + DY[direction]
            if (reached := self._place_on_the_route(at, self.x, self.y)) != at:
                at, is_blocked = reached, False
                entry_x, entry_y, entry_size = self.x, self.y, plan.codes.size
                self._aim(at)
        return True

    def _list_route(self) -> None:
        most = 2 * self.expanded  # each node of the route was expanded, and may need one more beside it
        self.route = cython.cast(Route, self.memory.zeroed(most * cython.sizeof(cython.p_void)))
        node, self.last = self.abstract.found, 0
        self.route[0] = node
        while node.parent != cython.NULL:
            if node.x != node.parent.x and node.y != node.parent.y:
                self.last += 1
                self.route[self.last] = self._between(node, node.parent)
            node, self.last = node.parent, self.last + 1
            self.route[self.last] = node
        self.has_whole_plan = True

    def _between(self, one: AbstractNode, other: AbstractNode) -> AbstractNode:
        """The cheapest node that joins the two ends of a diagonal."""
        best: AbstractNode = cython.NULL
        for side in range(2):
            node = self.abstract.nodes.first_in(one.x if side else other.x, other.y if side else one.y)
            while node != cython.NULL:
                if exits_to(node, one) and exits_to(node, other) and (best == cython.NULL or node.price < best.price):
                    best = node
                node = node.sibling
        return best

    def _place_on_the_route(self, at: int, x: int, y: int) -> int:
        """For a cell that is one step from the route's node `at`. It is -1 if the cell is behind, or off the route."""
        for place in range(at, min(at + 2, self.last) + 1):
            if holds(self.route[place], x, y):
                return place
        return -1

    def _aim(self, at: int) -> None:
        """At the middle of the cheap cells of a square ahead, or at the start if that is as near."""
        if at + SQUARES_AHEAD >= self.last:
            self.aim_x, self.aim_y = self.grid.start_x, self.grid.start_y
            return
        node, count, across, down = self.route[at + SQUARES_AHEAD], 0, 0, 0
        sector = self.layer.sector(node.x, node.y)
        typical = sector.typical[node.y & 56 | node.x >> 3 & 7]  # no square's cheapest cell is dearer
        for row in range(8):
            for column in range(8):
                is_cheap = sector.values[((node.y & 56) + row << 6) + (node.x & 56) + column] <= typical
                count, across, down = count + is_cheap, across + is_cheap * column, down + is_cheap * row
        self.aim_x, self.aim_y = node.x + (across + count // 2) // count, node.y + (down + count // 2) // count

    def _step_ahead(self, at: int, steps: int) -> int:
        """-1 if no step along the route comes nearer to the cell that it aims at."""
        across, down = self.aim_x - self.x, self.aim_y - self.y
        best, least, cells = -1, INFINITY, min(CELLS_AHEAD, max(abs(across), abs(down)))
        for direction in range(self.directions):
            dx, dy = DX[direction], DY[direction]
            if steps >> direction & 1 and squared(across - dx, down - dy) < squared(across, down):
                cost = HASTE * self.route[at].price * sqrt(squared(across - cells * dx, down - cells * dy))
                for cell in range(1, cells + 1):
                    value = self.layer.value(self.x + cell * dx, self.y + cell * dy)
                    cost += self.grid.prices.of_step(direction, value)
                if cost < least and self._place_on_the_route(at, self.x + dx, self.y + dy) >= 0:
                    best, least = direction, cost
        return best

    def _step_round(self, at: int, steps: int) -> int:
        """The first step of a shortest way to the route's next node, or to the start."""
        node = self.route[at]
        near = bit_of(self.grid.start_x, self.grid.start_y) if at == self.last else exits_to(node, self.route[at + 1])
        if near & bit_of(self.x, self.y):
            return direction_to(node, self.route[at + 1])
        while True:
            for direction in range(self.directions):
                x, y = self.x + DX[direction], self.y + DY[direction]
                if steps >> direction & 1 and holds(node, x, y) and near & bit_of(x, y):
                    return direction
            near = with_neighbours(near) & node.cells
