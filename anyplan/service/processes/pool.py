"""The processes for searches in users' domains, with some spares that are forked ahead of need.

A process serves one search and is then killed, so no search can see what another has left behind.
"""

import threading
from collections import deque
from contextlib import suppress

from anyplan.service.processes.forker import Fork, Forker
from anyplan.service.processes.places import Places
from anyplan.worlds.budget import Budget, Charge
from anyplan_protocol import PlannerError

BYTES_OF_A_FORK = 5 << 19  # the pages that it copies: Private_Dirty of a spare is 2.3 MiB
_SHARE_FOR_SPARES = 1 / 16  # of the budget. They save only milliseconds, so they must not crowd out searches


class Pool:
    """Safe on any thread, but for `places`. No method waits for a process."""

    def __init__(self, forker: Forker, budget: Budget, limit: int, spares: int) -> None:
        self.places = Places(limit)
        self._forker, self._budget = forker, budget
        self._most_spares = min(spares, int(_SHARE_FOR_SPARES * budget.size / BYTES_OF_A_FORK))
        self._spares: deque[tuple[Fork, Charge]] = deque()
        self._in_use = 0
        self._lock = threading.Lock()
        self.refill()

    def take(self, may_be_a_spare: bool) -> Fork:
        """Give it to `end`. Raises OSError as `Forker.fork` does. From now on the search counts its memory."""
        with self._lock:
            if self._spares and may_be_a_spare:
                fork, charge = self._spares.popleft()  # the oldest is the likeliest to be ready
                charge.release()
            else:
                fork = self._forker.fork(may_restart=True)
            self._in_use += 1
        return fork

    def end(self, fork: Fork) -> None:
        fork.kill()
        with self._lock:
            self._in_use -= 1

    @property
    def most_spare_bytes(self) -> int:
        return self._most_spares * BYTES_OF_A_FORK

    def refill(self) -> None:
        """A spare that cannot be had now is left for the next call."""
        with self._lock, suppress(OSError, PlannerError):
            wanted = min(self._most_spares, self.places.limit - self._in_use)
            while len(self._spares) < wanted and self._budget.spare >= BYTES_OF_A_FORK:
                charge = self._budget.charge(BYTES_OF_A_FORK, "a spare process")
                self._spares.append((self._forker.fork(may_restart=False), charge))

    def close(self) -> None:
        with self._lock:
            self._most_spares = 0
            while self._spares:
                self._spares.pop()[0].kill()
