"""Each domain's problem as data: its fields, its checks, and a seeded generator (`random`).

Wherever a problem is wanted, a plain dict with the same fields and a `domain` will do too.
"""

from ._grid import Grid
from ._map import Map
from ._problem import Problem
from ._tiles import Tiles
from ._traffic import Traffic

__all__ = ["Grid", "Map", "Problem", "Tiles", "Traffic"]
