"""How the specification reads a map of cells. The oracles of `grid` and `vehicle` share it."""

import math

import numpy as np


class Refused(ValueError):
    """The planner must answer `bad_problem`."""


def costs_of(map):
    def from_occupancy(value):
        if value in (-1, 255):
            return 255
        if value >= map.get("lethal", 100):
            return 254
        return {0: 0, 99: 253}.get(value, 1 + (value - 1) * 251 // 97)

    cells = [from_occupancy(value) for value in map["cells"]] if map.get("values") == "occupancy" else map["cells"]
    return np.array(list(cells)).reshape(map["height"], map["width"])


def distances_to(marked):
    """From each cell's centre to that of the nearest marked cell."""
    ys, xs = (np.arange(side, dtype=float) for side in marked.shape)
    along_rows = np.where(marked[:, None, :], (xs[:, None] - xs) ** 2, np.inf).min(axis=2)
    return np.sqrt((along_rows + ((ys[:, None] - ys) ** 2)[:, :, None]).min(axis=1))


def by_cell(array):
    return {(x, y): value for y, row in enumerate(array.tolist()) for x, value in enumerate(row)}


def cell_at(place):
    return math.floor(round(place.real, 9)), math.floor(round(place.imag, 9))
