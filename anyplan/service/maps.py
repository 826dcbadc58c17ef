"""The maps that the server keeps for all connections."""

import weakref

from anyplan.service.budget import Budget
from anyplan.service.settings import Limits
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol._errors import quote
from anyplan_protocol.problems._map import Raster


class Maps:
    def __init__(self, limits: Limits, budget: Budget) -> None:
        self.by_name: dict[str, Raster] = {}
        self._limits, self._budget = limits, budget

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

    def drop(self, name: str) -> None:
        self.by_name.pop(name, None)
