"""What one search may use while it is set up: some memory of its own, and the shared tables."""

import math
from collections.abc import Callable, Hashable
from typing import TypeVar

from anyplan.worlds.budget import Budget
from anyplan.worlds.table import Table
from anyplan.worlds.tables import Loan
from anyplan_protocol.problems._map import Raster

Kind = TypeVar("Kind", bound=Table)
# An optional table must leave room for the search that it is meant to help, and for other agents' searches.
_SHARE_OF_THE_LIMIT, _SHARE_OF_SPARE_MEMORY = 0.75, 0.5
_NEGLIGIBLE = 64 << 10  # it comes out of a slab that the search has anyway


class Allowance:
    def __init__(self, budget: Budget | None = None, limit: float = math.inf) -> None:
        """With no budget, nothing is shared. `limit` is the search's own, in bytes."""
        self.limit = limit
        self._budget = budget
        self._loans: list[Loan] = []

    def fits(self, size: int, held: int) -> bool:
        """Whether a search that holds `held` bytes should take `size` more, for something that it can do without."""
        if size <= _NEGLIGIBLE:
            return True
        spare = math.inf if self._budget is None else self._budget.spare
        return held + size <= _SHARE_OF_THE_LIMIT * self.limit and size <= _SHARE_OF_SPARE_MEMORY * spare

    def table(self, key: Hashable, make: Callable[[], Kind]) -> Kind | None:
        """A shared table, which may not be built yet, or None if there is no room for it."""
        return self._borrow(key, make, None, is_needed=False)

    def table_for_map(
        self, raster: Raster, kind: Callable[..., Kind], *details: Hashable, is_needed: bool = False
    ) -> Kind | None:
        """The same, for a table that goes when its map does. A map that is not kept has none."""
        if not raster.is_kept:
            return None
        return self._borrow((kind, details), lambda: kind(raster, *details), raster, is_needed)

    def release(self) -> None:
        """Gives the tables back."""
        self._loans.clear()

    def _borrow(self, key: Hashable, make: Callable[[], Kind], source: object, is_needed: bool) -> Kind | None:
        if (budget := self._budget) is None:
            return None
        largest = budget.room_for_a_needed_table if is_needed else _SHARE_OF_SPARE_MEMORY * budget.spare
        if (loan := budget.tables.borrow(key, make, source, largest, is_needed)) is None:
            return None
        self._loans.append(loan)
        table: Kind = loan.table
        return table
