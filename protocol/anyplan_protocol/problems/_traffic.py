"""Crossing a field of moving obstacles."""

import random
from typing import Annotated, Self, TypeAlias

from msgspec import Meta

from .._limits import check_limit
from .._reading import BULK
from .._steps import Steps
from ._problem import Cell, Problem, check_inside

_Side: TypeAlias = Annotated[int, Meta(ge=2)]
_Coordinate: TypeAlias = Annotated[int, Meta(ge=0, le=1 << 30)]
_Speed: TypeAlias = Annotated[int, Meta(ge=-1, le=1)]
Obstacle: TypeAlias = tuple[_Coordinate, _Coordinate, _Speed, _Speed]
_ATTEMPTS = 200


class Traffic(Problem, tag="traffic"):
    """Cross a field of moving obstacles in the fewest ticks. A tick is one step of time.

    - `width` is the number of columns, at least 2.
    - `height` is the number of rows, at least 2.
    - `start` is the cell where the agent begins.
    - `goal` is the cell that the agent must reach.
    - `obstacles` lists each obstacle as `(x, y, dx, dy)`: its cell at tick 0, and how far it moves in a tick. dx and
      dy are each -1, 0 or 1. Obstacles bounce off the borders, and pass through each other.
    - `time` is the tick at which the agent is on `start`.

    An action is the agent's cell at the next tick, and costs 1. The agent may wait, or step to one of its four
    neighbours. It may not share a cell with an obstacle, or swap cells with one.
    """

    width: _Side
    height: _Side
    start: Cell
    goal: Cell
    obstacles: Annotated[list[Obstacle], BULK]
    time: Annotated[int, Meta(ge=0)] = 0

    @classmethod
    def random(cls, seed: int, width: int = 100, height: int = 100, obstacles: int = 5000) -> Self:
        """Makes a field to cross from one corner to the opposite one. A plan always exists.

        No obstacle starts in the first row or the first column. It raises `ValueError` if there are so many
        obstacles that it finds no field that can be crossed.
        """
        draw = random.Random(seed)
        for _ in range(_ATTEMPTS):
            field = [
                (draw.randrange(1, width), draw.randrange(1, height), draw.randint(-1, 1), draw.randint(-1, 1))
                for _ in range(obstacles)
            ]
            if _can_cross(width, height, field):
                return cls(width, height, (0, 0), (width - 1, height - 1), field)
        raise ValueError(f"with {obstacles} obstacles, none of {_ATTEMPTS} fields had a way through")

    def _check(self) -> Steps[None]:
        check_limit("traffic_side", max(self.width, self.height), "the field's longer side")
        check_limit("traffic_obstacles", len(self.obstacles), "the number of obstacles")
        check_inside(self.start, self.width, self.height, "start")
        check_inside(self.goal, self.width, self.height, "goal")
        yield  # that each obstacle is on the field is checked as it is loaded, in compiled code, to save time


def _can_cross(width: int, height: int, obstacles: list[Obstacle]) -> bool:
    """Follows the set of cells where the agent could be, tick by tick, for a few times the field's span."""
    import numpy as np

    table = np.array(obstacles, int).reshape(-1, 4)
    last = np.array([width - 1, height - 1])
    reached = np.zeros((width, height), bool)
    reached[0, 0] = True
    before = table[:, :2]
    for tick in range(1, 4 * (width + height)):
        after = last - abs((table[:, :2] + tick * table[:, 2:]) % (2 * last) - last)
        onward = np.pad(reached, 1)
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            leaving = reached.copy()
            oncoming = after[(before - after == (dx, dy)).all(axis=1)]
            leaving[oncoming[:, 0], oncoming[:, 1]] = False
            onward[1 + dx : 1 + dx + width, 1 + dy : 1 + dy + height] |= leaving
        reached, before = onward[1:-1, 1:-1], after
        reached[after[:, 0], after[:, 1]] = False
        if reached[-1, -1] or not reached.any():
            break
    return bool(reached[-1, -1])
