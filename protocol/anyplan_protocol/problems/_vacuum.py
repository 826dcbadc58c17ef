"""Vacuum world."""

import random
from typing import Literal, Self, TypeAlias

from .._limits import check_limit
from .._steps import Steps
from ._map import Map, Raster
from ._problem import Cell, Problem
from ._scatter import reachable_cells, scatter

VacuumCost: TypeAlias = Literal["unit", "heavy"]


class Vacuum(Problem, tag="vacuum"):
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
        """Cells blocked at random. The robot and the dirts are anywhere in a region that spans the map."""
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
        check_limit("vacuum_cells", raster.width * raster.height, "the map's width × height")
        raster.check_free(self.start, "start")
        for index, cell in enumerate(self.dirt):
            raster.check_free(cell, f"dirt[{index}]")
        yield
