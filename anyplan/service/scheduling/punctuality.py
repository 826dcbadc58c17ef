"""How long before a deadline to answer, learned from how late the loop has been."""

import math
from collections import deque
from typing import Any

import trio

LEAST_MARGIN = 0.0012  # trio's timers fire up to a millisecond late
MOST_MARGIN = 0.009
_SAFETY = 1.25
_LARGEST_STEP = 0.0003
_HALF_LIFE = 1.0  # seconds, for the memory of a lag
_MARGIN_HOLDS_FOR = 0.001  # seconds, so that a burst works it out once
_SAMPLES = 2000
_TOGETHER = 0.001  # deadlines this close are due together
_WITHIN_THE_MARGIN = 16  # so many answers that are due together need no more time than the margin
_TIME_FOR_AN_ANSWER = 0.00008  # while the workers compete for the GIL


class Punctuality:
    def __init__(self) -> None:
        self._lag, self._lag_seen_at = 0.0, -math.inf
        self._margin, self._margin_at = LEAST_MARGIN, -math.inf
        self._group_deadline, self._group_size = -math.inf, 0
        self._lateness: deque[float] = deque(maxlen=_SAMPLES)
        self.note_lateness = self._lateness.append  # for an answer whose time says nothing of the loop's lag

    def margin(self, now: float) -> float:
        return min(max(_SAFETY * self._recent_lag(now), LEAST_MARGIN), MOST_MARGIN)

    def answer_time(self, arrived: float, deadline: float, now: float) -> float:
        """When to answer. A short deadline keeps at least half its time for the search."""
        if now - self._margin_at > _MARGIN_HOLDS_FOR:
            self._margin, self._margin_at = self.margin(now), now
        return deadline - min(self._margin, (deadline - arrived) / 2)

    def reserve_answer_time(self, arrived: float, deadline: float, now: float) -> float:
        """The same, but each of many answers that are due together is written a little before the last."""
        if abs(deadline - self._group_deadline) > _TOGETHER:
            self._group_deadline, self._group_size = deadline, 0
        self._group_size += 1
        sooner = _TIME_FOR_AN_ANSWER * max(0, self._group_size - _WITHIN_THE_MARGIN)
        return max(self.answer_time(arrived, deadline, now) - sooner, (arrived + deadline) / 2)

    def note_answer(self, planned: float, deadline: float, now: float) -> None:
        """Notes that a result due at `deadline`, and `planned` for earlier, has been written."""
        recent = self._recent_lag(now)
        # One late answer moves the margin a little. Lag that lasts, or holds up many, moves it all the way.
        self._lag = recent + min(max(0.0, min(now - planned, MOST_MARGIN) - recent) / 2, _LARGEST_STEP)
        self._lag_seen_at = now
        self.note_lateness(now - deadline)

    def figures(self) -> dict[str, Any]:
        """For `stats`."""
        return {"margin_ms": round(1000 * self.margin(trio.current_time()), 3), "lateness_ms": self.lateness_ms()}

    def lateness_ms(self) -> dict[str, float]:
        """Percentiles of how long after their deadlines the latest results were written. Negative is early."""
        ordered = sorted(self._lateness)
        ranks = {"p50": 0.5, "p90": 0.9, "p99": 0.99, "max": 1.0} if ordered else {}
        return {name: round(1000 * ordered[math.ceil(rank * len(ordered)) - 1], 3) for name, rank in ranks.items()}

    def _recent_lag(self, now: float) -> float:
        return self._lag * math.pow(0.5, (now - self._lag_seen_at) / _HALF_LIFE)
