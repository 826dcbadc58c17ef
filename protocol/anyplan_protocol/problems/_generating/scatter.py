"""Maps of randomly blocked cells, for the generators."""

import random
from heapq import heappop, heappush

from .._map import Map
from .._problem import Cell

_WALL = 254
_ATTEMPTS = 1000


def scatter(seed: int, width: int, height: int, blocked: float, joined: list[Cell]) -> Map:
    """The first map drawn from this seed on which all the `joined` cells can reach each other."""
    draw = random.Random(seed)
    stride = width + 1  # a wall after each row, and a row of walls at each end, save the bounds checks
    table = bytes(_WALL if byte < 256 * blocked else 0 for byte in range(256))
    places = [(y + 1) * stride + x for x, y in joined]
    pairs = list(zip(places, places[1:] + places[:1], strict=True))
    for _ in range(_ATTEMPTS):
        cells = bytearray(draw.randbytes(stride * (height + 2)).translate(table))
        cells[:stride] = cells[-stride:] = bytes([_WALL]) * stride
        cells[width::stride] = bytes([_WALL]) * (height + 2)
        for place in places:
            cells[place] = 0
        # Most maps fail by a small pocket, which a short look around each cell finds first.
        if all(_reaches(cells, stride, a, b, looks) for looks in (2000, len(cells)) for a, b in pairs):
            rows = (cells[first : first + width] for first in range(stride, stride * (height + 1), stride))
            return Map(width=width, height=height, cells=b"".join(rows))
    raise ValueError(f"with {blocked:.0%} of cells blocked, none of {_ATTEMPTS} maps had a way through")


def _reaches(cells: bytearray, stride: int, start: int, goal: int, looks: int) -> bool:
    """False if a greedy search from `start` runs out, within so many cells, short of `goal`."""
    goal_y, goal_x = divmod(goal, stride)
    seen, frontier = {start}, [(0, start)]
    while frontier and len(seen) <= looks and goal not in seen:
        _, place = heappop(frontier)
        for beside in (place + 1, place - 1, place + stride, place - stride):
            if not cells[beside] and beside not in seen:
                seen.add(beside)
                y, x = divmod(beside, stride)
                heappush(frontier, (abs(x - goal_x) + abs(y - goal_y), beside))
    return bool(frontier) or goal in seen


def reachable_cells(map: Map, start: Cell) -> list[Cell]:
    """By 4-way steps, on a map from `scatter`."""
    assert map.cells is not None and map.width and map.height
    found, closed = [start], bytearray(map.cells)
    closed[start[1] * map.width + start[0]] = _WALL
    for x, y in found:
        for to_x, to_y in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)):
            if 0 <= to_x < map.width and 0 <= to_y < map.height and not closed[to_y * map.width + to_x]:
                closed[to_y * map.width + to_x] = _WALL
                found.append((to_x, to_y))
    return found
