"""The worlds that are kept under names, for all connections. Nothing here knows what is inside one."""

from functools import partial
from typing import Any

from anyplan.worlds.budget import Budget, Charge
from anyplan.worlds.cell_map import CellMap
from anyplan.worlds.graphs.network import Network
from anyplan.worlds.models.model_world import ModelWorld
from anyplan.worlds.world import World
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol._errors import bad_problem, quote, remedy_for_a_file, unknown
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems import Map, Model


def kind_of(source: Map | Model) -> type[World]:
    if isinstance(source, Model):
        return ModelWorld
    return Network if source._is_a_graph() else CellMap


class Worlds:
    """One shelf of them."""

    def __init__(self, budget: Budget, most_worlds: int, most_name_bytes: int, shelf: str = "map") -> None:
        self._shelf = shelf
        self._by_name: dict[str, World] = {}
        self._budget, self._most_worlds, self._most_name_bytes = budget, most_worlds, most_name_bytes
        self._being_patched: set[str] = set()

    def __len__(self) -> int:
        return len(self._by_name)

    def find(self, name: str) -> World:
        if name not in self._by_name:
            remedy = f"a planner keeps the {self._shelf}s sent with put_{self._shelf}"
            cause = unknown(self._shelf, name, self._by_name)
            raise bad_problem(f"{cause} ({remedy}){remedy_for_a_file(self._shelf, name)}")
        return self._by_name[name]

    def put(self, name: str, source: Any) -> Steps[list[str]]:
        """Returns any warnings."""
        if len(name.encode()) > self._most_name_bytes:
            raise InputError("too_large", f"name is past the limit map_name_bytes of {self._most_name_bytes}")
        kind = kind_of(source)
        what = f"the {self._shelf} {quote(name)}"
        world = yield from kind.load(source, partial(self._reserve, what))
        warnings = yield from world.review(None)
        if name not in self._by_name and len(self._by_name) >= self._most_worlds:
            raise PlannerError("busy", f"no room for {what} within the limit {self._shelf}s of {self._most_worlds}")
        self._keep(name, world)
        return warnings

    def patch(self, name: str, patch: Any) -> Steps[list[str]]:
        """All of the patch, or none. Patches from several connections take turns, so that none is lost."""
        while name in self._being_patched:
            yield
        before = self.find(name)
        self._being_patched.add(name)
        try:
            what = f"a patch to the map {quote(name)}"
            after = yield from before.patched(patch, partial(self._reserve, what))
            warnings = yield from after.review(before)
        finally:
            self._being_patched.remove(name)
        # If the world was replaced or dropped meanwhile, the patch came first.
        if after is not before and self._by_name.get(name) is before:
            self._by_name[name] = after
        return warnings

    def drop(self, name: str) -> None:
        if (world := self._by_name.pop(name, None)) is not None:
            self._budget.tables.dispose(world.bulk())

    def drop_all(self) -> None:
        self._by_name.clear()

    def _reserve(self, what: str, size: int) -> Steps[Charge | None]:
        charge = self._budget.charge(size, f"{what} of {size} bytes")
        while self._budget.give_way():
            yield
        return charge

    def _keep(self, name: str, world: World) -> None:
        self.drop(name)
        world.lineage.is_kept = True
        self._by_name[name] = world
