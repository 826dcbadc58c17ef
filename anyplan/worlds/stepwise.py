"""A table that Python code makes in steps. If the search that began it runs out of time, the work is not lost."""

import time
from collections.abc import Callable
from typing import Any, TypeAlias

from anyplan.worlds.table import Table
from anyplan_protocol._steps import Steps

# It is given a function to call with a number of bytes before it allocates them, or with a negative one afterwards.
Maker: TypeAlias = Callable[[Callable[[int], None]], Steps[Any]]
_PAUSE = 0.0002


class Stepwise(Table):
    def __init__(self, make: Maker) -> None:
        Table.__init__(self, 0)
        self.result: Any = None
        self._steps: Steps[Any] | None = make(self._reserve)
        self._error: Exception | None = None

    def build(self, seconds: float) -> None:
        if self._steps is None or self.busy:
            return
        self.busy = True  # with no call since the check, so no other thread has run in between
        end = time.perf_counter() + seconds
        try:
            next(self._steps)
            while time.perf_counter() < end:
                next(self._steps)
        except StopIteration as done:
            self.result, self._steps, self.ready = done.value, None, True
        except Exception as error:
            self._error, self._steps, self.ready, self.failed = error.with_traceback(None), None, True, True
        finally:
            self.busy = False
            if (count := self.on_built) is not None:
                count()

    def wait(self, reserve: Callable[[int], None]) -> Steps[Any]:
        """Helps to build it, and gives its result or raises its error. Meanwhile its size is passed to `reserve`."""
        reserved = 0
        while not self.ready:
            self.build(0)
            size = self.size  # read once, because another thread may be building
            reserve(size - reserved)
            reserved = size
            yield
            if self.busy:
                time.sleep(_PAUSE)  # another thread is at it, and needs the GIL
        reserve(-reserved)
        if self._error is not None:
            raise self._error
        return self.result

    def _reserve(self, size: int) -> None:
        self.size += size
