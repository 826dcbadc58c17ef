"""A map of cells, as a world."""

import copy
from collections.abc import Iterator
from functools import cached_property
from typing import Self

from anyplan.kernel.bytemap import OVERLAY_BYTES, ByteMap
from anyplan.kernel.view import View
from anyplan.worlds.cell_patches import writes_of
from anyplan.worlds.world import Lineage, Reserve, World
from anyplan_protocol._steps import Steps, blank_buffer
from anyplan_protocol.messages import PatchMap
from anyplan_protocol.problems import Map
from anyplan_protocol.problems._cell_values import BLOCKED
from anyplan_protocol.problems._map import UNKNOWN, Raster

_CELLS_IN_A_PIECE = 1 << 17  # about 0.1 ms
_FULL_OCCUPANCY = 100


class CellMap(World):
    noun = "map of cells"

    def __init__(self, source: Map, raster: Raster, lineage: Lineage) -> None:
        self.width, self.height, self.lineage = raster.width, raster.height, lineage
        self.cells = ByteMap(raster.width, raster.height, raster.cells)
        self.frame, self.values = source._frame(), source._values()
        self._first = raster
        self._says_its_values, self._has_lethal = source.values is not None, source.lethal is not None

    @classmethod
    def load(cls, source: Map, reserve: Reserve) -> Steps[Self]:
        lineage = Lineage([(yield from reserve(source._cell_count()))])
        return cls(source, (yield from source._raster()), lineage)

    def patched(self, patch: PatchMap, reserve: Reserve) -> Steps[Self]:
        draft, seen = self.cells.draft(), set[int]()
        for writes in writes_of(patch, self.width, self.height, self.values):
            for x, y, values in writes:
                draft.write(x, y, values)
                seen.update(values.translate(None, bytes(seen)) if len(values) > 1 else values)
            if fresh := draft.take_fresh():
                charge = yield from reserve(OVERLAY_BYTES * len(fresh))
                for overlay in fresh:
                    overlay.charge = charge and charge.split(OVERLAY_BYTES)
            yield
        if not draft.seal():
            return self
        after = copy.copy(self)
        after._note_values(patch, seen)
        after.cells = draft
        return after

    def rebuilt(self, patch: PatchMap | None, reserve: Reserve) -> Steps[Self]:
        after, seen = copy.copy(self), set[int]()
        after.lineage = Lineage([(yield from reserve(self.width * self.height))])
        buffer = yield from self._copy_cells()
        for writes in () if patch is None else writes_of(patch, self.width, self.height, self.values):
            for x, y, values in writes:
                buffer[(first := y * self.width + x) : first + len(values)] = values
                seen.update(values.translate(None, bytes(seen)))
            yield
        after._note_values(patch, seen)
        after._first = Raster(self.width, self.height, buffer)
        after.cells = ByteMap(self.width, self.height, buffer)
        return after

    def _note_values(self, patch: PatchMap | None, written: set[int]) -> None:
        """A patch that brings the first 100 may show that it means a cost, by saying so or by its higher values."""
        if patch is not None and _FULL_OCCUPANCY in written - self.values_seen:
            says_its_values = patch.window is not None and patch.window.values is not None
            self._says_its_values |= says_its_values or max(written - {UNKNOWN}) > _FULL_OCCUPANCY
        self._set_values_seen(self.values_seen | written)

    def _set_values_seen(self, values: frozenset[int]) -> None:
        self.values_seen = values
        for outdated in ("looks_like_occupancy", "has_costs"):
            vars(self).pop(outdated, None)

    def review(self, before: Self | None) -> Steps[list[str]]:
        if before is not None:
            if (
                self._says_its_values
                or max(self.values_seen - before.values_seen - {UNKNOWN}, default=0) != _FULL_OCCUPANCY
            ):
                return []
            return [
                "the patch looks like an occupancy grid's, where 100 is a wall, but the map is a costmap, where 100 is"
                " free and a wall is 254"
            ]
        seen: set[int] = set()
        for rows in self._pieces():
            seen |= self.cells.values_in_rows(rows)
            yield
        self._set_values_seen(frozenset(seen))
        return self.warnings()

    def bulk(self) -> object:
        return self.cells, self._first

    @cached_property
    def values_seen(self) -> frozenset[int]:
        """The values that it has had, for warnings. Of a large map that is not kept, only some rows are read."""
        step = self.width * self.height // _CELLS_IN_A_PIECE + 1
        return frozenset(self.cells.values_in_rows(range(0, self.height, step)))

    @cached_property
    def has_costs(self) -> bool:
        return any(0 < value < BLOCKED for value in self.values_seen)

    @cached_property
    def looks_like_occupancy(self) -> bool:
        if self._says_its_values or _FULL_OCCUPANCY not in self.values_seen:
            return False
        return max(self.values_seen - {UNKNOWN}) == _FULL_OCCUPANCY

    def warnings(self) -> list[str]:
        if self.looks_like_occupancy:
            return [
                "the map looks like an occupancy grid, where 100 is a wall, but it was read as a costmap, where 100 is"
                " free; give the map values 'occupancy', or values 'costmap' if it is one"
            ]
        if self._has_lethal and not self.values.is_occupancy:
            return ["the map's lethal has no effect, because its values are not 'occupancy'"]
        return []

    def flattened(self) -> Steps[Raster]:
        """All its cells in one buffer. That is a copy, unless this is the first version."""
        if self.cells.version == 0:
            return self._first
        return Raster(self.width, self.height, (yield from self._copy_cells()))

    def _copy_cells(self) -> Steps[memoryview]:
        buffer = blank_buffer(self.width * self.height)
        for rows in self._pieces():
            yield
            self.cells.copy_rows(rows.start, rows.stop, View(buffer))
        return buffer

    def _pieces(self) -> Iterator[range]:
        step = _CELLS_IN_A_PIECE // self.width + 1
        return (range(first, min(first + step, self.height)) for first in range(0, self.height, step))
