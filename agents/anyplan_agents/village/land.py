"""Lays out a valley: plots in the middle, and the places of work round them."""

import math
import random
from dataclasses import dataclass
from itertools import product

from anyplan_agents.shared.trip import Cell

PLOT = 5  # cells from one house to the next
_SIDE, _TOP = 15, 9  # cells round the plots; with fifty plots, the valley then fits a terminal of 80 × 24
_FEWEST_COLUMNS, _FEWEST_ROWS = 10, 5


@dataclass
class Land:
    width: int
    height: int
    plots: list[Cell]
    cover: dict[str, list[Cell]]
    """The cells that each place takes up."""
    spots: dict[str, list[Cell]]
    """Where one stands to work at each place. In the forest, these are the trees."""


def generate(seed: int, villagers: int) -> Land:
    draw = random.Random(seed)
    columns = max(math.ceil(math.sqrt(2 * villagers)), _FEWEST_COLUMNS)
    rows = max(math.ceil(villagers / columns), _FEWEST_ROWS)
    width, height = PLOT * columns + 2 * _SIDE, PLOT * rows + 2 * _TOP
    plots = [(_SIDE + PLOT * x + 2, _TOP + PLOT * y + 3) for x, y in product(range(columns), range(rows))]

    def patch(x: float, y: float, across: float, down: float, density: float = 1) -> list[Cell]:
        """An ellipse with a ragged edge, whose centre is given as a share of the width and of the height."""
        return [
            (column, row)
            for column, row in product(range(width), range(height))
            if math.hypot((column - x * width) / across, (row - y * height) / down) < draw.uniform(0.9, 1)
            and draw.random() < density
        ]

    def block(x: float, top: int, across: int, down: int) -> list[Cell]:
        left = round(x * width) - across // 2
        return list(product(range(left, left + across), range(top, top + down)))

    north, south = draw.sample([0.35, 0.68], 2), draw.sample([0.36, 0.62], 2)
    cover = {
        "forest": patch(0, 0.5, _SIDE - 1, 0.6 * height, density=0.55),
        "quarry": patch(1, 0.1, _SIDE - 2, 0.33 * height, density=0.8),
        "lake": patch(1, 0.9, _SIDE - 1, 0.42 * height),
        "field": [(x, y) for x, y in block(north[0], 1, 20, 5) if y % 2],
        "thicket": patch(north[1], 3 / height, 10, 3.5, density=0.4),
        "workshop": block(south[0], height - 5, 9, 4),
        "kitchen": block(south[1], height - 5, 9, 4),
    }
    lake = set(cover["lake"])
    doors = {place: [(x, y - 1) for x, y in cover[place] if y == height - 5] for place in ("workshop", "kitchen")}
    shore = [(x - 1, y) for x, y in cover["lake"] if (x - 1, y) not in lake]
    return Land(width, height, draw.sample(plots, villagers), cover, cover | doors | {"lake": shore})
