"""Generates a warehouse: bays along two walls, an aisle in front of each row, and racks between the aisles."""

import math
import random
from typing import NamedTuple

import numpy as np

from anyplan_agents.forklift.body import Mask, Pose, centre_of

# All of these are in cells.
_WIDTH, _HEIGHT, _WALL = 197, 120, 2  # room for 13 bays in a row
_BAY_WIDTH, _BAY_DEPTH = 13, 20  # too narrow to turn in, so a forklift that ends up facing out has reversed in
_PARKED_FROM_THE_WALL = 6
_AISLE = 32
_CROSSING, _SHORTEST_RACK, _LONGEST_RACK = 26, 28, 48
_LEAST_BAYS_APART = 5
_JOURNEYS = 3


class Warehouse(NamedTuple):
    walls: Mask
    bays: list[Pose]
    """Where the forklift starts, and then each place where it must park. They all face out of their bays."""


def generate_warehouse(seed: int) -> Warehouse:
    draw = random.Random(seed)
    walls = np.pad(np.zeros((_HEIGHT - 2 * _WALL, _WIDTH - 2 * _WALL), bool), _WALL, constant_values=True)
    pitch, mouth = _BAY_WIDTH + _WALL, _WALL + _BAY_DEPTH
    lefts = range(_WALL, _WIDTH - _BAY_WIDTH, pitch)
    walls[:mouth] = walls[-mouth:] = True
    for left in lefts:
        walls[_WALL:-_WALL, left : left + _BAY_WIDTH] = False

    left = _WALL + _CROSSING
    while (room := _WIDTH - _WALL - _CROSSING - left) >= _SHORTEST_RACK:
        length = draw.randint(_SHORTEST_RACK, min(_LONGEST_RACK, room))
        walls[mouth + _AISLE : -mouth - _AISLE, left : left + length] = True
        left += length + _CROSSING

    inner = lefts[1:-1]  # beside a side wall there is little room to line up
    chosen = [draw.choice(inner)]
    for _ in range(_JOURNEYS):
        chosen.append(draw.choice([left for left in inner if abs(left - chosen[-1]) >= _LEAST_BAYS_APART * pitch]))
    near = _WALL + _PARKED_FROM_THE_WALL
    sides = [(near, math.pi / 2), (_HEIGHT - 1 - near, -math.pi / 2)]
    bays = []
    for visit, left in enumerate(chosen, draw.randrange(2)):
        row, yaw = sides[visit % 2]
        bays.append((*centre_of((left + _BAY_WIDTH // 2, row)), yaw))
    return Warehouse(walls, bays)
