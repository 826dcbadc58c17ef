"""Each domain's problem as data: its fields, its checks, and a seeded generator (`random`).

Wherever a problem is wanted, a plain dict with the same fields and a `domain` will do too.
"""

from ._blocks import Blocks
from ._graph import Graph
from ._grid import Grid
from ._map import Map
from ._pancake import Pancake
from ._platform import Platform
from ._problem import Problem
from ._tiles import Tiles
from ._traffic import Traffic
from ._vacuum import Vacuum

__all__ = ["Blocks", "Graph", "Grid", "Map", "Pancake", "Platform", "Problem", "Tiles", "Traffic", "Vacuum"]
