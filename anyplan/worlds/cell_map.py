"""A map of cells, as a world."""

from typing import Self

from anyplan.worlds.world import Reserve, World
from anyplan_protocol._steps import Steps
from anyplan_protocol.messages import PatchMap
from anyplan_protocol.problems import Map
from anyplan_protocol.problems._map import Raster


class CellMap(Raster, World):
    noun = "map"

    @classmethod
    def load(cls, source: Map, reserve: Reserve) -> Steps[Self]:
        yield from reserve(source._cell_count())
        raster = yield from source._raster()
        return cls(raster.width, raster.height, raster.cells)

    def patched(self, patch: PatchMap, reserve: Reserve) -> Steps[Self]:
        yield from reserve(len(self.cells))
        cells = yield from self.cells_with(patch.cells)
        return self if cells is None else type(self)(self.width, self.height, cells)

    def bulk(self) -> object:
        return self.cells
