"""Long work as a generator that yields between short pieces, so that a server can interleave it."""

import mmap
from collections.abc import Generator
from typing import TypeAlias, TypeVar

T = TypeVar("T")
Steps: TypeAlias = Generator[None, None, T]


def finish(steps: Steps[T]) -> T:
    """Does all the steps now."""
    while True:
        try:
            next(steps)
        except StopIteration as done:
            return done.value  # type: ignore[no-any-return]


def blank_buffer(size: int) -> memoryview:
    """Room to fill piece by piece. A large bytearray would be zeroed in one long step; mapped pages are not."""
    try:
        return memoryview(bytearray(size) if size < 1 << 17 else mmap.mmap(-1, size, mmap.MAP_PRIVATE))
    except OSError as error:
        raise MemoryError(f"no room for {size} bytes") from error
