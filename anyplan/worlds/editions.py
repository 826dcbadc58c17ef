"""When to order a table that pays only over many searches, and each later edition of it. See `tables.py`."""

import threading
import weakref
from collections.abc import Callable
from typing import Any, Generic, TypeVar

Kind = TypeVar("Kind", bound=Any)  # a Table with a `source`, which has a `version`


class Need(Generic[Kind]):
    """What searches have spent for lack of a good table, and the editions of it that exist, the oldest first.

    Its methods take a search's Resources, and are safe on any thread.
    """

    _lock = threading.Lock()

    def __init__(self) -> None:
        self.asks = self.last_ask = self.spent = 0
        self.editions: tuple[weakref.ref[Kind], ...] = ()

    def borrow(self, resources: Any) -> tuple[Kind | None, Kind | None]:
        """The newest table that is built, and one that is being built."""
        built = unbuilt = None
        for edition in reversed(self.editions):
            table = edition()
            is_ready = table is not None and table.ready  # read first: another thread may be failing to build it
            if table is None or table.failed or built is not None:
                self._drop(edition, resources)
            elif resources.table(edition, lambda: table, resources.world.lineage) is not None:  # noqa: B023
                built, unbuilt = (table, unbuilt) if is_ready else (None, table)
        return built, unbuilt

    def is_due_after(self, spent: int, for_the_first: float, for_another: float) -> bool:
        """Notes a search's work. True if searches have now spent enough, since the last order, for a new edition."""
        self.spent += spent
        return self.spent >= (for_another if self.editions else for_the_first)

    def order(self, resources: Any, version: int, make: Callable[[], Kind]) -> Kind | None:
        """Makes an edition for idle time to build, unless there is one on its way or one for this version."""
        with self._lock:
            self.spent, last = 0, self.editions[-1]() if self.editions else None
            if last is not None and (not last.ready or last.source.version >= version):
                return None
            table = make()
            if resources.table(edition := weakref.ref(table), lambda: table, resources.world.lineage) is None:
                return None
            self.editions += (edition,)
            return table

    def forget(self, resources: Any) -> None:
        for edition in self.editions:
            self._drop(edition, resources)

    def _drop(self, edition: "weakref.ref[Kind]", resources: Any) -> None:
        with self._lock:
            self.editions = tuple(other for other in self.editions if other is not edition)
        resources.give_up(edition, resources.world.lineage)
