"""A seeded floor plan: rooms with a door in every wall. The map shows no crates, nor which doors are shut."""

import random
from itertools import accumulate, pairwise, product

import numpy as np

from anyplan_agents.rover.crates import scatter_crates
from anyplan_agents.rover.site import METRES_AT_SCALE_1, Site, map_of
from anyplan_agents.shared.trip import Cell

ROOMS_ACROSS, ROOMS_DOWN = 6, 4
ROOM_SIDES = 15, 23
DOOR_WIDTH = 5
RADIUS = 1  # in cells, like the other lengths here
LONGEST_CRATE = 5
SHARE_OF_SPARE_DOORS_SHUT = 0.7


def generate_site(seed: int) -> Site:
    draw = random.Random(seed)
    xs = list(accumulate((draw.randint(*ROOM_SIDES) for _ in range(ROOMS_ACROSS)), initial=0))
    ys = list(accumulate((draw.randint(*ROOM_SIDES) for _ in range(ROOMS_DOWN)), initial=0))
    walls = np.zeros((ys[-1] + 1, xs[-1] + 1), bool)
    walls[ys, :] = walls[:, xs] = True

    def doorway(low: int, high: int) -> slice:
        first = draw.randint(low + 2, high - 1 - DOOR_WIDTH)
        return slice(first, first + DOOR_WIDTH)

    doors: list[tuple[Cell, Cell, tuple[slice | int, slice | int]]] = []
    for (column, (left, right)), (row, (top, bottom)) in product(enumerate(pairwise(xs)), enumerate(pairwise(ys))):
        if column:
            doors.append(((column - 1, row), (column, row), (doorway(top, bottom), left)))
        if row:
            doors.append(((column, row - 1), (column, row), (top, doorway(left, right))))
    draw.shuffle(doors)

    # Only a door between rooms that are already joined may be shut, so every room can be reached.
    shut = np.zeros_like(walls)
    joined = {room: {room} for room in product(range(ROOMS_ACROSS), range(ROOMS_DOWN))}
    for one, other, cells in doors:
        walls[cells] = False
        shut[cells] = other in joined[one] and draw.random() < SHARE_OF_SPARE_DOORS_SHUT
        together = joined[one] | joined[other]
        joined.update(dict.fromkeys(together, together))

    start, goal = (4, 4), (xs[-1] - 4, ys[-1] - 4)
    crates = scatter_crates(draw, walls | shut, [start, goal], RADIUS, LONGEST_CRATE)
    map = map_of(walls, METRES_AT_SCALE_1)
    return Site(map, shut | crates, map.to_metres(start), map.to_metres(goal), RADIUS * map.resolution)
