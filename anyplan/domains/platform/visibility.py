"""The paper's bound for the platform game: the shortest flight round the walls, with no gravity.

A line's length is the frames that it takes at top speed, 13 across and 48 up or down. The graph's
vertices are the walls' convex corners, and each tile keeps the distance from its centre to the goal.

The body's centre flies as a point. A frame moves x and then y, so its straight line cuts a corner
by up to 13. But the centre is never within 41 of a wall, so that line still misses every wall.

A vertex finds what it sees by lighting each quadrant row by row. A lit tile has a range of bearings,
from the tile before it in its row and the one before it in its column.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.domains.platform.physics import WALL, Level
    from anyplan.kernel.memory import Memory

ACROSS = 48  # the length of a quarter pixel, in units that keep all lengths whole
DOWN = 13
FRAME = ACROSS * DOWN
TILES_IN_A_PIECE = 1000


class VisibilityBound:
    def __init__(self, level: Level, memory: Memory) -> None:
        self.level, self.memory = level, memory
        width, height = self.level.width, self.level.height
        self.corner_count = (width + 1) * (height + 1)
        # Distances are stored plus 1, so that fresh memory means "not reached".
        self.corners = self.memory.integers(self.corner_count)
        self.centres = self.memory.integers(width * height)
        self.queue, self.queued = self.memory.integers(self.corner_count), self.memory.octets(self.corner_count)
        self.low, self.high = self.memory.reals(width + 1), self.memory.reals(width + 1)
        self.first = self.waiting = self.left_in_turn = self.horizon = 0
        self.quadrant = 4
        for y in range(self.level.goal_y, self.level.goal_y + 2):
            for x in range(self.level.goal_x, self.level.goal_x + 2):
                self._enqueue(y * (width + 1) + x, 1)

    def prepare(self) -> bool:
        work = 0
        while work < TILES_IN_A_PIECE:
            if self.quadrant == 4:
                if self.waiting == 0:
                    return True
                if not self._take_source():
                    work += 1
                    continue
                self.quadrant = 0
                self._begin_quadrant()
            work += self._light_row()
            if self.lit_from == self.lit_to:
                self.quadrant += 1
                self._begin_quadrant()
        return False

    def frames(self, x: int, y: int) -> float:
        """No plan from a body here is shorter. Negative if there is no plan."""
        x, y = x + 42, y + 58
        from_centre = self.centres[(y >> 7) * self.level.width + (x >> 7)]
        if from_centre == 0:
            return -1
        # The body is off its tile's centre, and may enter the goal half a tile from a corner.
        distance = from_centre - 1 - length((x & 127) - 64, (y & 127) - 64) - length(64, 64)
        return (max(distance, 0) + FRAME - 1) // FRAME

    def _take_source(self) -> bool:
        """Takes the queue's first vertex if its distance is final, and otherwise sends it to the back.

        The horizon moves out by the shortest possible edge with each turn of the queue, which gives Dijkstra's order.
        """
        if self.left_in_turn == 0:
            self.left_in_turn, self.horizon = self.waiting, self.horizon + length(0, 128)
        self.source: int = self.queue[self.first]
        self.queued[self.source] = 0
        self.first = (self.first + 1) % self.corner_count
        self.waiting, self.left_in_turn = self.waiting - 1, self.left_in_turn - 1
        if self.corners[self.source] <= self.horizon:
            return True
        self._enqueue(self.source, self.corners[self.source])
        return False

    def _begin_quadrant(self) -> None:
        self.row, self.lit_from, self.lit_to = 0, 0, 1
        self.low[0], self.high[0] = 0, 1

    def _light_row(self) -> int:
        """Lights the quadrant's next row, and returns how many tiles it looked at."""
        x, y = self.source % (self.level.width + 1), self.source // (self.level.width + 1)
        step_x, step_y = 1 - 2 * (self.quadrant & 1), 1 - (self.quadrant & 2)
        so_far, down, begin, end = self.corners[self.source], self.row, self.lit_from, self.lit_to
        row = y + step_y * down - (self.quadrant >> 1)
        self.row, self.lit_from, self.lit_to = down + 1, 0, 0
        across, low, high = begin, 1.0, 0.0
        while across < end or low <= high:
            least, most = bearing(across + 1, down), bearing(across, down + 1)
            if low > most:  # the light in the tile before passes this one by
                low, high = 1.0, 0.0
            if across < end and self.high[across] >= max(self.low[across], least):
                low, high = min(low, self.low[across]), max(high, self.high[across])
            low, high = max(low, least), min(high, most)
            column = x + step_x * across - (self.quadrant & 1)
            if low > high or self.level.tile(column, row) == WALL:
                low, high = 1.0, 0.0
            else:
                if self.lit_to == 0:
                    self.lit_from = across
                self.lit_to = across + 1
                if low <= bearing(2 * across + 1, 2 * down + 1) <= high:
                    tile = row * self.level.width + column
                    distance = so_far + length(128 * across + 64, 128 * down + 64)
                    if self.centres[tile] == 0 or distance < self.centres[tile]:
                        self.centres[tile] = distance
                for corner in range(1, 4):
                    far_x, far_y = across + (corner & 1), down + (corner >> 1)
                    if low <= bearing(far_x, far_y) <= high:
                        distance = so_far + length(128 * far_x, 128 * far_y)
                        self._see_corner(x + step_x * far_x, y + step_y * far_y, distance)
            self.low[across], self.high[across] = low, high
            across += 1
        return across - begin

    def _see_corner(self, x: int, y: int, distance: int) -> None:
        corner = y * (self.level.width + 1) + x
        if 0 < self.corners[corner] <= distance:
            return
        walls = 0
        for around in range(4):
            walls += self.level.tile(x - (around & 1), y - (around >> 1)) == WALL
        if walls == 1:  # a shortest path bends nowhere else
            self._enqueue(corner, distance)

    def _enqueue(self, corner: int, distance: int) -> None:
        self.corners[corner] = distance
        if not self.queued[corner]:
            self.queued[corner] = 1
            self.queue[(self.first + self.waiting) % self.corner_count] = corner
            self.waiting += 1


def length(across: int, down: int) -> int:
    return max(ACROSS * abs(across), DOWN * abs(down))


def bearing(across: int, down: int) -> float:
    """From 0 along the row to 1 along the column. It is one rounded division, so equal bearings are equal."""
    return 1.0 * down / (across + down)
