"""Seeded maps, robots and patches that mix all the fields of `grid`."""

import cmath
from itertools import product

SHAPES = [(1, 9), (7, 6), (12, 11), (14, 9), (35, 8), (8, 35), (34, 34), (68, 6), (5, 68), (131, 4)]  # across sectors


class Site:
    """A map that changes, and a robot that asks about it."""

    def __init__(self, draw, shape=None, **fields):
        self.draw, (self.width, self.height) = draw, shape or draw.choice(SHAPES)
        self.is_occupancy, self.in_metres = draw.random() < 0.3, draw.random() < 0.5
        self.wall, self.density = 100 if self.is_occupancy else 254, draw.choice([0, 0.005, 0.02, 0.05, 0.2])
        self.cells = [self.value() for _ in range(self.width * self.height)]
        self.frame = {"values": "occupancy", "lethal": draw.choice([100, 100, 90])} if self.is_occupancy else {}
        if self.in_metres or draw.random() < 0.3:
            origin = [draw.uniform(-9, 9), draw.uniform(-9, 9), draw.choice([0, draw.uniform(-3, 3)])]
            self.frame |= {"resolution": draw.choice([0.03, 0.05, 2.5]), "origin": draw.choice([origin, [0, 0, 0]])}
        if draw.random() < 0.3:
            self.cells[draw.randrange(self.width) :: self.width] = [self.wall] * self.height
        if draw.random() < 0.3:
            self._write([[x, y, self.wall - 1] for x, y in self._box()[1]])
        self.robot = self._robot() | fields

    def value(self):
        if self.draw.random() < self.density:
            return self.draw.choice([100, 100, 99, -1, 255] if self.is_occupancy else [254, 254, 253, 255])
        return self.draw.choice([0, self.draw.randint(0, self.wall - 2)])

    def map(self):
        return {"width": self.width, "height": self.height, "cells": list(self.cells), **self.frame}

    def point(self):
        x, y = self.draw.randrange(self.width), self.draw.randrange(self.height)
        if not self.in_metres:
            return [x, y]
        place = complex(*(whole + self.draw.choice([0, 0.5, self.draw.uniform(0.01, 0.99)]) for whole in (x, y)))
        east, north, yaw = self.frame["origin"]
        point = complex(east, north) + place * cmath.rect(self.frame["resolution"], yaw)
        return [point.real, point.imag]

    def ends(self):
        goals = [self.point() for _ in range(self.draw.choice([1, 1, 1, 1, 3, 20]))]
        return {"start": self.point(), **({"goals": goals} if goals[1:] else {"goal": goals[0]})}

    def problem(self, ends):
        return {"domain": "grid", "map": self.map(), **self.robot, **ends}

    def patch(self):
        """Changes the map, and gives the fields of a `patch_map` that does the same."""
        window, cells = self._box()
        value = self.draw.choice([lambda: 0, lambda: self.wall, self.value])
        is_window = self.draw.random() < 0.5
        if not is_window:
            cells = [(self.draw.randrange(self.width), self.draw.randrange(self.height)) for _ in cells[:8]]
        self._write(changes := [[x, y, value()] for x, y in cells])
        values = [change[2] for change in changes]
        values = self.draw.choice([values, bytes(each % 256 for each in values)])
        return {"window": window | {"cells": values}} if is_window else {"cells": changes}

    def _write(self, changes):
        for x, y, value in changes:
            self.cells[y * self.width + x] = value

    def _box(self):
        x, y = self.draw.randrange(self.width), self.draw.randrange(self.height)
        width, height = min(self.draw.randint(1, 7), self.width - x), min(self.draw.randint(1, 5), self.height - y)
        cells = [cell[::-1] for cell in product(range(y, y + height), range(x, x + width))]
        return {"x": x, "y": y, "width": width, "height": height}, cells

    def _robot(self):
        draw, unit = self.draw, self.frame["resolution"] if self.in_metres else 1
        chances = {
            "radius": (0.5, unit * draw.choice([0.5, 1, 1, 1.5, 2, 3.2])),
            "clearance": (0.4, unit * draw.choice([1, 2.5, 6, 40])),
            "escape": (0.7, True),
            "snap": (0.4, unit * draw.choice([1, 3, 1000])),
            "tolerance": (0.5, unit * draw.choice([1, 3, 1000])),
            "unknown": (0.4, "free"),
            "moves": (0.25, 4),
            "cost": (0.6, draw.choice(["unit", "unit", "terrain", "terrain", "life"])),
            "terrain_weight": (0.4, draw.choice([0, 0.5, 252, 1e5])),
            "path": (0.7, draw.random() < 0.85),
        }
        robot = {name: value for name, (chance, value) in chances.items() if draw.random() < chance}
        return robot | ({"units": draw.choice(["metres", "meters"])} if self.in_metres else {})
