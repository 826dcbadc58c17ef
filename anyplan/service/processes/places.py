"""The limit on searches that have a process, and the searches that wait for their turn. It is only for the loop."""

from collections.abc import Callable, Hashable


class Places:
    """A place that comes free goes to each connection in turn, and there to the search that has waited longest."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self._holders: set[Hashable] = set()
        self._lines: dict[Hashable, dict[Hashable, Callable[[], None]]] = {}  # by connection, with the next first
        self._connection_of: dict[Hashable, Hashable] = {}  # for each search that waits

    def take(self, search: Hashable) -> bool:
        """Whether the search has a place. None is ever free while others wait."""
        if len(self._holders) < self.limit:
            self._holders.add(search)
        return search in self._holders

    def wait(self, search: Hashable, connection: Hashable, on_turn: Callable[[], None]) -> None:
        self._lines.setdefault(connection, {})[search] = on_turn
        self._connection_of[search] = connection

    def stop_waiting(self, search: Hashable) -> None:
        if (connection := self._connection_of.pop(search, None)) is not None:
            del self._lines[connection][search]
            if not self._lines[connection]:
                del self._lines[connection]

    def leave(self, search: Hashable) -> None:
        self.stop_waiting(search)
        self._holders.discard(search)
        if self._lines and len(self._holders) < self.limit:
            connection = next(iter(self._lines))
            line = self._lines[connection] = self._lines.pop(connection)  # it goes to the back
            successor, on_turn = next(iter(line.items()))
            self.stop_waiting(successor)
            self._holders.add(successor)
            on_turn()
