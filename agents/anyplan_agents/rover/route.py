"""What the rover has yet to drive: a result's `path`, cut into one step for each cell that it crosses."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Self

from anyplan_agents.rover.site import Point
from anyplan_agents.shared.trip import Cell
from anyplan_protocol import Result
from anyplan_protocol.formats import RosMap

_ROUNDING_CELLS = 1e-7  # a line that is in a cell for less than this only passes through its corner


@dataclass
class Route:
    points: list[Point] = field(default_factory=list)
    """Where each step ends. All of them lie on the path."""
    cells: list[Cell] = field(default_factory=list)
    """The cell that holds each point."""
    plan: list[Cell] = field(default_factory=list)
    ends_short: bool = False

    @classmethod
    def along(cls, result: Result, map: RosMap) -> Self:
        assert result.plan is not None
        assert result.path is not None
        route = cls(plan=[(x, y) for x, y in result.plan], ends_short=result.short_by is not None)
        path = [(x, y) for x, y in result.path]
        here = map.to_cell(*path[0])
        for line in pairwise(path):
            for point in _one_point_in_each_cell(*line, map):
                if (cell := map.to_cell(*point)) != here:
                    route.points.append(point)
                    route.cells.append(here := cell)
            if route.points:
                route.points[-1] = line[1]  # the rover turns at the waypoint itself
        return route

    def advance(self) -> Point:
        del self.cells[0]
        return self.points.pop(0)

    def rest_of_plan(self, steps: int) -> list[Cell]:
        """The plan that is left after so many steps, as a hint. It is empty if it would not reach the goal.

        The path cuts the plan's corners, so the rover is often beside the plan. The hint then follows the path until
        the two meet.
        """
        place_in_plan = {cell: index for index, cell in enumerate(self.plan)}
        ahead = [] if self.ends_short else self.cells[steps:]
        for count, cell in enumerate(ahead):
            if cell in place_in_plan:
                return ahead[:count] + self.plan[place_in_plan[cell] :]
        return []


def _one_point_in_each_cell(start: Point, end: Point, map: RosMap) -> Iterator[Point]:
    """The middle of the line's part in each cell that it crosses, and then its end."""
    corner, side = complex(*map.origin[:2]), cmath.rect(map.resolution, map.origin[2])
    first, last = (complex(*start) - corner) / side, (complex(*end) - corner) / side
    borders = [0.0, 1.0]  # as shares of the line
    for one, other in ((first.real, last.real), (first.imag, last.imag)):
        if abs(other - one) > _ROUNDING_CELLS:
            crossed = range(math.ceil(min(one, other)), math.ceil(max(one, other)))
            borders += [(border - one) / (other - one) for border in crossed]
    for enters, leaves in pairwise(sorted(borders)):
        if (leaves - enters) * abs(last - first) > _ROUNDING_CELLS:
            share = (enters + leaves) / 2
            yield start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
    yield end
