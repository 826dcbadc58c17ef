"""Applies a robot's radius and clearance to one sector, from each cell's exact distance to the nearest blocked cell.

First each column near the sector learns how many rows away its nearest blocked cell is. A cell's squared distance is
then the least, over those columns, of that number squared plus the square of the columns between. Trying every column
is more arithmetic than the usual lower envelope, but it has no branches, so the processor does several cells at once.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from math import floor, sqrt

    from anyplan.kernel.bytemap import ByteMap
    from anyplan.kernel.memory import Array, Memory
    from anyplan.kernel.sectors import Sector
    from anyplan.maps.query import Robot
    from anyplan.maps.steps import DEAREST, TOO_NEAR

FAR = 10_000  # rows. It fits 16 bits, with room to count on
_BEYOND_ANY_MAP = 1e5


def most_square(distance: float) -> int:
    """The largest dx² + dy² that is within the distance. Squaring alone would miss that √2 reaches a corner."""
    square = round(min(distance, _BEYOND_ANY_MAP) ** 2)
    return square if sqrt(square) <= distance else square - 1


def span_of(robot: Robot, source: ByteMap) -> int:
    """The most rows or columns over which a blocked cell has an effect."""
    return int(min(robot.radius + robot.clearance, max(source.width, source.height)))


class Margins:
    def __init__(self, source: ByteMap, robot: Robot, memory: Memory) -> None:
        self.source, self.memory, self.radius, self.clearance = source, memory, robot.radius, robot.clearance
        self.least_wall = TOO_NEAR + robot.minds_only_walls
        self.kinds_of_wall = 256 - self.least_wall - robot.unknown_is_free
        self.span = span_of(robot, source)
        self.stride = 64 + 2 * self.span
        self.beyond = int(min((self.radius + self.clearance) ** 2 + 2, 2 * self.span**2 + 1))  # no effect from here on
        self.nearest: Array[float] = cython.NULL

    def is_ready(self) -> bool:
        """Sets up on the first call, because most searches on a kept map make no sector. False if memory has failed."""
        if self.nearest != cython.NULL:
            return not self.memory.failed
        self.value_at_square = cython.cast(cython.p_uchar, self.memory.try_zeroed(self.beyond + 1))
        self.line = cython.cast(cython.p_uchar, self.memory.try_zeroed(self.stride))
        self.rows_away = cython.cast(cython.p_short, self.memory.try_zeroed(2 * 66 * self.stride))
        self.squares = cython.cast(cython.p_float, self.memory.try_zeroed(4 * (2 * self.stride + 1)))
        self.nearest = cython.cast(cython.p_float, self.memory.try_zeroed(4 * 64))
        if self.memory.failed:
            return False
        for columns in range(-self.stride, self.stride + 1):
            self.squares[self.stride + columns] = columns * columns
        for square in range(self.beyond):
            distance = sqrt(square)
            if distance <= self.radius:
                self.value_at_square[square] = TOO_NEAR
            elif distance < self.radius + self.clearance:
                share = 1 - (distance - self.radius) / self.clearance
                self.value_at_square[square] = cython.cast(cython.int, floor(DEAREST * share))
        return True

    def apply(self, sector: Sector, left: int, top: int) -> None:
        first, rows = max(left - self.span, 0), min(64, self.source.height - top)
        count = min(left + 64 + self.span, self.source.width) - first
        away, stride = self.rows_away, self.stride
        # Row 1 + y of `away` is for the sector's row y. Rows 0 and 65 carry the counts in from above and from below.
        below = cython.address(away[65 * stride])
        for x in range(count):
            away[x] = below[x] = FAR
        for y in range(max(top - self.span, 0), top + rows):
            row = max(y - top + 1, 0)
            self._sweep(
                first, y, count, cython.address(away[max(row - 1, 0) * stride]), cython.address(away[row * stride])
            )
        for y in range(min(top + rows + self.span, self.source.height) - 1, top + rows - 1, -1):
            self._sweep(first, y, count, below, below)
        for y in range(rows - 1, -1, -1):
            here = cython.address(away[(y + 1) * stride])
            for x in range(count):
                below[x] = min(here[x], below[x] + 1)
            if self._measure_row(below, count, first - left):
                for x in range(64):
                    raised = self.value_at_square[cython.cast(cython.int, self.nearest[x])]
                    sector.values[y << 6 | x] = max(sector.values[y << 6 | x], raised)

    def _sweep(self, first: int, y: int, count: int, before: Array[int], after: Array[int]) -> None:
        line, kinds, least = self.line, self.kinds_of_wall, self.least_wall
        self.source.read_row(first, y, count, line)
        for x in range(count):
            kind, further = line[x] - least, before[x] + 1  # a lower value wraps round to a high one
            after[x] = 0 if kind < kinds else further

    def _measure_row(self, away: Array[int], count: int, shift: int) -> bool:
        """Fills `nearest` with squared distances. False if no blocked cell is near enough to matter."""
        nearest, is_near = self.nearest, False
        for column in range(count):
            if away[column] > self.span:
                continue
            if not is_near:
                for x in range(64):
                    nearest[x] = self.beyond
            middle, up, is_near = column + shift, away[column] * away[column], True
            if 0 < column < count - 1 and away[column - 1] <= away[column] >= away[column + 1]:
                # Along a wall, the columns on each side are nearer to every cell but this one.
                if 0 <= middle < 64:
                    nearest[middle] = min(nearest[middle], up)
                continue
            across = cython.address(self.squares[self.stride - middle])
            for x in range(64):
                square = across[x] + up
                nearest[x] = square if square < nearest[x] else nearest[x]
        return is_near
