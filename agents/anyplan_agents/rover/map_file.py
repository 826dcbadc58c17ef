"""A site for the rover from a map file: the map as it is, with seeded crates that it does not show."""

import random
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from anyplan_agents.rover.crates import scatter_crates
from anyplan_agents.rover.geometry import Mask, flood, grow
from anyplan_agents.rover.site import BLOCKED, METRES_AT_SCALE_1, Point, Site, in_cells, interior_of, map_of
from anyplan_agents.shared.trip import Cell
from anyplan_protocol import InputError
from anyplan_protocol.formats import read_map, read_ros_map

RADIUS_METRES = 0.15
MOST_RADIUS_CELLS = 50
LONGEST_CRATE = 4  # at scale 1


def read_site(path: Path, seed: int, start: Point | None, goal: Point | None, radius: float | None) -> Site:
    """A map that is not a ROS map has no size in metres. Each of its cells is then taken to be one metre wide."""
    ros_map = read_ros_map(path) if path.suffix.lower() in (".yaml", ".yml") else None
    walls = (ros_map.map if ros_map else read_map(path)).to_array() >= BLOCKED
    height, width = walls.shape
    map = map_of(walls, ros_map.resolution, ros_map.origin) if ros_map else map_of(walls, 1)
    if radius is None:
        # A radius of less than one cell blocks nothing, and the planner would warn of it.
        radius = RADIUS_METRES if map.resolution <= RADIUS_METRES else 0
    scale, radius_cells = max(METRES_AT_SCALE_1 / map.resolution, 1), in_cells(radius, map)
    if radius_cells > MOST_RADIUS_CELLS:
        raise _refusal(f"the radius is {radius_cells:g} cells of {path}; --radius may be {MOST_RADIUS_CELLS} at most")
    barred = grow(walls, radius_cells)
    if barred.all():
        raise _refusal(f"{path} has no free cell with room for the rover")

    def cell_of(flag: str, point: Point) -> Cell:
        x, y = map.to_cell(*point)
        given = f"{flag} {point[0]:g},{point[1]:g}"
        if not (0 <= x < width and 0 <= y < height):
            raise _refusal(f"{given} is off the map {path}")
        if barred[y, x]:
            raise _refusal(f"{given} is {'in' if walls[y, x] else 'within --radius of'} a blocked or unknown cell")
        return x, y

    draw = random.Random(seed)
    first, last = _pick_ends(draw, barred, start and cell_of("--start", start), goal and cell_of("--goal", goal))
    rows, columns = interior = interior_of(walls)
    ends = [(x - columns.start, y - rows.start) for x, y in (first, last)]
    crates = np.zeros_like(walls)
    crates[interior] = scatter_crates(draw, walls[interior], ends, radius_cells, round(LONGEST_CRATE * scale))
    # Points on any other map name whole cells, so the rover goes to their centres.
    start = start if ros_map and start else map.to_metres(first)
    goal = goal if ros_map and goal else map.to_metres(last)
    return Site(map, crates, start, goal, radius, scale, y_is_up=ros_map is not None)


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
