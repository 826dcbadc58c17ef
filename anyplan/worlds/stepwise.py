"""A table that Python code makes in steps. If the search that began it runs out of time, the work is not lost."""

import time
import weakref
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from anyplan.worlds.table import Table
from anyplan_protocol._steps import Steps

# It is given a function to call with a number of bytes before it allocates them. What it returns has a `size`.
Maker: TypeAlias = Callable[[Callable[[int], None]], Steps[Any]]


class Stepwise(Table):
    def __init__(self, make: Maker) -> None:
        Table.__init__(self, 0)
        self._result: Any = None
        # A proxy makes no cycle, so a table that is abandoned half made is freed at once.
        self._steps: Steps[Any] | None = make(partial(Stepwise._reserve, weakref.proxy(self)))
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
            self._result, self.size, self._steps, self.ready = done.value, done.value.size, None, True
        except Exception as error:
            self._error, self._steps, self.ready, self.failed = error.with_traceback(None), None, True, True
        finally:
            self.busy = False
            if (count := self.on_built) is not None:
                count()

    def result(self) -> Any:
        """What was made, once it is ready. Raises the error that making it raised, if any."""
        if self._error is not None:
            raise self._error
        return self._result

    def _reserve(self, size: int) -> None:
        self.size += size
