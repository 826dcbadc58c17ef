"""The maps that the server keeps for all connections.

A kept map never changes. A patch puts a changed copy in its place, so that running searches keep
the map they began on, and no table about the old one is used for the new.
"""

import weakref

from anyplan.domains.registry import find_kept
from anyplan.service.budget import Budget
from anyplan.service.settings import Limits
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol._errors import quote
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems._map import Raster


class Maps:
    def __init__(self, limits: Limits, budget: Budget) -> None:
        self.by_name: dict[str, Raster] = {}
        self._limits, self._budget = limits, budget
        self._being_patched: set[str] = set()

    def put(self, name: str, raster: Raster) -> None:
        limits, size = self._limits, len(raster.cells)
        if len(name.encode()) > limits.map_name_bytes:
            raise InputError("too_large", f"name is past the limit map_name_bytes of {limits.map_name_bytes}")
        if name not in self.by_name and len(self.by_name) >= limits.maps:
            raise PlannerError("busy", f"no room for the map {quote(name)} within the limit maps of {limits.maps}")
        self._budget.hold_input(size, f"the map {quote(name)} of {size} bytes")
        # A map that is dropped or replaced counts until the last search on it has ended.
        weakref.finalize(raster, self._budget.drop_input, size)
        raster.is_kept = True
        self.by_name[name] = raster

    def patch(self, name: str, changes: list[tuple[int, int, int]]) -> Steps[None]:
        """All of the changes, or none. Patches from several connections take turns, so that none is lost."""
        while name in self._being_patched:
            yield
        before = find_kept(name, self.by_name)
        size = len(before.cells)
        self._budget.hold_input(size, f"a patched copy of the map {quote(name)} of {size} bytes")
        self._being_patched.add(name)
        try:
            after = yield from before.patched(changes)
        finally:
            self._being_patched.remove(name)
            self._budget.drop_input(size)
        # If the map was replaced or dropped meanwhile, the patch came first.
        if after is not before and self.by_name.get(name) is before:
            self.put(name, after)

    def drop(self, name: str) -> None:
        self.by_name.pop(name, None)
