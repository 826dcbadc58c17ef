"""Vacuum world."""

import random
from typing import Literal, Self, TypeAlias

from .._limits import check_limit
from .._steps import Steps
from ._generating.scatter import reachable_cells, scatter
from ._map import Map, Raster
from ._problem import Cell, Problem

VacuumCost: TypeAlias = Literal["unit", "heavy"]


class Vacuum(Problem, tag="vacuum"):
    """Drive a robot vacuum cleaner over a map until it has cleaned every dirty cell.

    - `map` is a `Map`, a two-dimensional array that `Map.from_array` accepts, or the name of a map that was stored
      with `put_map`.
    - `start` is the cell where the robot begins. It must be free.
    - `dirt` lists the dirty cells, which must be free. If one cannot be reached, the problem is unsolvable.
    - `cost` says what a move costs. With `"unit"`, it costs 1. With `"heavy"`, it costs 1 plus the number of cells
      cleaned so far.

    An action is either the cell that the robot enters, which is one of its four neighbours, or `"suck"`. On a dirty
    cell the only action is `"suck"`, and it costs 1.
    """

    map: Map | str
    start: Cell
    dirt: list[Cell]
    cost: VacuumCost = "unit"

    @classmethod
    def random(
        cls,
        seed: int,
        width: int = 200,
        height: int = 200,
        dirts: int = 10,
        blocked: float = 0.35,
        cost: VacuumCost = "unit",
    ) -> Self:
        """Makes a map on which cells are blocked at random, with the probability `blocked`.

        The robot and the `dirts` dirty cells are placed at random in one connected region that spans the map, so a
        plan always exists. It raises `ValueError` if that region has too few cells.
        """
        map = scatter(seed, width, height, blocked, [(0, 0), (width - 1, height - 1)])
        cells = reachable_cells(map, (0, 0))
        if len(cells) <= dirts:
            raise ValueError(f"the map has no room for {dirts} dirts")
        start, *dirt = random.Random(seed).sample(cells, dirts + 1)
        return cls(map, start, dirt, cost)

    def _check(self) -> Steps[None]:
        check_limit("vacuum_dirts", len(self.dirt), "the length of dirt")
        yield

    def _check_on(self, raster: Raster) -> Steps[None]:
        raster.check_free(self.start, "start")
        for index, cell in enumerate(self.dirt):
            raster.check_free(cell, f"dirt[{index}]")
        yield
