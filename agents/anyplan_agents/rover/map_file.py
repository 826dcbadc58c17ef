"""A site for the rover from a map file: the map as it is, with seeded crates that it does not show."""

import math
import random
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from anyplan_agents.rover.crates import scatter_crates
from anyplan_agents.rover.geometry import Mask, flood, grow
from anyplan_agents.rover.world import Site
from anyplan_agents.shared.trip import Cell
from anyplan_protocol import InputError
from anyplan_protocol.formats import read_map, read_ros_map

Point: TypeAlias = tuple[float, float]

BLOCKED = 253  # the least value of a blocked cell
RADIUS_METRES = 0.15
MOST_RADIUS_CELLS = 50
LONGEST_CRATE = 4  # at scale 1
_METRES_AT_SCALE_1 = 0.2


def read_site(path: Path, seed: int, start: Point | None, goal: Point | None, radius: float | None) -> Site:
    """Points and the radius are in metres on a ROS map, and in cells on any other."""
    ros_map = read_ros_map(path) if path.suffix.lower() in (".yaml", ".yml") else None
    walls = (ros_map.map if ros_map else read_map(path)).to_array() >= BLOCKED
    height, width = walls.shape
    scale, radius_cells = 1.0, radius or 0.0
    if ros_map:
        walls = walls[::-1]  # the way up that its image is
        scale = max(_METRES_AT_SCALE_1 / ros_map.resolution, 1)
        radius_cells = round((RADIUS_METRES if radius is None else radius) / ros_map.resolution, 9)
    if radius_cells > MOST_RADIUS_CELLS:
        raise _refusal(f"the radius is {radius_cells:g} cells of {path}; --radius may be {MOST_RADIUS_CELLS} at most")
    barred = grow(walls, radius_cells)
    if barred.all():
        raise _refusal(f"{path} has no free cell with room for the rover")

    def cell_of(flag: str, point: Point) -> Cell:
        x, y = ros_map.to_cell(*point) if ros_map else map(math.floor, point)
        y = height - 1 - y if ros_map else y
        given = f"{flag} {point[0]:g},{point[1]:g}"
        if not (0 <= x < width and 0 <= y < height):
            raise _refusal(f"{given} is off the map {path}")
        if barred[y, x]:
            raise _refusal(f"{given} is {'in' if walls[y, x] else 'within --radius of'} a blocked or unknown cell")
        return x, y

    draw = random.Random(seed)
    first, last = _pick_ends(draw, barred, start and cell_of("--start", start), goal and cell_of("--goal", goal))
    left, top, walls = _without_blocked_margins(walls)
    first, last = (first[0] - left, first[1] - top), (last[0] - left, last[1] - top)
    crates = scatter_crates(draw, walls, [first, last], radius_cells, round(LONGEST_CRATE * scale))
    return Site(walls, crates, first, last, radius_cells, scale)


def _refusal(message: str) -> InputError:
    return InputError("bad_problem", message)


def _pick_ends(draw: random.Random, barred: Mask, start: Cell | None, goal: Cell | None) -> tuple[Cell, Cell]:
    if start is None:
        start = _far_cell(draw, flood(barred, goal) if goal else _main_region(draw, barred))
    return start, goal or _far_cell(draw, flood(barred, start))


def _main_region(draw: random.Random, barred: Mask) -> NDArray[np.intp]:
    """The largest of a few regions, since a real map has pockets of free cells inside its shelves and walls."""
    tried = barred.copy()
    regions: list[NDArray[np.intp]] = []
    while len(regions) < 10 and len(untried := np.flatnonzero(~tried)):
        y, x = divmod(int(untried[draw.randrange(len(untried))]), barred.shape[1])
        regions.append(flood(barred, (x, y)))
        tried[regions[-1][:, 1], regions[-1][:, 0]] = True
    return max(regions, key=len)


def _far_cell(draw: random.Random, nearest_first: NDArray[np.intp]) -> Cell:
    x, y = nearest_first[draw.randrange(len(nearest_first) * 9 // 10, len(nearest_first))].tolist()
    return x, y


def _without_blocked_margins(walls: Mask) -> tuple[int, int, Mask]:
    """A saved map is often mostly unknown space. One ring of it is kept, for the rover to stay clear of."""
    rows, columns = np.flatnonzero(~walls.all(axis=1)), np.flatnonzero(~walls.all(axis=0))
    left, top = max(int(columns[0]) - 1, 0), max(int(rows[0]) - 1, 0)
    return left, top, walls[top : rows[-1] + 2, left : columns[-1] + 2].copy()
