"""Whose slice is next. Pure policy: no clock, no threads, no I/O.

- Connections get equal time. Within one, searches share by priority. At both levels, the one
  that has used least goes next.
- A new search gets its first slice ahead of all old ones, unless its connection is already well ahead of its share:
  submitting again and again gains nothing. The more new searches wait, the shorter that slice is.
- Within a connection, a young search that has no plan yet goes ahead of those that are improving theirs.
- Time spent idle is not saved up.
"""

import heapq
import itertools
from collections import deque
from typing import Any

SLICE = 0.001
CROWDED_FIRST_SLICE = 0.0005  # most first plans on a map take less
ALL_FIRST_SLICES = 0.002  # the waiting ones share this, so that each begins soon
SHORTEST_SLICE = 0.0001  # in a shorter one, most of the time would go on beginning and ending it
_NEW, _URGENT, _SEASONED = range(3)
MOST_AHEAD = 0.020
MOST_BEHIND = 0.005
_NOT_QUEUED = -1
_STALE_ENTRIES_ALLOWED = 32


class ConnectionShare:
    """One connection's claim on the processors."""

    def __init__(self) -> None:
        self.used = 0.0
        self.level = 0.0  # the use of the search that went last, which is where a new one starts
        self.waiting = self.unbegun = 0  # the second counts those that wait for a first slice
        # An entry counts only while its number is the search's `entry`. Others are skipped when they come up.
        self.queue: list[tuple[int, float, int, SearchShare]] = []
        self.in_line = self.in_express = self.is_held_back = False


class SearchShare:
    """One search's claim on its connection's share."""

    def __init__(self, work: Any, connection: ConnectionShare, priority: float = 1) -> None:
        self.work, self.connection, self.priority = work, connection, max(priority, 1e-9)
        self.used = 0.0
        self.seconds = 0.0  # the length of the slice that it was last given
        self.is_scheduled = self.is_running = False
        self.rank = _NEW
        self.entry = _NOT_QUEUED


class Scheduler:
    def __init__(self) -> None:
        self._line: list[tuple[float, int, ConnectionShare]] = []
        self._express: deque[ConnectionShare] = deque()
        self._level, self.unbegun = 0.0, 0
        self._order = itertools.count()

    def add(self, search: SearchShare) -> None:
        if not search.is_scheduled:
            search.is_scheduled, search.rank = True, _NEW
            if not search.is_running:
                self._enqueue(search)

    def remove(self, search: SearchShare) -> None:
        connection, search.is_scheduled = search.connection, False
        if search.entry != _NOT_QUEUED:
            self._dequeue(search)
            if len(connection.queue) > 2 * connection.waiting + _STALE_ENTRIES_ALLOWED or not connection.waiting:
                connection.queue = [each for each in connection.queue if each[2] == each[3].entry]
                heapq.heapify(connection.queue)

    def hold_back(self, connection: ConnectionShare, is_held_back: bool) -> None:
        """A connection that is held back gets no slices."""
        connection.is_held_back = is_held_back
        self._line_up(connection)

    def take(self) -> SearchShare | None:
        """The next search, to be run for its `seconds` and then given back."""
        connection = self._next_express() or self._next_in_line()
        if connection is None:
            return None
        search = self._next_search(connection)
        self._dequeue(search)
        search.seconds = SLICE
        if search.rank == _NEW and self.unbegun:
            search.seconds = min(max(ALL_FIRST_SLICES / self.unbegun, SHORTEST_SLICE), CROWDED_FIRST_SLICE)
        search.is_running, search.rank = True, _SEASONED
        connection.used += search.seconds  # in advance, so that another worker does not favour it meanwhile
        self._line_up(connection)
        return search

    def give_back(self, search: SearchShare, seconds: float, wants_more: bool, is_urgent: bool = False) -> None:
        search.rank = min(search.rank, _URGENT if is_urgent else _SEASONED)
        search.connection.used += seconds - search.seconds
        search.used += seconds / search.priority
        search.is_running = False
        search.is_scheduled = search.is_scheduled and wants_more
        if search.is_scheduled:
            self._enqueue(search)

    def _enqueue(self, search: SearchShare) -> None:
        connection, search.entry = search.connection, next(self._order)
        is_seasoned, is_new = search.rank == _SEASONED, search.rank == _NEW
        search.used = max(search.used, connection.level - MOST_BEHIND / search.priority * is_seasoned)
        heapq.heappush(connection.queue, (search.rank, search.used * is_seasoned, search.entry, search))
        connection.waiting += 1
        connection.unbegun, self.unbegun = connection.unbegun + is_new, self.unbegun + is_new
        self._line_up(connection)

    def _dequeue(self, search: SearchShare) -> None:
        connection, search.entry, is_new = search.connection, _NOT_QUEUED, search.rank == _NEW
        connection.waiting -= 1
        connection.unbegun, self.unbegun = connection.unbegun - is_new, self.unbegun - is_new

    def _line_up(self, connection: ConnectionShare) -> None:
        connection.used = max(connection.used, self._level - MOST_BEHIND)
        if connection.is_held_back:
            return
        if connection.waiting and not connection.in_line:
            connection.in_line = True
            heapq.heappush(self._line, (connection.used, next(self._order), connection))
        if connection.unbegun and not connection.in_express and connection.used <= self._level + MOST_AHEAD:
            connection.in_express = True
            self._express.append(connection)

    def _next_express(self) -> ConnectionShare | None:
        while self._express:
            connection = self._express.popleft()
            connection.in_express = False
            if connection.unbegun and not connection.is_held_back:
                return connection
        return None

    def _next_in_line(self) -> ConnectionShare | None:
        while self._line:
            used, _, connection = heapq.heappop(self._line)
            connection.in_line = False
            if connection.waiting and connection.used <= used + SLICE / 2 and not connection.is_held_back:
                self._level = max(self._level, used)
                return connection
            self._line_up(connection)  # it has used more since it lined up
        return None

    def _next_search(self, connection: ConnectionShare) -> SearchShare:
        while True:
            rank, _, entry, search = heapq.heappop(connection.queue)
            if entry == search.entry:
                if rank == _SEASONED:
                    connection.level = max(connection.level, search.used)
                return search
