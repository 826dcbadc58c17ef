"""A* written for a grid with costs, which is several times quicker than a search that knows no domain.

It keeps no nodes: a cell's cost and the direction that reached it lie in a sheet, beside those of its neighbours.
With a heuristic it spreads from a start until it comes to a goal. With none it is Dijkstra's algorithm in reverse, and
finds each cell's cost to its sources.
"""

from __future__ import annotations

import math

import cython

from anyplan.kernel.buckets import Buckets
from anyplan.kernel.queues import Queues
from anyplan.kernel.sheet import Sheet
from anyplan_protocol.problems import _cell_values

if not cython.compiled:
    from anyplan.domains.grid.best.differential_heuristic import DifferentialHeuristic
    from anyplan.domains.grid.escape import Escape
    from anyplan.kernel.memory import Memory
    from anyplan.kernel.plan import Plan
    from anyplan.kernel.sheet import Page
    from anyplan.maps.layer import Layer
    from anyplan.maps.steps import DX, DY, INFINITY, TOO_NEAR, Prices

SOURCE, CLOSED = 8, 16  # in a cell's mark, above the direction
STEPS_IN_A_PIECE = 2048
# In reverse, a step costs what the cell being expanded costs. The other cell only has to be free.
NOTHING_MORE = [0 if value < _cell_values.BLOCKED else math.inf for value in range(256)]


class GridAStar:
    heap: Queues  # None unless it is greedy

    def __init__(
        self,
        layer: Layer,
        prices: Prices,
        directions: int,
        heuristic: DifferentialHeuristic | None,
        memory: Memory,
        is_fenced: bool = False,
    ) -> None:
        self.layer, self.prices, self.directions = layer, prices, directions
        self.heuristic, self.memory = heuristic, memory
        self.escape: Escape = None  # type: ignore[assignment]  # to be set if it begins too near a wall
        self.sheet, self.queue = Sheet(self.layer.width, self.layer.height, memory, is_fenced), Buckets(memory)
        self.is_blind = heuristic is None or is_fenced  # along a narrow corridor, a heuristic saves less than it costs
        self.is_over = self.has_found = False
        self.bound = 0.0  # unless it is fenced or greedy, no plan costs less
        self.nearest, self.nearest_h = -1, INFINITY  # the cell that looks nearest to a goal, or the goal that it found

    def be_greedy(self, weight: float) -> None:
        """Weighs h more than g. Its keys may then fall, so it needs a heap, and it proves nothing."""
        self.weight, self.heap = weight, Queues(self.memory, 1)

    def begin_at(self, x: int, y: int) -> None:
        if self.sheet.page(x, y).costs[(y & 31) << 5 | x & 31] > 0:
            self._reach(self.sheet.page(x, y), x, y, 0, SOURCE, self.layer.value(x, y) < TOO_NEAR)

    def spread(self, most: int, upper: float) -> int:
        """Expands at most that many cells, and returns how many. It stops early after it has had to fetch a sector."""
        count, sectors, key = 0, self.layer.held.count, self.bound
        while count < most and self.layer.held.count == sectors:
            if self.heap is not None:
                key = self.heap.first(0).tie if self.heap.size(0) else INFINITY
            else:
                key = self.queue.least() if self.queue.has_more() else INFINITY
            if key >= upper:
                self.is_over = True
                break
            cell = self.queue.pop() if self.heap is None else self.heap.pop(0).node
            x, y = cell & 0xFFFF, cell >> 16
            page, at = self.sheet.page(x, y), (y & 31) << 5 | x & 31
            if page.marks[at] & CLOSED:
                continue
            page.marks[at] |= CLOSED
            g = page.costs[at]
            if self.heuristic is not None and (key - g < self.nearest_h or key - g < 0.5):
                self.nearest, self.nearest_h = cell, key - g
                if self.heuristic.goals.index_of(x, y) >= 0:
                    self.is_over = self.has_found = True
                    break
            self._expand(page, x, y, g)
            count += 1
        if self.memory.failed or self.layer.memory.failed:  # some cell may have been lost
            self.is_over = True
        else:
            self.bound = key
        return count

    def trace(self, cell: int, plan: Plan) -> int:
        """Prepends a piece of the way to a cell. Returns the cell to go on from, or -1 at the source."""
        x, y = cell & 0xFFFF, cell >> 16
        for _ in range(STEPS_IN_A_PIECE):
            mark = self.sheet.page(x, y).marks[(y & 31) << 5 | x & 31]
            if mark & SOURCE:
                return -1
            plan.prepend_code(mark & 7)
            x, y = x - DX[mark & 7], y - DY[mark & 7]
        return y << 16 | x

    def _expand(self, page: Page, x: int, y: int, g: float) -> None:
        """The usual case, in which all the neighbours are on the same page, at fixed distances in memory."""
        values = cython.address(self.layer.sector(x, y).values[(y & 63) << 6 | x & 63])
        if (x + 1) & 31 < 2 or (y + 1) & 31 < 2 or values[0] >= TOO_NEAR:
            self._expand_with_care(x, y, g)
            return
        costs = cython.address(page.costs[(y & 31) << 5 | x & 31])
        straight, diagonal, g_straight, g_diagonal = self.prices.straight, self.prices.diagonal, g, g
        if self.heuristic is None:
            g_straight, g_diagonal = g + straight[values[0]], g + diagonal[values[0]]
            straight = diagonal = NOTHING_MORE  # type: ignore[assignment]
        if g_straight + straight[values[1]] < costs[1]:
            self._reach(page, x + 1, y, g_straight + straight[values[1]], 0, True)
        if g_straight + straight[values[-1]] < costs[-1]:
            self._reach(page, x - 1, y, g_straight + straight[values[-1]], 1, True)
        if g_straight + straight[values[64]] < costs[32]:
            self._reach(page, x, y + 1, g_straight + straight[values[64]], 2, True)
        if g_straight + straight[values[-64]] < costs[-32]:
            self._reach(page, x, y - 1, g_straight + straight[values[-64]], 3, True)
        if self.directions == 4:
            return
        if g_diagonal + diagonal[values[65]] < costs[33] and max(values[1], values[64]) < TOO_NEAR:
            self._reach(page, x + 1, y + 1, g_diagonal + diagonal[values[65]], 4, True)
        if g_diagonal + diagonal[values[-65]] < costs[-33] and max(values[-1], values[-64]) < TOO_NEAR:
            self._reach(page, x - 1, y - 1, g_diagonal + diagonal[values[-65]], 5, True)
        if g_diagonal + diagonal[values[-63]] < costs[-31] and max(values[1], values[-64]) < TOO_NEAR:
            self._reach(page, x + 1, y - 1, g_diagonal + diagonal[values[-63]], 6, True)
        if g_diagonal + diagonal[values[63]] < costs[31] and max(values[-1], values[64]) < TOO_NEAR:
            self._reach(page, x - 1, y + 1, g_diagonal + diagonal[values[63]], 7, True)

    def _expand_with_care(self, x: int, y: int, g: float) -> None:
        """At the edge of a page, or too near a wall."""
        own = self.layer.value(x, y)
        if own < TOO_NEAR:
            steps = self.layer.steps_from(x, y)
        else:
            steps = 0 if self.escape is None else self.escape.steps_from(x, y)
        for direction in range(self.directions):
            if steps >> direction & 1:
                to_x, to_y = x + DX[direction], y + DY[direction]
                value = self.layer.value(to_x, to_y)
                cost = g + self.prices.of_step(direction, own if self.heuristic is None else value)
                page = self.sheet.page(to_x, to_y)
                if cost < page.costs[(to_y & 31) << 5 | to_x & 31]:
                    self._reach(page, to_x, to_y, cost, direction, value < TOO_NEAR)

    def _reach(self, page: Page, x: int, y: int, g: float, mark: int, is_free: bool) -> None:
        at = (y & 31) << 5 | x & 31
        if self.heap is not None and page.marks[at] & CLOSED:
            return
        page.costs[at], page.marks[at] = g, mark
        if self.is_blind or self.heuristic is None:
            # No step costs less than 1, so cells whose costs have the same whole part can be expanded in any order.
            self.queue.push(cython.cast(cython.longlong, g), y << 16 | x)
        else:
            h = self.heuristic.in_the_open(x, y)
            h = self.heuristic.raised(h, x, y) if is_free else h
            if self.heap is None:
                self.queue.push(g + h, y << 16 | x)
            else:
                self.heap.push(0, g + self.weight * h, g + h, y << 16 | x, 0)
