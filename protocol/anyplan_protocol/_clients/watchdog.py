"""Tells a frozen server from a slow one, with no I/O. protocol/js/watchdog.js follows the same rule.

A server is frozen if it owes a reply whose deadline has passed, and has since sent nothing at all for the grace.
"""

import math
from collections import deque
from dataclasses import dataclass
from time import monotonic
from typing import Any

_BYTES_FOR_A_GRACE = 4 << 20  # what the socket has taken may still be on its way, or being loaded
_SECOND_LOOK = 0.1  # seconds. It may be this program that stood still, with the reply waiting for it


@dataclass(slots=True)
class _Deadline:
    seconds: float
    end: int  # of the frame that gave it, in the stream of bytes to the server
    since: float  # when it was given, and later when the socket took the last of that frame


class Watchdog:
    def __init__(self, grace_ms: float | None) -> None:
        self._grace = math.inf if grace_ms is None else grace_ms / 1000
        self._queued = self._sent = 0
        self._last_sent = self._last_heard = self._next_look = monotonic()
        self._unanswered: dict[int, range] = {}
        self._deadlines: dict[int, _Deadline] = {}
        self._unsent: deque[_Deadline] = deque()
        self._is_suspicious = False

    def note_queued(self, id: int, size: int) -> None:
        self._unanswered.setdefault(id, range(self._queued, self._queued + size))
        self._queued += size

    def note_sent(self, size: int) -> None:
        self._sent += size
        self._last_sent = monotonic()
        while self._unsent and self._unsent[0].end <= self._sent:
            self._unsent.popleft().since = self._last_sent

    def note_heard(self) -> None:
        self._last_heard, self._is_suspicious = monotonic(), False

    def expect(self, id: int, deadline_ms: Any) -> None:
        """The deadline counts from when all that is queued has been sent. One that is no number is ignored."""
        try:
            seconds = float(deadline_ms) / 1000
        except (TypeError, ValueError):
            return
        earlier = self._deadlines.get(id)
        if not seconds >= 0 or (earlier and earlier.seconds == seconds == 0):  # "now", said again, is no later
            return
        self._deadlines[id] = deadline = _Deadline(seconds, self._queued, monotonic())
        if self._sent < deadline.end:
            self._unsent.append(deadline)

    def forget(self, id: int) -> None:
        self._unanswered.pop(id, None)
        self._deadlines.pop(id, None)

    def seconds_to_next_look(self) -> float:
        """It is at most the grace, so a new deadline need not wake whoever sleeps for so long."""
        return max(self._next_look - monotonic(), 0)

    def finds_it_frozen(self) -> bool:
        if (now := monotonic()) < self._next_look:
            return False
        due = min(map(self._due, self._deadlines.values()), default=math.inf)
        taken = sum(max(min(frame.stop, self._sent) - frame.start, 0) for frame in self._unanswered.values())
        left = max(due, self._last_heard) + self._grace * (1 + taken / _BYTES_FOR_A_GRACE) - now
        was_suspicious, self._is_suspicious = self._is_suspicious, left <= 0
        self._next_look = now + max(min(left, self._grace), _SECOND_LOOK)
        return was_suspicious and self._is_suspicious

    def _due(self, deadline: _Deadline) -> float:
        is_sent = deadline.end <= self._sent
        return (deadline.since if is_sent else max(deadline.since, self._last_sent)) + deadline.seconds
