"""A platform game: running and jumping to a goal tile."""

import random
from typing import Annotated, Self, TypeAlias

from msgspec import Meta

from .._errors import bad_problem
from .._limits import check_limit
from .._reading import BULK, batches
from .._steps import Steps
from ._generating.platform_levels import build_level
from ._map import BLOCKED, Raster, read_rows
from ._problem import Cell, Problem

AIR, WATER, WALL = 0, 1, BLOCKED
TILE, BODY_WIDTH, BODY_HEIGHT = 128, 84, 116
Body: TypeAlias = tuple[int, int, Annotated[int, Meta(ge=-32, le=48)], Annotated[int, Meta(ge=0, le=8)]]
_LEGEND = {".": AIR, " ": AIR, "w": WATER, "#": WALL}


class Platform(Problem, tag="platform"):
    """Run and jump through a level of a platform game, and reach the goal in the fewest frames.

    - `rows` has one string for each row of the level, and one character for each tile. `#` is a wall, `w` is water,
      and `.` or a space is air. Everything outside the level is wall.
    - `start` is the tile where the player begins, at rest.
    - `goal` is the tile that the player's centre must reach.
    - `body` is an exact state to plan from, in place of `start`. It is `(x, y, vy, lift)`. x and y are the player's
      top left corner, in units of which 128 make a tile, and y grows downward. vy is the downward speed, from -32 to
      48. lift is the number of frames, from 0 to 8, for which holding the jump button will still keep that speed.

    An action is the buttons that are held for one frame, and costs 1. It is 0 for no direction, 1 for left or 2 for
    right, plus 4 for jump. The protocol's README gives the physics.
    """

    rows: Annotated[list[str], BULK]
    start: Cell
    goal: Cell
    body: Body | None = None

    @classmethod
    def random(cls, seed: int, width: int = 50, height: int = 50) -> Self:
        """Makes a maze of rooms with ledges, pools, and drops that cannot be climbed. A plan always exists."""
        return cls(*build_level(random.Random(seed), width, height))

    def _check(self) -> Steps[None]:
        width = len(next(batches(self.rows))[0]) if len(self.rows) else 0
        check_limit("platform_side", max(width, len(self.rows)), "the longer side of rows")
        yield

    def _raster(self) -> Steps[Raster]:
        """The tiles. The fields that depend on them are checked here, so that `rows` is read once."""
        raster = yield from read_rows(self.rows, _LEGEND, "rows")
        raster.check_free(self.start, "start")
        raster.check_free(self.goal, "goal")
        if self.body is not None:
            _check_clear(self.body, raster)
        return raster

    def _first_body(self) -> Body:
        return self.body or (TILE * self.start[0] + 22, TILE * self.start[1] + 12, 0, 0)


def _check_clear(body: Body, raster: Raster) -> None:
    x, y, _, _ = body
    for column in (x // TILE, (x + BODY_WIDTH - 1) // TILE):
        for row in (y // TILE, (y + BODY_HEIGHT - 1) // TILE):
            if not (0 <= column < raster.width and 0 <= row < raster.height):
                raise bad_problem(f"body {list(body)} reaches off the map; a tile is {TILE} of its units square")
            if raster.at((column, row)) == WALL:
                raise bad_problem(f"body {list(body)} overlaps the wall at [{column}, {row}]")
