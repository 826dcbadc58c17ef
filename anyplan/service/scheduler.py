"""Whose slice is next. Pure policy: no clock, no threads, no I/O.

- Connections get equal time. Within one, searches share by priority. At both levels, the one
  that has used least goes next.
- A new search gets its first slice ahead of all old ones, unless its connection is already well
  ahead of its share: submitting again and again gains nothing.
- Time spent idle is not saved up.
"""

import heapq
import itertools
from collections import deque
from typing import Generic, TypeVar

Work = TypeVar("Work")

SLICE = 0.001
CROWDED_FIRST_SLICE = 0.00025  # so that a burst of new searches all start soon
MOST_AHEAD = 0.020
MOST_BEHIND = 0.005


class Share(Generic[Work]):
    """One connection's claim on the processors."""

    def __init__(self) -> None:
        self.used = 0.0
        self.pace = 0.0  # the use of the seat that went last, where a new seat starts
        self.waiting = 0
        self.fresh: deque[Seat[Work]] = deque()
        self.seasoned: list[tuple[float, int, Seat[Work]]] = []
        self.in_line = self.in_express = False


class Seat(Generic[Work]):
    """One search's claim on its connection's share."""

    def __init__(self, work: Work, share: Share[Work], priority: float = 1) -> None:
        self.work, self.share, self.priority = work, share, max(priority, 1e-9)
        self.used = 0.0
        self.seconds = 0.0  # the length of the slice that it was last given
        self.is_fresh = self.wanted = self.running = False
        self.queued = False  # it has an entry in its share, which stays for a while after it is removed


class Scheduler(Generic[Work]):
    def __init__(self) -> None:
        self._line: list[tuple[float, int, Share[Work]]] = []
        self._express: deque[Share[Work]] = deque()
        self._pace = 0.0
        self._order = itertools.count()

    def add(self, seat: Seat[Work]) -> None:
        if not seat.wanted:
            seat.wanted = seat.is_fresh = True
            if not seat.running:
                self._enqueue(seat)

    def remove(self, seat: Seat[Work]) -> None:
        share = seat.share
        if seat.wanted and not seat.running:
            share.waiting -= 1
        seat.wanted = False
        if len(share.fresh) + len(share.seasoned) > 2 * share.waiting:
            self._drop_removed(share)

    def take(self) -> Seat[Work] | None:
        """The next seat, to be run for its `seconds` and then given back."""
        share = self._next_express() or self._next_in_line()
        if share is None:
            return None
        seat = self._next_seat(share)
        seat.seconds = CROWDED_FIRST_SLICE if seat.is_fresh and (self._express or share.fresh) else SLICE
        seat.running, seat.is_fresh = True, False
        share.waiting -= 1
        share.used += seat.seconds  # in advance, so that another worker does not favour it meanwhile
        self._line_up(share)
        return seat

    def give_back(self, seat: Seat[Work], seconds: float, wants_more: bool) -> None:
        seat.share.used += seconds - seat.seconds
        seat.used += seconds / seat.priority
        seat.running = False
        seat.wanted = seat.wanted and wants_more
        if seat.wanted:
            self._enqueue(seat)

    def _enqueue(self, seat: Seat[Work]) -> None:
        share = seat.share
        if seat.queued:
            seat.wanted = False
            self._drop_removed(share)
            seat.wanted = True
        seat.queued = True
        seat.used = max(seat.used, share.pace - MOST_BEHIND / seat.priority * (not seat.is_fresh))
        if seat.is_fresh:
            share.fresh.append(seat)
        else:
            heapq.heappush(share.seasoned, (seat.used, next(self._order), seat))
        share.waiting += 1
        self._line_up(share)

    def _line_up(self, share: Share[Work]) -> None:
        share.used = max(share.used, self._pace - MOST_BEHIND)
        if share.waiting and not share.in_line:
            share.in_line = True
            heapq.heappush(self._line, (share.used, next(self._order), share))
        if share.fresh and not share.in_express and share.used <= self._pace + MOST_AHEAD:
            share.in_express = True
            self._express.append(share)

    def _next_express(self) -> Share[Work] | None:
        while self._express:
            share = self._express.popleft()
            share.in_express = False
            if share.waiting and share.fresh:
                return share
        return None

    def _next_in_line(self) -> Share[Work] | None:
        while self._line:
            used, _, share = heapq.heappop(self._line)
            share.in_line = False
            if share.waiting and share.used <= used + SLICE / 2:
                self._pace = max(self._pace, used)
                return share
            self._line_up(share)  # it has used more since it lined up
        return None

    def _next_seat(self, share: Share[Work]) -> Seat[Work]:
        while True:
            seat = share.fresh.popleft() if share.fresh else heapq.heappop(share.seasoned)[2]
            seat.queued = False
            if seat.wanted:
                if not seat.is_fresh:
                    share.pace = max(share.pace, seat.used)
                return seat

    def _drop_removed(self, share: Share[Work]) -> None:
        for seat in itertools.chain(share.fresh, (entry[2] for entry in share.seasoned)):
            seat.queued = seat.wanted
        share.fresh = deque(seat for seat in share.fresh if seat.wanted)
        share.seasoned = sorted(entry for entry in share.seasoned if entry[2].wanted)
