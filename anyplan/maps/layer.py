"""A map as one kind of robot sees it, with its radius and its clearance applied.

Nothing is done for the whole map. A sector of 64 × 64 cells is made when a search first looks into it. On a kept map
it is then shared, until a patch comes within the robot's reach of it. So a patch costs nothing here until a search
goes there, and then only the sectors near the patch are made again.
"""

from __future__ import annotations

import cython

from anyplan.kernel.sectors import SECTOR_BYTES, HeldSectors, SectorCache
from anyplan.maps.inflation import WIDEST_FOR_SECTORS, inflate
from anyplan.maps.margins import Margins, span_of
from anyplan.worlds.table import Table
from anyplan_protocol.problems import _cell_values

if not cython.compiled:
    from collections.abc import Callable

    from anyplan.kernel.bytemap import ByteMap
    from anyplan.kernel.memory import Memory
    from anyplan.kernel.sectors import Sector, solid_sector
    from anyplan.maps.query import Query, Robot
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

UNKNOWN = _cell_values.UNKNOWN
_MOST_SECTORS_MADE_AHEAD = 2048  # a larger map is seldom searched all over, so idle time would only waste memory on it


def open_layer(query: Query, resources: Resources, memory: Memory, reserve: Callable[[int], None]) -> Steps[Layer]:
    """Gives a search the map as its robot sees it."""
    world, robot = query.world, query.robot
    cells = world.cells
    is_too_wide = (robot.radius or robot.clearance) and span_of(robot, cells) > WIDEST_FOR_SECTORS
    if is_too_wide:
        cells, robot = yield from inflate(query, resources, reserve)
    source = world if is_too_wide else world.lineage
    shared = resources.table((SharedLayer, query.robot), lambda: SharedLayer(cells, robot), source)
    return Layer(cells, robot, None if shared is None else shared.cache, memory)


class Layer:
    if not cython.compiled:  # these are in the .pxd. Each takes any cell, on the map or off it
        sector: Callable[[int, int], Sector]
        value: Callable[[int, int], int]
        steps_from: Callable[[int, int], int]  # a bit for each direction in which a step from a free cell is legal
        free_cells: Callable[[int, int], int]  # of the square that holds the cell

    def __init__(self, source: ByteMap, robot: Robot, cache: SectorCache | None, memory: Memory) -> None:
        """If `memory` fails, sectors read as solid wall, so nothing that has been found since is proven."""
        self.source, self.robot, self.memory, self.unknown_is_free = source, robot, memory, robot.unknown_is_free
        self.width, self.height, self.across = self.source.width, self.source.height, self.source.across
        self.held = HeldSectors(self.across * self.source.down, cache, memory)
        self.margins = Margins(source, robot, memory) if robot.radius + robot.clearance >= 1 else None
        self.span = 0 if self.margins is None else self.margins.span  # how far a change can be felt
        self.flat = self.source.flat if self.margins is None and not self.unknown_is_free else cython.NULL

    def value_at(self, cell: tuple[int, int]) -> int:
        value = self.value(cell[0], cell[1])
        if self.memory.failed:
            raise MemoryError("no room for the map as the robot sees it")
        return value

    def release(self) -> None:
        self.held.release()

    def _fetch(self, column: int, row: int) -> Sector:
        index, reach, version = row * self.across + column, (self.span + 63) >> 6, 0
        if self.source.version > 0:
            for near_row in range(max(row - reach, 0), min(row + reach + 1, self.source.down)):
                for near_column in range(max(column - reach, 0), min(column + reach + 1, self.across)):
                    version = max(version, self.source.version_of(near_column, near_row))
        sector = self.held.find(index, version)
        if sector != cython.NULL:
            return sector
        if self.margins is not None and not self.margins.is_ready():
            return solid_sector()
        sector = self.held.make(index, version)
        if sector == cython.NULL:
            return solid_sector()
        self._copy_cells(sector, column << 6, row << 6)
        if self.margins is not None:
            self.margins.apply(sector, column << 6, row << 6)
        self.held.finish(index)
        return sector

    def _copy_cells(self, sector: Sector, left: int, top: int) -> None:
        for y in range(min(64, self.height - top)):
            self.source.read_row(left, top + y, min(64, self.width - left), cython.address(sector.values[y << 6]))
        if self.unknown_is_free:
            for at in range(4096):
                sector.values[at] = 0 if sector.values[at] == UNKNOWN else sector.values[at]


class SharedLayer(Table):
    """The cache of a kept map's sectors. It is in use from the first, and building it only makes them ahead of time."""

    def __init__(self, source: ByteMap, robot: Robot) -> None:
        count = source.across * source.down
        Table.__init__(self, count * (SECTOR_BYTES + 16))
        self.cache, self.filled = SectorCache(count), 0
        self.to_fill = (source, robot) if count <= _MOST_SECTORS_MADE_AHEAD else None
        self.filler: Layer | None = None

    def begin(self) -> None:
        if self.to_fill is not None:
            self.filler = Layer(self.to_fill[0], self.to_fill[1], self.cache, self.memory)

    def build_piece(self) -> bool:
        if self.filler is None or self.filled == self.cache.count or self.memory.failed:
            return True
        self.filler.sector(self.filled % self.filler.across << 6, self.filled // self.filler.across << 6)
        self.filled += 1
        return False

    def finish(self) -> None:
        if self.filler is not None:
            self.filler.release()
        self.filler = self.to_fill = None
        self.memory.release()
