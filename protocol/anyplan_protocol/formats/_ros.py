"""The maps of ROS: a YAML file and an image, read as Nav2's map server reads them."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec import structs

from .._errors import bad_problem
from ..problems import Map
from ..problems._frame import Frame
from ._ros_yaml import read_metadata
from ._text import FilePath


@dataclass(frozen=True)
class RosMap:
    """A ROS map, with what is needed to convert between metres and cells. `read_ros_map` returns one.

    - `map` holds the cells. Row 0 is the bottom row of the image. The value 0 is free, 1 to 252 are free but cost
      more under the cost `"terrain"`, 253 and 254 are blocked, and 255 is unknown.
    - `resolution` is the length of a cell's side, in metres.
    - `origin` is `(x, y, yaw)`. x and y are the position in metres of the outer corner of cell (0, 0). yaw is the
      angle in radians by which the map is turned about that corner.

    You can give it wherever a map is accepted. Its `map` has the same `resolution` and `origin`.
    """

    map: Map = field(repr=False)
    resolution: float
    origin: tuple[float, float, float]

    def to_cell(self, x_m: float, y_m: float) -> tuple[int, int]:
        """Returns the cell that contains a point given in metres. The cell may be off the map."""
        try:
            return self._frame().cell_of((x_m, y_m))
        except (ValueError, OverflowError):  # NaN and infinity have no floor
            raise bad_problem(f"({x_m:g}, {y_m:g}) m is not a point on any map") from None

    def to_metres(self, cell: Sequence[float]) -> tuple[float, float]:
        """Returns the position of a cell's centre, in metres."""
        x_m, y_m = self._frame().point_at((cell[0] + 0.5, cell[1] + 0.5))
        return round(x_m, 12), round(y_m, 12)

    def _frame(self) -> Frame:
        return Frame(self.resolution, *self.origin)

    def _framed_map(self) -> Map:
        """A program may have made this object itself, from a map that has no frame."""
        return structs.replace(self.map, resolution=self.resolution, origin=self.origin)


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
    cells, resolution, origin = ros_cells(shades, metadata, allow_unknown), metadata.resolution, metadata.origin
    return RosMap(Map.from_array(cells, resolution=resolution, origin=origin), resolution, origin)
