"""A heuristic's table, which any search or idle worker may build a piece of."""

from __future__ import annotations

import cython

from anyplan.kernel.memory import Memory

if not cython.compiled:
    from anyplan.kernel.clock import now


class Table:
    """A subclass allocates in `begin`, and works in `build_piece`. What it has finished never changes."""

    def __init__(self, size: int) -> None:
        """`size` is the most bytes that it will hold, while it is built."""
        self.size = size
        self.memory = Memory()
        self.ready = self.busy = self.begun = False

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
                self.finish()
                self.ready = True
        except MemoryError:
            self.ready = True  # with what it has
        finally:
            self.busy = False

    def begin(self) -> None:
        pass

    def build_piece(self) -> bool:
        """True when there is no more to do."""
        return True

    def finish(self) -> None:
        """Frees what only the building needed."""
