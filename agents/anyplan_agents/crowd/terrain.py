"""Generates the land that the crowd walks on."""

import random

import numpy as np
from numpy.typing import NDArray

from anyplan_agents.shared.trip import Cell

GRASS, FOREST, MARSH, ROCK = 0, 126, 252, 254  # the cell values that the planner is given
_CELLS_ACROSS_A_HILL = 11


def generate(seed: int, width: int, height: int) -> NDArray[np.uint8]:
    """Cell values, indexed [y, x]. Every cell that is not rock can be reached from every other."""
    draw = np.random.default_rng(random.Random(seed).getrandbits(64))  # numpy refuses a negative seed
    altitude, trees = _noise(draw, width, height), _noise(draw, width, height)
    land = np.full((height, width), GRASS, np.uint8)
    land[trees > np.quantile(trees, 0.7)] = FOREST
    land[altitude < np.quantile(altitude, 0.12)] = MARSH
    land[altitude > np.quantile(altitude, 0.8)] = ROCK
    columns, rows = zip(*_largest_region(set(open_cells(land))), strict=True)
    connected = np.full_like(land, ROCK)
    connected[rows, columns] = land[rows, columns]
    return connected


def open_cells(land: NDArray[np.uint8]) -> list[Cell]:
    return [(x, y) for y, x in np.argwhere(land != ROCK).tolist()]


def _noise(draw: np.random.Generator, width: int, height: int) -> NDArray[np.float64]:
    """Random heights on a coarse lattice, with straight slopes between them."""

    def weights(cells: int) -> NDArray[np.float64]:
        lattice = np.arange(cells // _CELLS_ACROSS_A_HILL + 2)
        return np.maximum(1 - abs(np.arange(cells)[:, None] / _CELLS_ACROSS_A_HILL - lattice), 0.0)

    down, across = weights(height), weights(width)
    # Not `@`, which may start threads that go on spinning while the frames are timed.
    return np.asarray(np.einsum("yi,ij,xj->yx", down, draw.random((down.shape[1], across.shape[1])), across))


def _largest_region(cells: set[Cell]) -> list[Cell]:
    regions = []
    while cells:
        region = [cells.pop()]
        for x, y in region:  # it grows as it is read
            beside = cells & {(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)}
            cells -= beside
            region += beside
        regions.append(region)
    return max(regions, key=len)
