"""The maps that are kept for all connections.

A kept map never changes. A patch puts a changed copy in its place, so that running searches keep
the map they began on, and no table about the old one is used for the new.
"""

from anyplan.worlds.budget import Budget, Charge
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol._errors import bad_problem, quote, unknown
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems import Map
from anyplan_protocol.problems._map import Raster


class Maps:
    def __init__(self, budget: Budget, most_maps: int, most_name_bytes: int) -> None:
        self._by_name: dict[str, Raster] = {}
        self._budget, self._most_maps, self._most_name_bytes = budget, most_maps, most_name_bytes
        self._being_patched: set[str] = set()

    def __len__(self) -> int:
        return len(self._by_name)

    def find(self, name: str) -> Raster:
        if name not in self._by_name:
            raise bad_problem(f"{unknown('map', name, self._by_name)} (a server keeps the maps sent with put_map)")
        return self._by_name[name]

    def put(self, name: str, map: Map) -> Steps[None]:
        if len(name.encode()) > self._most_name_bytes:
            raise InputError("too_large", f"name is past the limit map_name_bytes of {self._most_name_bytes}")
        size = map._cell_count()
        charge = yield from self._reserve(size, f"the map {quote(name)} of {size} bytes")
        raster = yield from map._raster()
        if name not in self._by_name and len(self._by_name) >= self._most_maps:
            raise PlannerError("busy", f"no room for the map {quote(name)} within the limit maps of {self._most_maps}")
        self._keep(name, raster, charge)

    def patch(self, name: str, changes: list[tuple[int, int, int]]) -> Steps[None]:
        """All of the changes, or none. Patches from several connections take turns, so that none is lost."""
        while name in self._being_patched:
            yield
        before = self.find(name)
        size = len(before.cells)
        self._being_patched.add(name)
        try:
            charge = yield from self._reserve(size, f"a patched copy of the map {quote(name)} of {size} bytes")
            after = yield from before.patched(changes)
        finally:
            self._being_patched.remove(name)
        # If the map was replaced or dropped meanwhile, the patch came first.
        if after is not before and self._by_name.get(name) is before:
            self._keep(name, after, charge)

    def drop(self, name: str) -> None:
        if (raster := self._by_name.pop(name, None)) is not None:
            self._budget.tables.dispose(raster.cells)

    def _reserve(self, size: int, what: str) -> Steps[Charge]:
        charge = self._budget.charge(size, what)
        while self._budget.give_way():
            yield
        return charge

    def _keep(self, name: str, raster: Raster, charge: Charge) -> None:
        self.drop(name)
        raster.is_kept, raster.charge = True, charge  # so it counts until the last search on it has ended
        self._by_name[name] = raster
