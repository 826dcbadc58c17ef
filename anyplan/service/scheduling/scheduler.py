"""Whose slice is next. Pure policy: no clock, no threads, no I/O.

- Connections get equal time. Within one, searches share by priority. At both levels, the one
  that has used least goes next.
- A new search gets its first slice, and a few more if it has no plan yet, ahead of all old ones, unless its
  connection is already well ahead of its share: submitting again and again gains nothing.
- Time spent idle is not saved up.
"""

import heapq
import itertools
from collections import deque
from typing import Generic, TypeVar

Work = TypeVar("Work")

SLICE = 0.001
CROWDED_FIRST_SLICE = 0.0005  # so that a burst of new searches all start soon. Most first plans on a map take less
MOST_AHEAD = 0.020
MOST_BEHIND = 0.005
_NOT_QUEUED = -1
_STALE_ENTRIES_ALLOWED = 32


class ConnectionShare(Generic[Work]):
    """One connection's claim on the processors."""

    def __init__(self) -> None:
        self.used = 0.0
        self.level = 0.0  # the use of the search that went last, which is where a new one starts
        self.waiting = 0
        # An entry counts only while its number is the search's `entry`. Others are skipped when they come up.
        self.fresh: deque[tuple[float, int, SearchShare[Work]]] = deque()
        self.seasoned: list[tuple[float, int, SearchShare[Work]]] = []
        self.in_line = self.in_express = self.is_held_back = False


class SearchShare(Generic[Work]):
    """One search's claim on its connection's share."""

    def __init__(self, work: Work, connection: ConnectionShare[Work], priority: float = 1) -> None:
        self.work, self.connection, self.priority = work, connection, max(priority, 1e-9)
        self.used = 0.0
        self.seconds = 0.0  # the length of the slice that it was last given
        self.is_fresh = self.is_scheduled = self.is_running = False
        self.entry = _NOT_QUEUED


class Scheduler(Generic[Work]):
    def __init__(self) -> None:
        self._line: list[tuple[float, int, ConnectionShare[Work]]] = []
        self._express: deque[ConnectionShare[Work]] = deque()
        self._level = 0.0
        self._order = itertools.count()

    def add(self, search: SearchShare[Work]) -> None:
        if not search.is_scheduled:
            search.is_scheduled = search.is_fresh = True
            if not search.is_running:
                self._enqueue(search)

    def remove(self, search: SearchShare[Work]) -> None:
        connection, search.is_scheduled = search.connection, False
        if search.entry != _NOT_QUEUED:
            connection.waiting, search.entry = connection.waiting - 1, _NOT_QUEUED
            stale = len(connection.fresh) + len(connection.seasoned) - connection.waiting
            if stale > connection.waiting + _STALE_ENTRIES_ALLOWED or not connection.waiting:
                self._drop_stale(connection)

    def hold_back(self, connection: ConnectionShare[Work], is_held_back: bool) -> None:
        """A connection that is held back gets no slices."""
        connection.is_held_back = is_held_back
        self._line_up(connection)

    def take(self) -> SearchShare[Work] | None:
        """The next search, to be run for its `seconds` and then given back."""
        connection = self._next_express() or self._next_in_line()
        if connection is None:
            return None
        search = self._next_search(connection)
        search.seconds = CROWDED_FIRST_SLICE if search.is_fresh and (self._express or connection.fresh) else SLICE
        search.is_running, search.is_fresh, search.entry = True, False, _NOT_QUEUED
        connection.waiting -= 1
        connection.used += search.seconds  # in advance, so that another worker does not favour it meanwhile
        self._line_up(connection)
        return search

    def give_back(self, search: SearchShare[Work], seconds: float, wants_more: bool, is_urgent: bool = False) -> None:
        """One that `is_urgent` counts as new again."""
        search.is_fresh |= is_urgent
        search.connection.used += seconds - search.seconds
        search.used += seconds / search.priority
        search.is_running = False
        search.is_scheduled = search.is_scheduled and wants_more
        if search.is_scheduled:
            self._enqueue(search)

    def _enqueue(self, search: SearchShare[Work]) -> None:
        connection, search.entry = search.connection, next(self._order)
        search.used = max(search.used, connection.level - MOST_BEHIND / search.priority * (not search.is_fresh))
        if search.is_fresh:
            connection.fresh.append((search.used, search.entry, search))
        else:
            heapq.heappush(connection.seasoned, (search.used, search.entry, search))
        connection.waiting += 1
        self._line_up(connection)

    def _line_up(self, connection: ConnectionShare[Work]) -> None:
        connection.used = max(connection.used, self._level - MOST_BEHIND)
        if connection.is_held_back:
            return
        if connection.waiting and not connection.in_line:
            connection.in_line = True
            heapq.heappush(self._line, (connection.used, next(self._order), connection))
        if connection.fresh and not connection.in_express and connection.used <= self._level + MOST_AHEAD:
            connection.in_express = True
            self._express.append(connection)

    def _next_express(self) -> ConnectionShare[Work] | None:
        while self._express:
            connection = self._express.popleft()
            connection.in_express = False
            if connection.waiting and connection.fresh and not connection.is_held_back:
                return connection
        return None

    def _next_in_line(self) -> ConnectionShare[Work] | None:
        while self._line:
            used, _, connection = heapq.heappop(self._line)
            connection.in_line = False
            if connection.waiting and connection.used <= used + SLICE / 2 and not connection.is_held_back:
                self._level = max(self._level, used)
                return connection
            self._line_up(connection)  # it has used more since it lined up
        return None

    def _next_search(self, connection: ConnectionShare[Work]) -> SearchShare[Work]:
        while True:
            _, entry, search = connection.fresh.popleft() if connection.fresh else heapq.heappop(connection.seasoned)
            if entry == search.entry:
                if not search.is_fresh:
                    connection.level = max(connection.level, search.used)
                return search

    def _drop_stale(self, connection: ConnectionShare[Work]) -> None:
        connection.fresh = deque(each for each in connection.fresh if each[1] == each[2].entry)
        connection.seasoned = [each for each in connection.seasoned if each[1] == each[2].entry]
        heapq.heapify(connection.seasoned)
