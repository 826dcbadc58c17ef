"""From the shades of an image to the cells of a map."""

import numpy as np
from numpy.typing import NDArray

from ..problems._map import BLOCKED, OCCUPIED, UNKNOWN, Map
from ._images import Shades
from ._ros_yaml import Metadata

_GREY_OF_UNKNOWN = 205
_PERCENT_OF_INSCRIBED = 99  # Nav2's static layer reads it as a cell where the robot would touch a wall


def ros_cells(shades: Shades, metadata: Metadata, allow_unknown: bool) -> NDArray[np.uint8]:
    """The bottom row first."""
    cell_of_grey, unknown = _cell_of_each_grey(metadata), 0 if allow_unknown else UNKNOWN
    cell_of_grey[cell_of_grey == UNKNOWN] = unknown
    cells = cell_of_grey[shades.grey]
    if shades.alpha is not None and metadata.mode != "raw":
        cells[shades.alpha < 255] = unknown
    return cells[::-1]


def unknown_greys_read_as_free(shades: Shades, metadata: Metadata) -> int:
    if _cell_of_each_grey(metadata)[_GREY_OF_UNKNOWN] != 0:
        return 0
    greys = shades.grey if shades.alpha is None else shades.grey[shades.alpha == 255]
    return int(np.count_nonzero(greys == _GREY_OF_UNKNOWN))


def picture_map(shades: Shades) -> Map:
    """Dark is blocked, unless it is mostly transparent."""
    dark = shades.grey < 128
    if shades.alpha is not None:
        dark &= shades.alpha >= 128
    cells = dark.view(np.uint8)  # in place, since a map may be hundreds of megabytes
    cells *= OCCUPIED
    return Map.from_array(cells)


def _cell_of_each_grey(metadata: Metadata) -> NDArray[np.uint8]:
    percent = np.arange(256) if metadata.mode == "raw" else _percent_of_each_grey(metadata)
    cost = np.rint(1 + (percent - 1) * 251 / 98)
    kinds = [percent == 0, percent == _PERCENT_OF_INSCRIBED, percent < 100, percent == 100]
    cells = np.select(kinds, [0, BLOCKED, cost, OCCUPIED], UNKNOWN)
    return cells.astype(np.uint8)


def _percent_of_each_grey(metadata: Metadata) -> NDArray[np.floating]:
    # In single precision, as Nav2 has it, so that a grey right on a threshold falls on the same side.
    free, occupied = np.float32(metadata.free_thresh), np.float32(metadata.occupied_thresh)
    lightness = np.arange(256, dtype=np.float32) / np.float32(255)
    occupancy = lightness if metadata.negate else np.float32(1) - lightness
    between: NDArray[np.floating] = np.full(256, float(UNKNOWN))
    if metadata.mode == "scale" and free < occupied:
        between = np.floor((occupancy - free) / (occupied - free) * 100 + 0.5)
    return np.select([occupancy <= free, occupancy >= occupied], [0, 100], between)
