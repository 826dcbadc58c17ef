"""What one search may use while it is set up: its world, some memory of its own, and the shared tables."""

import math
import time
from collections.abc import Callable, Container, Hashable, Mapping
from typing import Any, TypeVar

from anyplan.worlds.budget import Budget
from anyplan.worlds.stepwise import Stepwise
from anyplan.worlds.table import Table
from anyplan.worlds.tables import Loan
from anyplan.worlds.world import Lineage, World
from anyplan.worlds.worlds import Worlds
from anyplan_protocol._errors import bad_problem, quote, remedy_for_a_file
from anyplan_protocol._steps import Steps

Kind = TypeVar("Kind", bound=Table)
_SHARE_OF_THE_LIMIT = 0.75  # an optional table must leave room for the search that it is meant to help
_NEGLIGIBLE = 64 << 10  # less than the slab that a search takes as it begins
_PIECE = 0.0002  # seconds of building in one step of a search's set-up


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
            raise bad_problem(f"the {kind.shelf} {quote(name)} is a {world.noun}, and this problem needs a {kind.noun}")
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
        room = math.inf if self._budget is None else self._budget.room_for_a_table()
        return held + size <= _SHARE_OF_THE_LIMIT * self.limit and size <= room

    def table(
        self, key: Hashable, make: Callable[[], Kind], source: World | Lineage | None = None, is_needed: bool = False
    ) -> Kind | None:
        """Borrows a table, which may not be built yet. None if there is no room, or if its `source` is not kept."""
        if (budget := self._budget) is None or (source is not None and not source.is_kept):
            return None
        if (loan := budget.tables.borrow(key, make, source, budget.room_for_a_table, is_needed)) is None:
            return None
        self._loans.append(loan)
        table: Kind = loan.table
        return table

    def built_table(
        self,
        key: Hashable,
        make: Callable[[], Kind],
        reserve: Callable[[int], None],
        source: World | None = None,
        is_needed: bool = False,
    ) -> Steps[Kind]:
        """Borrows a table, or else makes a private one, and builds it until it is ready. It may have failed.

        The size of a private table is passed to `reserve`. So is that of a shared Stepwise, but only meanwhile, so that
        the search's own limit stops input that would make it huge.
        """
        shared = self.table(key, make, source, is_needed)
        table, reserved = shared or make(), 0
        while not table.ready:
            grows = isinstance(table, Stepwise)
            size = table.size if grows or not shared else 0  # read once, because another thread may be building
            reserve(size - reserved)
            reserved = size
            yield
            table.build(0 if grows else _PIECE)
            if table.busy:
                time.sleep(_PIECE)  # another thread is at it, and needs the GIL between its pieces
        if reserved or not shared:
            reserve((0 if shared else table.size) - reserved)
        return table

    def order(self, key: Hashable, make: Callable[[], Table]) -> None:
        """Asks for a table that later searches may want, for idle time to build."""
        if self._budget is not None:
            self._budget.tables.borrow(key, make, None, self._budget.room_for_a_table)

    def give_up(self, key: Hashable, source: World | Lineage) -> None:
        """Drops a table that has been replaced, as soon as no search is using it."""
        if self._budget is not None:
            self._budget.tables.give_up(key, source)

    def release(self) -> None:
        """Gives back the tables and the world."""
        self.world = None
        self._loans.clear()
