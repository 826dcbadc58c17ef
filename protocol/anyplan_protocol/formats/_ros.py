"""The maps of ROS: a YAML file and an image, read as Nav2's map server reads them."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

from .._errors import bad_problem
from ..problems import Map
from ._ros_yaml import read_metadata
from ._text import FilePath

_ROUNDING = 1e-9  # in cells: 0.15 m is the edge of cell 3, though 0.15 / 0.05 is below 3


@dataclass(frozen=True)
class RosMap:
    """A ROS map, with what is needed to convert between metres and cells. `read_ros_map` returns one.

    - `map` holds the cells. Row 0 is the bottom row of the image. The value 0 is free, 1 to 252 are free but cost
      more under the cost `"terrain"`, 253 and 254 are blocked, and 255 is unknown.
    - `resolution` is the length of a cell's side, in metres.
    - `origin` is `(x, y, yaw)`. x and y are the position in metres of the outer corner of cell (0, 0). yaw is the
      angle in radians by which the map is turned about that corner.
    """

    map: Map = field(repr=False)
    resolution: float
    origin: tuple[float, float, float]

    def to_cell(self, x_m: float, y_m: float) -> tuple[int, int]:
        """Returns the cell that contains a point given in metres. The cell may be off the map."""
        east, north, yaw = x_m - self.origin[0], y_m - self.origin[1], self.origin[2]
        x = (east * math.cos(yaw) + north * math.sin(yaw)) / self.resolution
        y = (north * math.cos(yaw) - east * math.sin(yaw)) / self.resolution
        if not (math.isfinite(x) and math.isfinite(y)):
            raise bad_problem(f"({x_m:g}, {y_m:g}) m is not a point on any map")
        return math.floor(x + _ROUNDING), math.floor(y + _ROUNDING)

    def to_metres(self, cell: Sequence[float]) -> tuple[float, float]:
        """Returns the position of a cell's centre, in metres."""
        x, y, yaw = (cell[0] + 0.5) * self.resolution, (cell[1] + 0.5) * self.resolution, self.origin[2]
        x_m = self.origin[0] + x * math.cos(yaw) - y * math.sin(yaw)
        y_m = self.origin[1] + x * math.sin(yaw) + y * math.cos(yaw)
        return round(x_m, 12), round(y_m, 12)


def read_ros_map(path: FilePath, *, allow_unknown: bool = False) -> RosMap:
    """Reads a ROS map's YAML file and the image that it names, in the way that Nav2's map server does.

    Unknown cells are blocked, unless `allow_unknown` makes them free. This function needs the extra `[maps]`.
    """
    from ._images import read_shades  # these load numpy
    from ._occupancy import ros_cells, unknown_greys_read_as_free

    metadata = read_metadata(path)
    shades = read_shades(metadata.image)
    if not allow_unknown and (count := unknown_greys_read_as_free(shades, metadata)):
        warnings.warn(
            f"{path}: free_thresh {metadata.free_thresh:g} makes grey 205, which usually means unknown, read as free"
            f" ({count:,} cells); free_thresh 0.196 keeps it unknown",
            stacklevel=2,
        )
    return RosMap(Map.from_array(ros_cells(shades, metadata, allow_unknown)), metadata.resolution, metadata.origin)
