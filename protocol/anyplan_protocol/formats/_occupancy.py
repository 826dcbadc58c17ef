"""From the shades of an image to the cells of a map."""

import numpy as np
from numpy.typing import NDArray

from ..problems._map import OCCUPIED, UNKNOWN, Map
from ._images import Shades
from ._ros_yaml import Metadata

_GREY_OF_UNKNOWN = 205


def ros_cells(shades: Shades, metadata: Metadata, allow_unknown: bool) -> NDArray[np.uint8]:
    """The bottom row first."""
    cells = _cell_of_each_grey(metadata)[shades.grey]
    if shades.alpha is not None and metadata.mode != "raw":
        cells[shades.alpha < 255] = UNKNOWN
    if allow_unknown:
        cells[cells == UNKNOWN] = 0
    return cells[::-1]


def unknown_greys_read_as_free(shades: Shades, metadata: Metadata) -> int:
    if _cell_of_each_grey(metadata)[_GREY_OF_UNKNOWN] != 0:
        return 0
    greys = shades.grey if shades.alpha is None else shades.grey[shades.alpha == 255]
    return int(np.count_nonzero(greys == _GREY_OF_UNKNOWN))


def picture_map(shades: Shades) -> Map:
    """Dark is blocked, unless it is mostly transparent."""
    dark = shades.grey < 128
    return Map.from_array(dark if shades.alpha is None else dark & (shades.alpha >= 128))


def _cell_of_each_grey(metadata: Metadata) -> NDArray[np.uint8]:
    percent = np.arange(256) if metadata.mode == "raw" else _percent_of_each_grey(metadata)
    cost = np.rint(1 + (percent - 1) * 251 / 98)
    cells = np.select([percent == 0, percent < 100, percent == 100], [0, cost, OCCUPIED], UNKNOWN)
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
