"""Serves the connections that have bytes to read, all in one turn of the loop and with no task for each.

Waking a connection's task costs several times as much as obeying a short message, and trio lets go of the GIL for each.
"""

import selectors
from collections.abc import Callable

import trio

from anyplan.service.scheduling.workers import Workers

_PAUSE = 0.0005  # seconds. trio's timers make it about a millisecond
_UNBEGUN_FOR_A_PAUSE = 3  # searches. With so many waiting for the workers, reading one more at once would gain nothing


class Poller:
    def __init__(self, workers: Workers) -> None:
        self._workers, self._selector = workers, selectors.DefaultSelector()

    async def serve_while(self, descriptor: int, serve: Callable[[], bool]) -> None:
        """Calls `serve` whenever the socket can be read, until it returns False. Raises whatever it raises."""
        done, errors = trio.Event(), list[Exception]()
        self._selector.register(descriptor, selectors.EVENT_READ, (serve, done, errors))
        try:
            await done.wait()
        finally:
            if not done.is_set():
                self._selector.unregister(descriptor)
        if errors:
            raise errors.pop()

    def close(self) -> None:
        self._selector.close()

    async def run(self) -> None:
        while True:
            if self._workers.unbegun >= _UNBEGUN_FOR_A_PAUSE:
                await trio.sleep(_PAUSE)
            else:
                await trio.lowlevel.wait_readable(self._selector.fileno())
            for key, _ in self._selector.select(0):
                serve, done, errors = key.data
                try:
                    if serve():
                        continue
                except Exception as error:
                    errors.append(error)
                self._selector.unregister(key.fd)
                done.set()
            self._workers.make_room()
