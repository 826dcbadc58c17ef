"""The platform simulator: its own copy of the physics, so that a wrong plan misses the goal."""

from itertools import accumulate
from typing import NamedTuple

from anyplan_agents.shared.trip import Cell
from anyplan_protocol.problems import Platform

LEFT, RIGHT, JUMP = 1, 2, 4
TILE, WIDTH, HEIGHT = 128, 84, 116


class Body(NamedTuple):
    x: int
    y: int
    vy: int
    lift: int

    @property
    def cell(self) -> Cell:
        return (self.x + WIDTH // 2) // TILE, (self.y + HEIGHT // 2) // TILE


class PlatformWorld:
    def __init__(self, level: Platform) -> None:
        self.level = level
        self.body = Body(*level.body or (TILE * level.start[0] + 22, TILE * level.start[1] + 12, 0, 0))
        self._marks = {(x, y): mark for y, row in enumerate(level.rows) for x, mark in enumerate(row)}

    @property
    def arrived(self) -> bool:
        return self.body.cell == self.level.goal

    def step(self, buttons: int) -> None:
        self.body = self.after(self.body, buttons)

    def foresee(self, body: Body, frames: list[int]) -> list[Body]:
        """The body as it is, and after each of these frames."""
        return list(accumulate(frames, self.after, initial=body))

    def stands(self, body: Body) -> bool:
        """Whether it can wait here for as long as it likes."""
        return self.after(body, 0) == body

    def after(self, body: Body, buttons: int) -> Body:
        if buttons not in (0, LEFT, RIGHT, JUMP, JUMP + LEFT, JUMP + RIGHT):
            raise ValueError(f"{buttons!r} is not a set of buttons that can be held")
        x, y, vy, lift = body
        run, gravity = (9, 1) if self._marks[body.cell] == "w" else (13, 2)
        if buttons & JUMP and not self._fits(x, y + 1):
            vy, lift = -32, 8
        elif buttons & JUMP and lift > 0:
            lift -= 1
        else:
            vy, lift = min(vy + gravity, 48), 0
        if buttons & (LEFT | RIGHT):
            x += run if buttons & RIGHT else -run
            if not self._fits(x, y):
                x = body.x // TILE * TILE + (TILE - WIDTH if buttons & RIGHT else 0)
        if self._fits(x, y + vy):
            return Body(x, y + vy, vy, lift)
        return Body(x, (y + vy) // TILE * TILE + (TILE - HEIGHT if vy > 0 else TILE), 0, 0)

    def _fits(self, x: int, y: int) -> bool:
        columns, rows = (x // TILE, (x + WIDTH - 1) // TILE), (y // TILE, (y + HEIGHT - 1) // TILE)
        return all(self._marks.get((column, row), "#") != "#" for column in columns for row in rows)
