"""Every cell's cost to a goal, or to each of some landmarks, on one version of a kept map.

The costs stay a true bound on any other version, with no repair. A patch that blocks cells or makes them dearer only
makes the true costs higher. Where a patch frees cells or makes them cheaper, let the cap be the least cost that the
sheet has near them. Every step that has become cheaper joins two cells whose costs are at least the cap. So if each
cost above the cap is read as the cap, no step lowers the bound by more than it costs, and the bound is consistent.

A robot's changes are near the robot, which is far from its goal. So the cap is high, and most of the way stays exact.

D* Lite repairs one search in place, so it serves one robot, one version of the map and one thread. This table never
changes, so any number of searches share it, and it can be dropped when memory is short. The price is that a cell freed
near the goal makes the cap low, and searches are then slower until the table is built again.
"""

from __future__ import annotations

import cython
from msgspec import Struct

from anyplan.domains.grid.best.grid_astar import GridAStar
from anyplan.kernel.sectors import SECTOR_BYTES
from anyplan.kernel.sheet import BYTES_A_PAGE
from anyplan.maps.layer import Layer
from anyplan.worlds.table import Table
from anyplan_protocol.problems._cell_values import UNKNOWN

if not cython.compiled:
    from anyplan.kernel.bytemap import ByteMap
    from anyplan.kernel.sectors import SectorCache
    from anyplan.kernel.sheet import Sheet
    from anyplan.maps.query import Robot
    from anyplan.maps.steps import INFINITY, Prices
    from anyplan_protocol._steps import Steps

_SLACK = 2 << 20  # bytes, for the queues and the unused end of a slab


class Recipe(Struct, frozen=True):
    """All that decides the costs, besides the cells that they lead to."""

    source: ByteMap
    robot: Robot
    cache: SectorCache | None
    prices: Prices
    directions: int


class Distances(Table):
    search: GridAStar
    layer: Layer

    def __init__(self, recipe: Recipe, groups: list[list[tuple[int, int]]]) -> None:
        """It makes a sheet for each group of cells."""
        self.source, self.recipe, self.groups = recipe.source, recipe, groups
        self.unknown = 0 if recipe.robot.unknown_is_free else UNKNOWN
        sectors = self.source.across * self.source.down
        Table.__init__(self, sectors * (SECTOR_BYTES + 4 * BYTES_A_PAGE * len(groups)) + _SLACK)
        self.sheets: list[Sheet] = []
        self.caps_by_sector: dict[tuple[int, int], tuple[int, list[float]]] = {}  # with the sector's version
        self.newest = self.source.version, [INFINITY] * len(groups)  # the last version asked about, and its caps

    def begin(self) -> None:
        self.layer = Layer(self.source, self.recipe.robot, self.recipe.cache, self.memory)
        self.span, self.searches = self.layer.span, list[GridAStar]()
        for cells in self.groups:
            self.search = GridAStar(self.layer, self.recipe.prices, self.recipe.directions, None, self.memory)
            for x, y in cells:
                self.search.begin_at(x, y)
            self.searches.append(self.search)
            self.sheets.append(self.search.sheet)
        self.searches.pop()

    def build_piece(self) -> bool:
        self.search.spread(512, INFINITY)
        if self.search.is_over:
            with cython.gil:
                if not self.searches:
                    return True
                self.search = self.searches.pop()
        return False

    def finish(self) -> None:
        self.layer.release()
        self.recipe = self.layer = self.search = None  # type: ignore[assignment]
        self.size = self.memory.held

    def caps_on(self, cells: ByteMap) -> Steps[list[float]]:
        """The cap of each sheet, for a version of the same map."""
        caps = [INFINITY] * len(self.sheets)
        for band in cells.changes_since(self.source):
            for column, row, version in band:
                known = self.caps_by_sector.get((column, row))
                if known is None or known[0] != version:
                    known = self.caps_by_sector[column, row] = version, self._caps_in(cells, column, row)
                    yield
                caps = list(map(min, caps, known[1])) if known[1] else caps
            yield
        self.newest = cells.version, caps
        return caps

    def _caps_in(self, cells: ByteMap, column: int, row: int) -> list[float]:
        """Nothing, if no cell of the sector is cheaper than it was."""
        box, caps = cells.box_lower_than(self.source, column, row, self.unknown), []
        if box is not None:
            reach = self.span + 1  # one more, for the steps that end on a changed cell or pass its corner
            for sheet in self.sheets:
                caps.append(sheet.least_in(box[0] - reach, box[1] - reach, box[2] + reach, box[3] + reach))
        return caps
