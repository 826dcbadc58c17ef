"""Lets the replies of one turn of the loop share a write, which costs more than making a reply does."""

from collections.abc import Callable


class Mailroom:
    """Inside a `with` block, one connection at a time may gather its replies. The block must not wait for anything."""

    def __init__(self) -> None:
        self.depth = 0
        self._send: Callable[[], None] | None = None

    def __enter__(self) -> None:
        self.depth += 1

    def __exit__(self, *exception: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.gather_for(None)

    def gather_for(self, send: Callable[[], None] | None) -> None:
        """`send` is called when the block ends, or when another connection begins to gather."""
        before, self._send = self._send, send
        if before is not None:
            before()
