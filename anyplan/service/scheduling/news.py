"""Calls that workers leave for the loop. It makes them a few at a time, so that deadlines are still kept."""

import time
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager

import trio

_LONGEST_TURN = 0.0005


class News:
    def __init__(self, turn: AbstractContextManager[None]) -> None:
        """Each turn of calls is inside a `with turn` block."""
        self._turn = turn
        self._calls: deque[Callable[[], object]] = deque()
        self._is_announced = False
        self._token = trio.lowlevel.current_trio_token()

    def post(self, call: Callable[[], object]) -> None:
        """Safe on any thread."""
        self._calls.append(call)
        self._announce()

    def _announce(self) -> None:
        if not self._is_announced:
            self._is_announced = True
            self._token.run_sync_soon(self._deliver)

    def _deliver(self) -> None:
        self._is_announced, end = False, time.perf_counter() + _LONGEST_TURN
        with self._turn:
            while self._calls:
                self._calls.popleft()()
                if self._calls and time.perf_counter() >= end:
                    self._announce()
                    return
