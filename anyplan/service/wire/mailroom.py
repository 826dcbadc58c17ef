"""Lets a connection's replies from one turn of the loop share a write, which costs more than making a reply does."""

from collections.abc import Callable


class Mailroom:
    """Inside a `with` block, connections may gather their replies. The block must not wait for anything."""

    def __init__(self) -> None:
        self.depth = 0
        self.at_the_end: list[Callable[[], None]] = []  # these are called when the outermost block ends

    def __enter__(self) -> None:
        self.depth += 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            while self.at_the_end:
                self.at_the_end.pop(0)()
