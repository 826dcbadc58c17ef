"""The maps of ROS: a YAML file and an image, read as Nav2's map server reads them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec import structs

from ..problems import Map
from ._ros_yaml import read_metadata
from ._text import FilePath, warn_of_file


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
        return self._framed_map().to_cell(x_m, y_m)

    def to_metres(self, cell: Sequence[float]) -> tuple[float, float]:
        """Returns the position of a cell's centre, in metres."""
        return self._framed_map().to_metres(cell)

    def _framed_map(self) -> Map:
        """A program may have made this object itself, from a map that has no frame."""
        return structs.replace(self.map, resolution=self.resolution, origin=self.origin)


def read_ros_map(path: FilePath, *, allow_unknown: bool = False) -> RosMap:
    """Reads a ROS map's YAML file and the image that it names, in the way that Nav2's map server does.

    Unknown cells are blocked, unless `allow_unknown` makes them free.
    An image that is not a PGM needs the extra `[maps]`.
    """
    from ._images import read_shades  # these load numpy
    from ._occupancy import ros_cells, unknown_greys_read_as_free

    metadata = read_metadata(path)
    shades = read_shades(metadata.image)
    if not allow_unknown and (count := unknown_greys_read_as_free(shades, metadata)):
        doubt = f"free_thresh {metadata.free_thresh:g} makes grey 205, which usually means unknown, read as free"
        warn_of_file(path, None, f"{doubt} ({count:,} cells); free_thresh 0.196 keeps it unknown")
    cells, resolution, origin = ros_cells(shades, metadata, allow_unknown), metadata.resolution, metadata.origin
    return RosMap(Map.from_array(cells, resolution=resolution, origin=origin), resolution, origin)
