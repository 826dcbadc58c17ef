"""One memory budget, for searches (running or kept), maps, and frames on their way in.

Maps and frames cannot shrink, so they are refused when they would leave searches too little.
Searches give way instead: the largest search of the connection that holds most.
"""

from collections.abc import Callable, Collection, Iterable
from typing import Protocol

from anyplan_protocol import PlannerError

_MOST_FOR_INPUT = 0.9


class Holder(Protocol):
    @property
    def bytes_held(self) -> int: ...

    def give_way(self) -> None:
        """Holds less from now on."""


class Budget:
    def __init__(
        self, size: int, search_bytes: Callable[[], int], holders: Callable[[], Iterable[Collection[Holder]]]
    ) -> None:
        """`holders` gives the searches, grouped by connection."""
        self.size = size
        self._search_bytes, self._holders = search_bytes, holders
        self._input_bytes = 0
        self._dropped: list[int] = []

    @property
    def held(self) -> int:
        return self._search_bytes() + self._input_bytes - sum(self._dropped)

    def is_short(self) -> bool:
        """Safe on any thread."""
        return self.held > self.size

    def hold_input(self, size: int, what: str) -> None:
        while self._dropped:
            self._input_bytes -= self._dropped.pop()
        if self._input_bytes + size > _MOST_FOR_INPUT * self.size:
            raise PlannerError("busy", f"no room for {what} within the limit memory_bytes of {self.size}")
        self._input_bytes += size
        self.enforce()

    def drop_input(self, size: int) -> None:
        """Safe on any thread, as a map is dropped by whichever search was the last to use it."""
        if size:
            self._dropped.append(size)

    def enforce(self) -> None:
        while self.is_short():
            searches = max(self._holders(), key=lambda group: sum(each.bytes_held for each in group), default=())
            largest = max(searches, key=lambda search: search.bytes_held, default=None)
            if largest is None or largest.bytes_held == 0:
                return
            largest.give_way()
