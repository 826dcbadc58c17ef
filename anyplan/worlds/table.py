"""A heuristic's table, which any search or idle worker may build a piece of."""

from __future__ import annotations

import cython

from anyplan.kernel.memory import Memory

if not cython.compiled:
    from collections.abc import Callable

    from anyplan.kernel.clock import now


class Table:
    """A subclass allocates in `begin`, and works in `build_piece`. What it has finished never changes."""

    def __init__(self, size: int) -> None:
        """`size` is the most bytes that it will hold, while it is built."""
        self.size = size
        self.memory = Memory()
        self.ready = self.busy = self.begun = False
        self.failed = False  # memory ran out, so it is `ready` with only what it had finished
        self.on_built: Callable[[], None] | None = None

    def build(self, seconds: float) -> None:
        """Returns at once if another thread is building it."""
        if self.ready or self.busy:
            return
        self.busy = True
        end = now() + seconds
        try:
            if not self.begun:
                self.begin()
                self.begun = True
            with cython.nogil:
                done = self.build_piece()
                while not done and now() < end:
                    done = self.build_piece()
            if done:
                self.failed = self.memory.failed
                self.finish()
                self.ready = True
        except Exception as error:
            self.ready = self.failed = True  # nobody tries it again
            if not isinstance(error, MemoryError):
                raise
        finally:
            self.busy = False
            if self.ready and (on_built := self.on_built) is not None:
                on_built()

    def begin(self) -> None:
        pass

    def build_piece(self) -> bool:
        """True when there is no more to do."""
        return True

    def finish(self) -> None:
        """Frees what only the building needed."""
