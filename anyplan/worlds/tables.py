"""The cache of the tables that searches share, and the life cycle of a table.

1. **Asked for.** A search borrows a table by its key through its `Resources`, and the first to ask makes it, unbuilt.
   The loan lasts until the search is released. A table that only pays over many searches is ordered by a `Need`, once
   searches have spent enough without it.
2. **Built.** Idle workers build it in pieces, the smallest first. Meanwhile a search either goes on without it, and may
   name it as its `pending_table`, or helps to build it in `Resources.built_table`. That also makes a private table if
   the cache has no room.
3. **Patched.** What a table has finished never changes. If its source is one version of a world, the next version gets
   a table of its own. If its source is the `Lineage`, it stays true on later versions by allowing for what changed.
   That makes it a poorer guide, so its `Need` orders a new edition by the same rule as the first.
4. **Dropped.** A table goes when its source does, when it fails to build, or when a newer edition replaces it.
   Otherwise it is idle while nobody borrows it. When room is short, the least recently used idle table goes first.

Tables live only in memory, because the largest takes about a second to build.
"""

import heapq
import itertools
import math
import threading
import weakref
from collections import deque
from collections.abc import Callable, Hashable
from typing import Any

from anyplan.worlds.table import Table

MOST_BYTES = 512 << 20
_MOST_TABLES = 1024


class _Entry:
    def __init__(self, key: Hashable, table: Table, siblings: set[Hashable]) -> None:
        self.key, self.table = key, table
        self.siblings = siblings  # the keys of all the tables that are made from the same thing
        self.bytes_counted = self.loans = 0
        self.is_wanted, self.is_dropped = True, False


class Loan:
    """Keeps a table from being dropped, for as long as this object lives."""

    __slots__ = ("_entry", "_returned", "table")

    def __init__(self, entry: _Entry, returned: deque[_Entry]) -> None:
        self.table: Any = entry.table
        self._entry, self._returned = entry, returned

    def __del__(self) -> None:
        self._returned.append(self._entry)  # a finaliser may run at any moment, so it takes no lock


class Tables:
    """Safe on any thread."""

    def __init__(self, room: int) -> None:
        self.dispose: Callable[[object], None] = lambda garbage: None  # a server frees large things off its loop
        self.on_added: Callable[[], None] = lambda: None  # a server wakes a worker to build it
        self._room = min(room, MOST_BYTES)
        self._entries: dict[Hashable, _Entry] = {}
        self._idle: dict[_Entry, bool] = {}  # the least recently used first
        self._unfinished: list[tuple[int, int, weakref.ref[Table]]] = []  # a heap, by size
        self._keys_by_source: dict[weakref.ref[object], set[Hashable]] = {}
        self._returned: deque[_Entry] = deque()
        self._sources_gone: deque[weakref.ref[object]] = deque()
        self._bytes = self._idle_bytes = 0
        self._order = itertools.count()
        self._lock = threading.RLock()

    @property
    def bytes_held(self) -> int:
        self._catch_up()
        return self._bytes

    @property
    def idle_bytes(self) -> int:
        self._catch_up()
        return self._idle_bytes

    def borrow(
        self,
        key: Hashable,
        make: Callable[[], Table],
        source: object = None,
        largest: Callable[[bool], float] = lambda is_needed: math.inf,
        is_needed: bool = False,
    ) -> Loan | None:
        """The table, which may not be built yet, or None if there is no room for it.

        The table goes when its `source` does. A new one is made only if its size is at most `largest`. One that
        `is_needed` may pass the room for tables, because otherwise every search would make its own copy.
        """
        key = key, None if source is None else weakref.ref(source)
        with self._lock:
            self._note_returns()
            if (entry := self._entries.get(key)) is None:
                table = make()
                if table.size > largest(is_needed) or not (self._make_room(table.size) or is_needed):
                    return None
                entry = self._add(key, table, source)
            if self._idle.pop(entry, False):
                self._idle_bytes -= entry.bytes_counted
            entry.loans += 1
            return Loan(entry, self._returned)

    def give_up(self, key: Hashable, source: object) -> None:
        """Drops a table now if it is idle, and otherwise when it is given back."""
        self._catch_up()
        with self._lock:
            if (entry := self._entries.get((key, weakref.ref(source)))) is not None:
                entry.is_wanted = False
                if entry.loans == 0:
                    self._drop(entry)

    def unfinished(self) -> Table | None:
        """The smallest table that waits for someone to build it."""
        with self._lock:
            being_built, found = [], None
            while self._unfinished and found is None:
                item = heapq.heappop(self._unfinished)
                if (table := item[2]()) is not None and not table.ready and table.on_built is not None:
                    being_built.append(item)
                    found = None if table.busy else table
            for item in being_built:
                heapq.heappush(self._unfinished, item)
            return found

    def drop_an_idle_one(self) -> bool:
        """False if none is idle."""
        self._catch_up()
        with self._lock:
            if not self._idle:
                return False
            self._drop(next(iter(self._idle)))
            return True

    def _add(self, key: Hashable, table: Table, source: object) -> _Entry:
        siblings: set[Hashable] = set()
        if source is not None:
            siblings = self._keys_by_source.setdefault(weakref.ref(source, self._sources_gone.append), siblings)
        siblings.add(key)
        entry = self._entries[key] = _Entry(key, table, siblings)
        table.on_built = lambda: self._count(entry)
        self._count(entry)
        if len(self._unfinished) > 2 * _MOST_TABLES:  # in a process that never asks for them
            self._unfinished = sorted(item for item in self._unfinished if (old := item[2]()) and not old.ready)
        heapq.heappush(self._unfinished, (table.size, next(self._order), weakref.ref(table)))
        self.on_added()
        return entry

    def _count(self, entry: _Entry) -> None:
        with self._lock:
            if entry.is_dropped:
                return
            growth = max(entry.table.size, entry.table.memory.held) - entry.bytes_counted
            entry.bytes_counted += growth
            self._bytes += growth
            self._idle_bytes += growth if entry in self._idle else 0
            if entry.table.failed:  # the next search may have better luck
                self._drop(entry)

    def _make_room(self, size: int) -> bool:
        if self._bytes - self._idle_bytes + size > self._room:
            return False
        while self._bytes + size > self._room or len(self._entries) >= _MOST_TABLES:
            if not self.drop_an_idle_one():
                return False
        return True

    def _drop(self, entry: _Entry) -> None:
        del self._entries[entry.key]
        entry.is_dropped = True
        entry.siblings.discard(entry.key)
        self._bytes -= entry.bytes_counted
        if self._idle.pop(entry, False):
            self._idle_bytes -= entry.bytes_counted
        entry.table.on_built = None
        self.dispose(entry.table)

    def _catch_up(self) -> None:
        if self._returned or self._sources_gone:
            with self._lock:
                self._note_returns()

    def _note_returns(self) -> None:
        while self._returned:
            entry = self._returned.popleft()
            entry.loans -= 1
            if entry.loans == 0 and not entry.is_dropped:
                self._idle[entry] = True
                self._idle_bytes += entry.bytes_counted
                if not entry.is_wanted:
                    self._drop(entry)
            del entry  # dropping its table may end the source of others
        while self._sources_gone:
            for key in list(self._keys_by_source.pop(self._sources_gone.popleft(), ())):
                self._drop(self._entries[key])
