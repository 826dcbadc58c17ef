"""The steps by which a robot that starts too near a wall may move away from it.

Each such step ends further from the nearest wall, so few cells can be reached. They are all listed before the search.
They are kept in a node store: a node's g is its cell's squared distance from a wall, and its action has a bit for
each legal direction.
"""

from __future__ import annotations

import cython

from anyplan.kernel.nodes import Nodes

if not cython.compiled:
    from math import sqrt

    from anyplan.kernel.bytemap import ByteMap
    from anyplan.kernel.memory import Memory
    from anyplan.kernel.nodes import NONE
    from anyplan.maps.layer import Layer
    from anyplan.maps.steps import DX, DY, INFINITY, TOO_NEAR, WALL
    from anyplan_protocol._steps import Steps

_RING = 4  # cells in width, of the rings in which the start's nearest wall is sought
_WORK_IN_A_PIECE = 256  # in cells of distance from a wall, which is what a cell's time grows with


class Escape:
    def __init__(self, layer: Layer, source: ByteMap, unknown_is_free: bool, directions: int, memory: Memory) -> None:
        self.layer, self.source, self.directions, self.memory = layer, source, directions, memory
        self.highest_wall = WALL if unknown_is_free else WALL + 1
        self.cells, self.exits = Nodes(memory, 1, False), list[tuple[int, int]]()
        self.squares: set[tuple[int, int]] = set()  # the first cell of each 8 × 8 square that it passes through

    def survey(self, start: tuple[int, int]) -> Steps[list[tuple[int, int]]]:
        """Returns the cells that can be entered, and that the robot can come to first."""
        room, reach = INFINITY, 0
        while room > reach * reach and reach <= self.source.width + self.source.height:
            room = min(room, self._nearest_wall(start[0], start[1], reach, reach + _RING))
            reach += _RING
            yield
        self._find(start[0], start[1])
        self.cells.add(NONE, 0, room)
        node, work = 0, 0.0
        while node < self.cells.count and not self.memory.failed:
            self._list_steps(node)
            node, work = node + 1, work + sqrt(self.cells.at(node).g) + 1
            if work > _WORK_IN_A_PIECE:
                work = 0
                yield
        if self.memory.failed:
            raise MemoryError("no room for the way away from a wall")
        return self.exits

    def steps_from(self, x: int, y: int) -> int:
        """A bit for each legal direction, from a cell that is too near and has been reached."""
        node = self._find(x, y)
        return 0 if node == NONE else self.cells.at(node).action

    def _find(self, x: int, y: int) -> int:
        self.cells.draft[0] = y << 16 | x
        return self.cells.find()

    def _list_steps(self, node: int) -> None:
        x, y = self.cells.state(node)[0] & 0xFFFF, self.cells.state(node)[0] >> 16
        self.squares.add((x & ~7, y & ~7))
        for direction in range(self.directions):
            to_x, to_y = x + DX[direction], y + DY[direction]
            value = self.layer.value(to_x, to_y)
            if max(value, self.layer.value(to_x, y), self.layer.value(x, to_y)) >= WALL:
                continue
            if value < TOO_NEAR:
                self.exits.append((to_x, to_y))
            elif self.source.at(x, y) != TOO_NEAR == self.source.at(to_x, to_y) or not self._is_further(
                node, to_x, to_y
            ):
                continue
            self.cells.at(node).action |= 1 << direction

    def _is_further(self, node: int, x: int, y: int) -> bool:
        """Whether a cell beside this node's is further from a wall. If so, it is stored."""
        before, known = self.cells.at(node).g, self._find(x, y)
        if known != NONE:
            return self.cells.at(known).g > before
        if before == INFINITY:
            return False
        distance = cython.cast(cython.int, sqrt(before))  # a step changes it by less than 2
        room = self._nearest_wall(x, y, max(distance - 2, 0), distance + 3)
        return room > before and self.cells.add(node, 0, room) != NONE

    def _nearest_wall(self, x: int, y: int, inner: int, outer: int) -> float:
        """The least squared distance to a wall, of all those that are from `inner` to `outer` cells away."""
        least = INFINITY
        for down in range(max(-outer, -y), min(outer, self.source.height - 1 - y) + 1):
            first = cython.cast(cython.int, sqrt(max(1.0 * inner * inner - 1.0 * down * down, 0)))
            for across in range(first, cython.cast(cython.int, sqrt(1.0 * outer * outer - 1.0 * down * down)) + 1):
                if self._is_wall(x - across, y + down) or self._is_wall(x + across, y + down):
                    least = min(least, 1.0 * across * across + 1.0 * down * down)
                    break
        return least

    def _is_wall(self, x: int, y: int) -> bool:
        return 0 <= x < self.source.width and WALL <= self.source.at(x, y) <= self.highest_wall
