"""The place that the rover crosses, and the rover's own measures. Points and lengths are in metres."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from anyplan_agents.rover.geometry import Mask
from anyplan_protocol.formats import RosMap
from anyplan_protocol.problems import Map

Point: TypeAlias = tuple[float, float]

BLOCKED = 253  # the least value of a blocked cell
METRES_AT_SCALE_1 = 0.2

# These three are in cells at scale 1.
_CLEARANCE = 2  # enough to steer the rover through the middle of a door
_TOLERANCE = 4  # enough to stop in front of a thin obstacle that hides the goal
_CELLS_A_SECOND = 20

_MOST_CLEARANCE_CELLS = 100  # with the largest radius, this is within the server's limit `clearance_cells`


@dataclass(frozen=True)
class Site:
    map: RosMap
    """What the rover knows when it sets out."""
    surprises: Mask
    """The obstacles that the map does not show."""
    start: Point
    goal: Point
    radius: float
    """Of the rover's body."""
    scale: float = 1
    """How much finer the cells are than the generated floor plan's. The rover covers that many more of them."""
    y_is_up: bool = False
    """Whether row 0 is drawn at the bottom, as it is in the image of a ROS map."""

    @cached_property
    def walls(self) -> Mask:
        return self.map.map.to_array() >= BLOCKED

    @cached_property
    def interior(self) -> tuple[slice, slice]:
        return interior_of(self.walls)

    @property
    def radius_in_cells(self) -> float:
        return in_cells(self.radius, self.map)

    @property
    def clearance(self) -> float:
        return min(_CLEARANCE * self.scale, _MOST_CLEARANCE_CELLS) * self.map.resolution

    @property
    def tolerance(self) -> float:
        return _TOLERANCE * self.scale * self.map.resolution

    @property
    def speed(self) -> float:
        return _CELLS_A_SECOND * self.scale * self.map.resolution


def map_of(walls: Mask, resolution: float, origin: tuple[float, float, float] = (0, 0, 0)) -> RosMap:
    return RosMap(Map.from_array(walls), resolution, origin)


def in_cells(length: float, map: RosMap) -> float:
    """For the simulator, which must round as the planner does."""
    return round(length / map.resolution, 9)


def interior_of(walls: Mask) -> tuple[slice, slice]:
    """The rows and columns that have free cells, and one more on each side. A saved map is often mostly unknown."""
    rows, columns = (np.flatnonzero(~walls.all(axis)).tolist() for axis in (1, 0))
    return slice(max(rows[0] - 1, 0), rows[-1] + 2), slice(max(columns[0] - 1, 0), columns[-1] + 2)
