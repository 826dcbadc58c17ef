"""Generated stand-ins for the two Moving AI maps that the paper uses."""

import math
import random
from collections.abc import Iterator
from itertools import product

from anyplan_protocol.problems import Grid, Map
from anyplan_protocol.problems._problem import Cell

_ROOMS, _ROOM_SIDE, _DOOR_CHANCE = 8, 64, 0.6  # with those of the spanning tree, about four walls in five have a door
_CAVES, _CAVE_SPACING, _LOOP_CHANCE = 6, 66, 0.15


def rooms(seed: int) -> Grid:
    """Like 64room: a lattice of square rooms with doors one cell wide, crossed from one corner room to the other."""
    import numpy as np

    draw, side = random.Random(seed), _ROOMS * _ROOM_SIDE
    walls = np.zeros((side, side), bool)
    walls[::_ROOM_SIDE] = walls[:, ::_ROOM_SIDE] = True
    for one, other in _passages(draw, _ROOMS, _DOOR_CHANCE):
        (x, y), along = max(one, other), draw.randrange(1, _ROOM_SIDE)
        walls[y * _ROOM_SIDE + along * (one[1] == other[1]), x * _ROOM_SIDE + along * (one[0] == other[0])] = False
    x, y, far_x, far_y = (draw.randrange(1, _ROOM_SIDE) for _ in range(4))
    return Grid(Map.from_array(walls), (x, y), (side - far_x, side - far_y))


def caves(seed: int) -> Grid:
    """Like a game level such as orz100d: round halls, joined by tunnels with few loops."""
    import numpy as np

    draw, side = random.Random(seed), _CAVES * _CAVE_SPACING
    walls, (ys, xs) = np.ones((side, side), bool), np.ogrid[:side, :side]

    def dig(x: float, y: float, radius: float) -> None:
        walls[(xs - x) ** 2 + (ys - y) ** 2 <= radius**2] = False

    def jittered(index: int) -> int:
        return round((index + draw.uniform(0.35, 0.65)) * _CAVE_SPACING)

    halls = {(x, y): (jittered(x), jittered(y)) for x in range(_CAVES) for y in range(_CAVES)}
    for hall in halls.values():
        dig(*hall, draw.uniform(0.2, 0.35) * _CAVE_SPACING)
    for one, other in _passages(draw, _CAVES, _LOOP_CHANCE):
        for x, y in np.linspace(halls[one], halls[other], math.ceil(math.dist(halls[one], halls[other]) / 5)):
            dig(x, y, draw.uniform(4, 8))
    return Grid(Map.from_array(walls), halls[0, 0], halls[_CAVES - 1, _CAVES - 1])


def _passages(draw: random.Random, side: int, spare_chance: float) -> Iterator[tuple[Cell, Cell]]:
    """Neighbours in a lattice: a random spanning tree, and some of the rest."""
    parts = {(x, y): {(x, y)} for x, y in product(range(side), repeat=2)}
    pairs = [((x, y), other) for x, y in parts for other in ((x + 1, y), (x, y + 1)) if other in parts]
    for one, other in draw.sample(pairs, len(pairs)):
        if parts[one] is not parts[other] or draw.random() < spare_chance:
            joined = parts[one] | parts[other]
            parts.update(dict.fromkeys(joined, joined))
            yield one, other
