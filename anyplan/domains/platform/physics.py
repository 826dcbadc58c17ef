"""A platform level, and one frame of its physics.

The numbers are the protocol's, in quarter pixels: a tile is 128 square (so `>> 7` finds one), and
the body is 84 by 116, with its centre 42 and 58 from its top left corner.
"""

from __future__ import annotations

from anyplan.kernel.view import View
from anyplan_protocol.problems import _map, _platform

LEFT = 1
RIGHT = 2
JUMP = 4
WALL = _platform.WALL
WATER = _platform.WATER


class Level:
    def __init__(self, raster: _map.Raster, goal: tuple[int, int]) -> None:
        self.raster = raster
        self.cells, self.width, self.height = View(raster.cells), raster.width, raster.height
        self.goal_x, self.goal_y = goal

    def tile(self, column: int, row: int) -> int:
        if 0 <= column < self.width and 0 <= row < self.height:
            return self.cells.octets[row * self.width + column]
        return WALL

    def blocks_row(self, x: int, row: int) -> bool:
        """Whether a body at this x would meet a wall in this row of tiles."""
        return self.tile(x >> 7, row) == WALL or self.tile((x + 83) >> 7, row) == WALL

    def overlaps_wall(self, x: int, y: int) -> bool:
        return self.blocks_row(x, y >> 7) or self.blocks_row(x, (y + 115) >> 7)

    def play(self, x: int, y: int, vy: int, lift: int, buttons: int) -> None:
        """Sets `x`, `y`, `vy` and `lift` to the body one frame later."""
        wet = self.tile((x + 42) >> 7, (y + 58) >> 7) == WATER
        if buttons & JUMP and self.overlaps_wall(x, y + 1):
            vy, lift = -32, 8
        elif buttons & JUMP and lift > 0:
            lift -= 1
        else:
            vy, lift = min(vy + (1 if wet else 2), 48), 0
        # No move is as long as a tile, so a wall that stops one is in the tile just entered.
        if buttons & LEFT:
            x -= 9 if wet else 13
            if self.overlaps_wall(x, y):
                x = (x | 127) + 1
        elif buttons & RIGHT:
            x += 9 if wet else 13
            if self.overlaps_wall(x, y):
                x = ((x + 83) & ~127) - 84
        y += vy
        if self.overlaps_wall(x, y):
            y = (y | 127) + 1 if vy < 0 else ((y + 115) & ~127) - 116
            vy = lift = 0
        self.x, self.y, self.vy, self.lift = x, y, vy, lift

    def frames_in_the_open(self, x: int, y: int) -> int:
        """The frames to the goal at top speed, through any walls. It is 0 at the goal, and only there."""
        right, down = 128 * self.goal_x - (x + 42), 128 * self.goal_y - (y + 58)
        across, along = max(right, -right - 127, 0), max(down, -down - 127, 0)
        return max((across + 12) // 13, (along + 47) // 48)
