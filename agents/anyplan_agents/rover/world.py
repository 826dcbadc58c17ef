"""The rover's simulator: its own copy of the rules, so that a wrong plan ends in a collision."""

import math
from dataclasses import dataclass

import numpy as np

from anyplan_agents.rover.geometry import Mask, disc, grow
from anyplan_agents.shared.scene import Canvas, Paint
from anyplan_agents.shared.trip import Cell

OCCUPIED = 254
STEPS_TO_STOP = 4


@dataclass(frozen=True)
class Site:
    walls: Mask
    """What the rover's map shows."""
    surprises: Mask
    """The obstacles that it does not."""
    start: Cell
    goal: Cell
    radius: float
    """Of the rover's body, in cells."""
    scale: float = 1
    """Cells to a fifth of a metre. The rover's speed and the reach of its sensor grow with it."""


class RoverWorld:
    def __init__(self, site: Site) -> None:
        self.site, self.rover = site, site.start
        self.ground: Canvas = site.walls * np.uint8(Paint.WALL)
        self.ground[site.surprises & ~site.walls] = Paint.UNSENSED
        self._barred = grow(site.walls | site.surprises, site.radius)
        self._known_barred = grow(site.walls, site.radius)
        # Twice the steps to stop covers diagonal ones, so the rover never rolls into what it has not sensed.
        self._reach = site.radius + 2 * STEPS_TO_STOP * max(site.scale / 1.5, 1)

    @property
    def arrived(self) -> bool:
        return self.rover == self.site.goal

    def sense(self) -> list[Cell]:
        """The cells of obstacles within reach, through walls too, that it had not sensed before."""
        window, near = disc(self.ground.shape, self.rover, self._reach)
        rows, columns = np.nonzero(near & (self.ground[window] == Paint.UNSENSED))
        found = list(zip((columns + window[1].start).tolist(), (rows + window[0].start).tolist(), strict=True))
        for x, y in found:
            self.ground[y, x] = Paint.OBSTACLE
            window, too_near = disc(self.ground.shape, (x, y), self.site.radius)
            self._known_barred[window] |= too_near
        return found

    def clear_steps(self, route: list[Cell]) -> int:
        """How many of a route's first steps are clear, as far as the rover knows."""
        steps = zip([self.rover, *route], route, strict=False)
        return next((count for count, step in enumerate(steps) if _touches(self._known_barred, *step)), len(route))

    def step(self, cell: Cell) -> bool:
        """Moves the rover. False for a collision, which leaves it where it was."""
        height, width = self.ground.shape
        if math.dist(cell, self.rover) >= 2 or not (0 <= cell[0] < width and 0 <= cell[1] < height):
            raise ValueError(f"the rover cannot step from {self.rover} to {cell}")
        if _touches(self._barred, self.rover, cell):
            return False
        self.ground[self.rover[1], self.rover[0]] = Paint.TRAIL
        self.rover = cell
        return True


def _touches(barred: Mask, here: Cell, there: Cell) -> bool:
    """A diagonal step also sweeps both cells beside it."""
    return bool(barred[there[1], there[0]] or barred[here[1], there[0]] or barred[there[1], here[0]])
