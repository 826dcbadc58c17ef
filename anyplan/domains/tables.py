"""The tables that searches share, within a limit on their size. The least recently used go first.

They live only in memory: the largest takes about a second to build, and nothing waits for it.
"""

import threading
import weakref
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from anyplan.domains.table import Table
from anyplan_protocol.problems._map import Raster

Kind = TypeVar("Kind", bound=Table)
MOST_BYTES = 512 << 20
_MOST_TABLES = 1024


class Tables:
    """Safe on any thread."""

    def __init__(self, room: int) -> None:
        self._room = min(room, MOST_BYTES)
        self._kept: dict[Hashable, Any] = {}
        self._alive: weakref.WeakSet[Table] = weakref.WeakSet()  # with those that only running searches still have
        self._unfinished: list[weakref.ref[Table]] = []
        self._bytes: int | None = 0
        self._lock = threading.RLock()

    @property
    def bytes_held(self) -> int:
        if (held := self._bytes) is None:
            with self._lock:
                held = self._bytes = sum(table.size for table in self._alive)
        return held

    def get(self, key: Hashable, make: Callable[[], Kind]) -> Kind | None:
        """The table, maybe not yet built, or None if there is no room for it."""
        with self._lock:
            table: Kind | None = self._kept.pop(key, None)
            if table is None:
                table = make()
                if not self._make_room(table.size):
                    return None
                self._alive.add(table)
                self._unfinished.append(weakref.ref(table))
                weakref.finalize(table, self._recount)
                self._recount()
            self._kept[key] = table
            return table

    def get_for_map(self, raster: Raster, kind: Callable[..., Kind], *details: Hashable) -> Kind | None:
        """The same, for a table that goes when its map does. A map that is not kept has none."""
        if not raster.is_kept:
            return None
        key = id(raster), kind, details

        def make() -> Kind:
            table = kind(raster, *details)
            if table.size <= self._room:
                weakref.finalize(raster, self._kept.pop, key, None)
            return table

        return self.get(key, make)

    def unfinished(self) -> Table | None:
        """The smallest table that waits for someone to build it."""
        with self._lock:
            tables = [table for reference in self._unfinished if (table := reference()) and not table.ready]
            if len(tables) < len(self._unfinished):
                self._unfinished = list(map(weakref.ref, tables))
                self._recount()  # a finished table is smaller
            return min((table for table in tables if not table.busy), key=lambda table: table.size, default=None)

    def _make_room(self, size: int) -> bool:
        self.unfinished()
        while (
            size <= self._room
            and self._kept
            and (self.bytes_held + size > self._room or len(self._kept) >= _MOST_TABLES)
        ):
            self._kept.pop(next(iter(self._kept.copy())), None)
        return self.bytes_held + size <= self._room

    def _recount(self) -> None:
        self._bytes = None
