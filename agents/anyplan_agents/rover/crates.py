"""Scatters crates that the rover's map does not show."""

import math
import random

import numpy as np

from anyplan_agents.rover.geometry import Mask
from anyplan_agents.shared.trip import Cell

_LEAST_TRIES, _MOST_TRIES = 300, 20_000  # on a small, cluttered map most tries fail


def scatter_crates(draw: random.Random, walls: Mask, ends: list[Cell], radius: float, longest_side: int) -> Mask:
    """Each has room all round it for the rover to pass, so crates never shut off the goal."""
    (height, width), gap = walls.shape, 2 * math.floor(radius) + 1
    taken, crates = walls.copy(), np.zeros_like(walls)
    for x, y in ends:
        taken[y, x] = True
    plots = walls.size // (longest_side + gap) ** 2
    for _ in range(min(max(plots, _LEAST_TRIES), _MOST_TRIES)):
        across, down = (draw.randint(math.ceil(longest_side / 3), longest_side) for _ in range(2))
        x, y = draw.randrange(width), draw.randrange(height)
        is_inside = gap <= x <= width - across - gap and gap <= y <= height - down - gap
        if is_inside and not taken[y - gap : y + down + gap, x - gap : x + across + gap].any():
            taken[y : y + down, x : x + across] = crates[y : y + down, x : x + across] = True
    return crates
