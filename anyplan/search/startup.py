"""A search on its way from a problem: it is set up in short pieces, within its memory limit."""

import time
from collections.abc import Callable
from typing import TypeAlias

from anyplan.domains.domain import Domain
from anyplan.search.search import Search
from anyplan_protocol._steps import Steps

# It is given a function to call with the domain, before it loads that domain.
Loader: TypeAlias = Callable[[Callable[[Domain], None]], Steps[Domain]]
_ONE_ALLOCATION = 1 << 20  # by which a search may pass its limit


class Startup:
    def __init__(self, load: Loader, start_on: Callable[[Domain], Search], max_bytes: int) -> None:
        self.search: Search | None = None
        self._steps: Steps[Domain] | None = load(self._watch)
        self._domain: Domain | None = None
        self._start_on, self._max_bytes = start_on, max_bytes

    @property
    def bytes_held(self) -> int:
        holder = self.search or self._domain
        return 0 if holder is None else holder.bytes_held

    def go_on(self, end: float) -> Search | None:
        """Works until `end` on the performance counter, and gives the search once it is ready.

        A large block is not resident until it is written, so looking at the size after each piece is soon enough.
        """
        if self.search is not None:
            return self.search
        if self._steps is None:
            raise MemoryError  # it ran out the last time
        steps, self._steps = self._steps, None
        try:
            while self._steps is None:
                next(steps)
                self._check_size()
                if time.perf_counter() >= end:
                    self._steps = steps
        except StopIteration as done:
            self._check_size()
            self.search = self._start_on(done.value)
            self.search.max_bytes = self._max_bytes
        return self.search

    def release(self, seconds: float) -> bool:
        """Frees for about that long. True once all is freed."""
        self._steps = None
        holder = self.search or self._domain
        return holder is None or holder.release(seconds)

    def _check_size(self) -> None:
        if self.bytes_held > self._max_bytes + _ONE_ALLOCATION:
            raise MemoryError

    def _watch(self, domain: Domain) -> None:
        self._domain = domain
