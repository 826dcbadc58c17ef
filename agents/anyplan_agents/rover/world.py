"""The rover's simulator: its own copy of the rules, so that a wrong plan ends in a collision."""

import math

import numpy as np

from anyplan_agents.rover.geometry import Mask, disc, grow, in_sight
from anyplan_agents.rover.site import Point, Site
from anyplan_agents.shared.scene import Canvas, Paint
from anyplan_agents.shared.trip import Cell

OCCUPIED = 254
STEPS_TO_STOP = 4


class RoverWorld:
    def __init__(self, site: Site) -> None:
        self.site, self.position, self.goal = site, site.start, site.map.to_cell(*site.goal)
        self.ground: Canvas = site.walls * np.uint8(Paint.WALL)
        self.ground[site.surprises & ~site.walls] = Paint.UNSENSED
        self._solid = site.walls | site.surprises
        self._surface = self._solid & grow(~self._solid, 1.5)  # no other solid cell can ever be seen
        self._barred = grow(self._solid, site.radius_in_cells)
        self._known_barred = grow(site.walls, site.radius_in_cells)
        # Twice the steps to stop covers diagonal ones, so the rover brakes only for what was hidden from it.
        self._reach = site.radius_in_cells + 2 * STEPS_TO_STOP * max(site.scale / 1.5, 1)

    @property
    def cell(self) -> Cell:
        return self.site.map.to_cell(*self.position)

    @property
    def arrived(self) -> bool:
        return self.cell == self.goal

    def sense(self) -> list[Cell]:
        """The cells of obstacles that are within reach and in sight, and that it had not sensed before.

        If a hidden cell bars the next step, then so does the cell that hides it. So a rover that senses before each
        step can always avoid a collision.
        """
        window, near = disc(self.ground.shape, self.cell, self._reach)
        rows, columns = np.nonzero(near & self._surface[window] & (self.ground[window] == Paint.UNSENSED))
        cells = np.column_stack([columns + window[1].start, rows + window[0].start])
        found = [(x, y) for x, y in cells[in_sight(self._solid, self.cell, cells)].tolist()]
        for x, y in found:
            self.ground[y, x] = Paint.OBSTACLE
            window, too_near = disc(self.ground.shape, (x, y), self.site.radius_in_cells)
            self._known_barred[window] |= too_near
        return found

    def clear_steps(self, cells: list[Cell]) -> int:
        """How many of the first steps through these cells are clear, as far as the rover knows."""
        steps = zip([self.cell, *cells], cells, strict=False)
        return next((count for count, step in enumerate(steps) if _touches(self._known_barred, *step)), len(cells))

    def is_clear(self, cells: list[Cell]) -> bool:
        return self.clear_steps(cells) == len(cells)

    def step(self, point: Point) -> bool:
        """Moves the rover to a point in a neighbouring cell. False for a collision, which leaves it where it was."""
        (height, width), here, there = self.ground.shape, self.cell, self.site.map.to_cell(*point)
        if math.dist(here, there) >= 2 or not (0 <= there[0] < width and 0 <= there[1] < height):
            raise ValueError(f"the rover cannot step from {self.position} to {point}")
        if _touches(self._barred, here, there):
            return False
        self.ground[here[1], here[0]] = Paint.TRAIL
        self.position = point
        return True


def _touches(barred: Mask, here: Cell, there: Cell) -> bool:
    """A diagonal step also sweeps both cells beside it."""
    return bool(barred[there[1], there[0]] or barred[here[1], there[0]] or barred[there[1], here[0]])
