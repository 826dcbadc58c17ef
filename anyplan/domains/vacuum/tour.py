"""A bound on cleaning a set of dirts, having just cleaned one of them, from their true distances.

With few dirts it is the best order, by the dynamic programme of Held and Karp. With more it is
their minimum spanning tree, whose shortest edges get the highest prices: sorted, the legs of any
order are no shorter than its edges.
"""

from __future__ import annotations

import math

import cython

if not cython.compiled:
    from anyplan.kernel.memory import Memory
    from anyplan.kernel.view import bit_count, lowest_bit


INFINITY = math.inf
MOST_FOR_EXACT = 13
SETS_IN_A_PIECE = 128


class TourBound:
    """A set is a word with a bit for each dirt. Fill `apart` before the first piece."""

    def __init__(self, count: int, heavy: bool, memory: Memory) -> None:
        self.count, self.heavy, self.memory = count, heavy, memory
        self.apart = self.memory.integers(self.count * self.count)
        self.sets = 1 << self.count if self.count <= MOST_FOR_EXACT else 0
        self.exact = self.memory.reals(self.sets * self.count)
        self.outside, self.link = self.memory.integers(self.count), self.memory.integers(self.count)
        self.edges = self.memory.integers(self.count)
        self.sets_done, self.spanned = 1, 0

    def price(self, left: int) -> int:
        """Of a move, with so many dirts left."""
        return 1 + self.heavy * (self.count - left)

    def build_piece(self) -> bool:
        end = min(self.sets_done + SETS_IN_A_PIECE, self.sets)
        for dirts in range(self.sets_done, end):
            price = self.price(bit_count(dirts))
            for last in range(self.count):
                least, rest = INFINITY, 0 if dirts >> last & 1 else dirts
                while rest:
                    then = lowest_bit(rest)
                    rest &= rest - 1
                    after = self.exact[(dirts ^ 1 << then) * self.count + then]
                    least = min(least, 1.0 * price * self.apart[last * self.count + then] + 1 + after)
                self.exact[dirts * self.count + last] = least
        self.sets_done = max(end, 1)
        return end == self.sets

    def after(self, dirt: int, dirts: int) -> float:
        """No less is paid after cleaning `dirt`, which is one of `dirts`, to clean the others."""
        if self.sets:
            return self.exact[(dirts ^ 1 << dirt) * self.count + dirt]
        if dirts != self.spanned:
            self._span(dirts)
        return self.span_cost

    def _span(self, dirts: int) -> None:
        outside, link, count, rest = self.outside, self.link, 0, dirts
        while rest:
            outside[count], link[count] = lowest_bit(rest), 1 << 30
            rest &= rest - 1
            count += 1
        for left in range(count - 1, 0, -1):  # Prim's algorithm; the dirt at `left` has just joined the tree
            nearest = 0
            for index in range(left):
                link[index] = min(link[index], self.apart[outside[left] * self.count + outside[index]])
                nearest = index if link[index] < link[nearest] else nearest
            place = count - 1 - left
            while place > 0 and self.edges[place - 1] > link[nearest]:
                self.edges[place] = self.edges[place - 1]
                place -= 1
            self.edges[place] = link[nearest]
            link[nearest] = link[left - 1]
            outside[nearest], outside[left - 1] = outside[left - 1], outside[nearest]
        self.spanned, self.span_cost = dirts, 0.0
        for index in range(count - 1):
            self.span_cost += 1.0 * self.edges[index] * self.price(index + 1) + 1
