"""The landmarks' bounds on one version of a graph, and their repair after a patch.

A column gives each node a whole number of grains. Take a column of costs from a landmark. It bounds the cost between
any two nodes so long as no arc's head has a higher number than its tail plus the arc. The numbers need not be the true
costs. A column of costs to a landmark is the same on the reversed arcs.

So a dearer arc changes nothing, and a cheaper one can be put right at either end. Lowering its head would spread to
every node that is reached through it, which for a main road is much of the graph. Raising its tail spreads only along
a narrow corridor back to the landmark, and so that is done, unless the head was cut off before. A column whose repair
takes too long for the size of the patch is switched off, until the landmarks are built again.

Versions share the pages of rows that do not differ, so a running search keeps the numbers that it began with.
"""

from __future__ import annotations

import math
from array import array

import cython

from anyplan.kernel.memory import Memory
from anyplan.kernel.queues import Queues
from anyplan.worlds.budget import Charge, Tally

if not cython.compiled:
    from anyplan.kernel.arcs import Arcs
    from anyplan.kernel.memory import Array
    from anyplan_protocol._steps import Steps

INFINITY = math.inf
# Higher costs are stored as TOP, and a node that is cut off has FAR. So only FAR makes a difference of more than TOP.
TOP, FAR = 2**30 - 1, 2**31 - 1
PAGE_BITS = 8  # a repair copies whole pages, and each version has a list of them all
ROWS_IN_A_PAGE = 1 << PAGE_BITS
WORK_IN_A_PIECE, COPIES_IN_A_PIECE = 2048, 16  # the work is in nodes or arcs
# In one column. A cheaper road in a city of 100,000 junctions needs a few hundred. More lets a patch take longer.
WORK_FOR_A_SHORT_CUT = 16384
_WORK_OF_A_CHANGE = 20
MOST_SHORT_CUTS = 1 << 16  # after a patch with more, it is quicker to build the landmarks again


class Pages:
    """Room for every node's row twice, and `spare` bytes for what else a repair needs. Changing it needs the GIL."""

    def __init__(self, memory: Memory, nodes: int, columns: int, spare: int) -> None:
        self.memory, self.columns, self.count = memory, columns, nodes // ROWS_IN_A_PAGE + 1
        self.rows = self.memory.integers(2 * self.count * ROWS_IN_A_PAGE * self.columns)
        self.users = self.memory.integers(2 * self.count)  # how many versions have each page
        self.unused = array("i", range(self.count, 2 * self.count))
        self.spare, self.reversed_lists = spare, Tally()

    def touch_a_spare_row(self, index: int) -> None:
        """Before any is in use. The system's page faults would otherwise double the time of the first repair."""
        self.rows[(self.count * ROWS_IN_A_PAGE + index) * self.columns] = 0


class Bounds:
    arcs: Arcs
    directed: bool
    is_worn: bool  # patches have cost it a column, or soon will
    grain: float  # a power of two
    reverse: Arcs  # the arcs into each node, or None if there was no room or time for them
    toward: Array[int]  # for each column, all ones if it holds costs to a landmark and is switched on
    away: Array[int]  # the same, for costs from a landmark

    def __init__(self, pages: Pages, places: bytes | bytearray) -> None:
        """`places` has the number of each of its pages, as a C integer."""
        self._places = bytearray(places)
        self.places = cython.cast(cython.p_int, cython.cast(cython.p_char, self._places))
        self.pages, self.is_worn, self.copies = pages, False, 0
        for page in range(self.pages.count):
            self.pages.users[self.places[page]] += 1

    def __del__(self) -> None:
        for page in range(0 if self.pages is None else self.pages.count):
            self._leave(self.places[page])

    def row(self, node: int) -> Array[int]:
        place = self.places[node >> PAGE_BITS] << PAGE_BITS | node & (ROWS_IN_A_PAGE - 1)
        return cython.address(self.pages.rows[cython.cast(cython.size_t, place) * self.pages.columns])  # type: ignore[no-any-return]

    def between(self, start: Array[int], end: Array[int]) -> float:
        """No path costs less, from the node with the first row to the node with the second."""
        most = 0
        for column in range(self.pages.columns):
            fall = start[column] - end[column]
            most = max(most, max(fall & self.toward[column], -fall & self.away[column]))
        return INFINITY if most > TOP else most * self.grain

    def grains_in(self, cost: float) -> int:
        """Rounded down, so that sums are exact and bounds are true. The cost must be finite."""
        return cython.cast(cython.int, min(cost / self.grain, TOP))  # type: ignore[no-any-return]

    def on(self, arcs: Arcs, may_repair: bool) -> Steps[Bounds]:
        """The bounds for another version of the graph. Only one repair may be under way at a time."""
        after = Bounds(self.pages, self._places)
        after.arcs, after.grain, after.directed = arcs, self.grain, self.directed
        after.toward, after.away, after.is_worn = self.toward, self.away, self.is_worn
        if not self.directed:
            after.reverse = arcs
        elif may_repair and self.reverse is not None:
            after.reverse = self.reverse.draft()
        short_cuts, work = array("i"), 0
        for change in arcs.changes_since(self.arcs):
            work += _WORK_OF_A_CHANGE + (after._note(change, short_cuts, may_repair) if change else 0)
            if work > WORK_IN_A_PIECE:
                work = 0
                yield
        if self.directed and after.reverse is not None:
            after.reverse.seal()
        if short_cuts:
            yield from Repair(after, short_cuts).run()
        return after

    def _note(self, change: tuple[int, int, float], short_cuts: array[int], may_repair: bool) -> int:
        """Returns how many arcs it had to look at."""
        (tail, head, cost), work = change, 0
        if self.directed and self.reverse is not None:
            work = self.reverse.set_cost(head, tail, cost)
            for adjacency_list in self.reverse.take_fresh():
                adjacency_list.charge = charge = Charge(adjacency_list.size)
                self.pages.reversed_lists.add(charge)
            held = self.pages.reversed_lists.bytes_held
            self.is_worn |= 2 * held > self.pages.spare  # so that new landmarks come before the room runs out
            if held > self.pages.spare:
                self.reverse = None  # type: ignore[assignment]
        if cost < INFINITY:
            grains = self.grains_in(cost)
            for column in range(self.pages.columns):
                rise = self.row(head)[column] - self.row(tail)[column]
                if max(rise & self.away[column], -rise & self.toward[column]) > grains:
                    if may_repair and self.reverse is not None and len(short_cuts) < 3 * MOST_SHORT_CUTS:
                        short_cuts.extend((tail, head, grains))
                        break
                    self.switch_off(column)
        return work

    def switch_off(self, column: int) -> None:
        self.toward[column] = self.away[column] = 0
        self.is_worn = True

    def change(self, node: int, column: int, number: int) -> bool:
        """False if the node's page is shared, and there is no room for a copy."""
        page, size = node >> PAGE_BITS, ROWS_IN_A_PAGE * self.pages.columns
        if self.pages.users[self.places[page]] > 1:
            if not self.pages.unused:
                return False
            shared, place = self.row(page * ROWS_IN_A_PAGE), self.places[page]
            self.places[page] = self.pages.unused.pop()
            self.pages.users[self.places[page]] = 1
            own = self.row(page * ROWS_IN_A_PAGE)
            for index in range(size):
                own[index] = shared[index]
            self._leave(place)
            self.copies += 1
        self.row(node)[column] = number
        return True

    def _leave(self, place: int) -> None:
        self.pages.users[place] -= 1
        if self.pages.users[place] == 0:
            self.pages.unused.append(place)


class Repair:
    """Dijkstra's algorithm in each column, from the arcs that have become short cuts."""

    def __init__(self, bounds: Bounds, short_cuts: array[int]) -> None:
        """`short_cuts` has the tail, the head and the grains of each."""
        self.bounds, self.short_cuts, self.memory = bounds, short_cuts, Memory()
        self.queue = Queues(self.memory, 1)

    def run(self) -> Steps[None]:
        bounds, count = self.bounds, len(self.short_cuts) // 3
        for column in range(bounds.pages.columns):
            self.column, self.is_away, self.work_left = column, bounds.away[column] != 0, count * WORK_FOR_A_SHORT_CUT
            self.has_failed = bounds.reverse is None or not (self.is_away or bounds.toward[column])
            for lowers in (True, False):
                self.lowers, self.begun, self.node = lowers, 0, -1
                while self._has_more(count):
                    self._piece(count)
                    yield
            if self.has_failed:
                bounds.switch_off(column)
                while not self.queue.clear(0):
                    yield

    def _has_more(self, count: int) -> bool:
        return not self.has_failed and (self.begun < count or self.node >= 0 or self.queue.size(0) > 0)

    def _piece(self, count: int) -> None:
        work, most_copies = 0, self.bounds.copies + COPIES_IN_A_PIECE
        while work < WORK_IN_A_PIECE and self.bounds.copies < most_copies and self._has_more(count):
            if self.begun < count:
                at, work, self.begun = 3 * self.begun, work + 4, self.begun + 1
                self._begin_at(self.short_cuts[at], self.short_cuts[at + 1], self.short_cuts[at + 2])
            else:
                work += self._spread()
        self.work_left -= work
        is_too_large = self.memory.failed or self.memory.held > self.bounds.pages.spare
        self.has_failed |= is_too_large or self.work_left < 0

    def _begin_at(self, tail: int, head: int, grains: int) -> None:
        near, far = (tail, head) if self.is_away else (head, tail)
        if not self.lowers:
            self._offer(near, self._number(far), grains)
        elif self._number(far) == FAR:
            self._offer(far, self._number(near), grains)

    def _spread(self) -> int:
        """Returns its work. A node with many arcs takes several calls."""
        if self.node < 0:
            entry = self.queue.pop(0)
            if entry.action != self._number(entry.node):
                return 1
            self.node, self.arc = entry.node, 0
        is_forward, number = self.is_away == self.lowers, self._number(self.node)
        adjacent = self.bounds.arcs.arcs_from(self.node) if is_forward else self.bounds.reverse.arcs_from(self.node)
        first, self.arc = self.arc, min(adjacent.count, self.arc + COPIES_IN_A_PIECE)
        for arc in range(first, self.arc):
            if adjacent.costs[arc] < INFINITY:
                self._offer(adjacent.heads[arc], number, self.bounds.grains_in(adjacent.costs[arc]))
        self.node = -1 if self.arc == adjacent.count else self.node
        return 1 + self.arc - first

    def _offer(self, node: int, neighbours: int, grains: int) -> None:
        """Brings the node's number within so many grains of its neighbour's."""
        if neighbours == FAR:
            return
        number = min(neighbours + grains, TOP) if self.lowers else neighbours - grains
        if number < self._number(node) if self.lowers else number > self._number(node):
            if self.bounds.change(node, self.column, number):
                self.queue.push(0, number if self.lowers else TOP - number, 0, node, number)
            else:
                self.has_failed = True

    def _number(self, node: int) -> int:
        return self.bounds.row(node)[self.column]
