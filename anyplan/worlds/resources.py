"""What one search may use while it is set up: its world, some memory of its own, and the shared tables."""

import math
from collections.abc import Callable, Container, Hashable, Mapping
from typing import Any, TypeVar

from anyplan.worlds.budget import Budget
from anyplan.worlds.table import Table
from anyplan.worlds.tables import Loan
from anyplan.worlds.world import Lineage, World
from anyplan.worlds.worlds import Worlds
from anyplan_protocol._errors import bad_problem, quote, remedy_for_a_file

Kind = TypeVar("Kind", bound=Table)
# An optional table must leave room for the search that it is meant to help, and for other agents' searches.
_SHARE_OF_THE_LIMIT, _SHARE_OF_SPARE_MEMORY = 0.75, 0.5
_NEGLIGIBLE = 64 << 10  # it comes out of a slab that the search has anyway


class Resources:
    def __init__(
        self, budget: Budget | None = None, limit: float = math.inf, shelves: Mapping[str, Worlds] | None = None
    ) -> None:
        """With no budget, nothing is shared. `limit` is the search's own, in bytes."""
        self.limit = limit
        self.switched_off: Container[str] = ()  # the members and techniques that a benchmark leaves out, by name
        self.world: Any = None  # the version of the problem's world that this search sees
        self._budget, self._shelves = budget, shelves
        self._loans: list[Loan] = []

    def open_kept_world(self, kind: type[World], name: str) -> None:
        if self._shelves is None:
            remedy = f"only a server or an anyplan.LocalPlanner keeps {kind.shelf}s"
            raise bad_problem(f"unknown {kind.shelf} {quote(name)}; {remedy}{remedy_for_a_file(kind.shelf, name)}")
        if not isinstance(world := self._shelves[kind.shelf].find(name), kind):
            raise bad_problem(f"the map {quote(name)} is a {world.noun}, and this problem needs a {kind.noun}")
        self.world = world

    def without_tables(self) -> "Resources":
        """The same world, with no room for anything optional."""
        bare = Resources(limit=0)
        bare.world = self.world
        return bare

    def fits(self, size: int, held: int) -> bool:
        """Whether a search that holds `held` bytes should take `size` more, for something that it can do without."""
        if size <= _NEGLIGIBLE:
            return True
        spare = math.inf if self._budget is None else self._budget.spare
        return held + size <= _SHARE_OF_THE_LIMIT * self.limit and size <= _SHARE_OF_SPARE_MEMORY * spare

    def table(
        self, key: Hashable, make: Callable[[], Kind], source: World | Lineage | None = None, is_needed: bool = False
    ) -> Kind | None:
        """A shared table, which may not be built yet, or None if there is no room for it.

        It goes when its `source` does, which is one version of a world or all of them. A world that is not kept has
        no tables.
        """
        if (budget := self._budget) is None or (source is not None and not source.is_kept):
            return None
        largest = self._room_for_a_needed_table if is_needed else self._room_for_a_table
        if (loan := budget.tables.borrow(key, make, source, largest, is_needed)) is None:
            return None
        self._loans.append(loan)
        table: Kind = loan.table
        return table

    def order(self, key: Hashable, make: Callable[[], Table]) -> None:
        """Asks for a table that later searches may want, for idle time to build."""
        if self._budget is not None:
            self._budget.tables.borrow(key, make, None, self._room_for_a_table)

    def give_up(self, key: Hashable, source: World | Lineage) -> None:
        """Drops a table that has been replaced, as soon as no search is using it."""
        if self._budget is not None:
            self._budget.tables.give_up(key, source)

    def release(self) -> None:
        """Gives back the tables and the world."""
        self.world = None
        self._loans.clear()

    def _room_for_a_table(self) -> float:
        return 0 if self._budget is None else _SHARE_OF_SPARE_MEMORY * self._budget.spare

    def _room_for_a_needed_table(self) -> float:
        return 0 if self._budget is None else self._budget.room_for_a_needed_table
