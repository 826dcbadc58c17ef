"""A planner inside the program, with the methods of the blocking client."""

import socket
import threading
from concurrent.futures import Future
from typing import Any

from anyplan_protocol import BlockingPlanner
from anyplan_protocol._clients.blocking import greet
from anyplan_protocol._clients.pump import Pump


class LocalPlanner(BlockingPlanner):
    """A planner inside this process, which keeps maps and models, and runs searches on threads of its own.

    It has every method of `BlockingPlanner`, with the same meaning. So a program can move to a server by
    changing `anyplan.LocalPlanner()` to `anyplan_protocol.connect_blocking(address)`. Use it in a `with`
    block, or `close` it. It opens no port. Only one thread may use it at a time.

    `workers` is the number of threads that search. By default there is one for each core. `memory_mb` is the most
    memory, in MiB, that all its maps, models and searches may hold together. By default that is half of the
    machine's memory. It raises InputError if either value is wrong. For example:

        with anyplan.LocalPlanner() as planner:
            planner.put_map("floor", {"rows": ["....", ".##.", "...."]})
            result = planner.solve({"domain": "grid", "map": "floor", "start": [0, 1], "goal": [3, 1]})
    """

    def __init__(self, *, workers: int | None = None, memory_mb: float | None = None) -> None:
        from anyplan.service.embedded import embedded_settings, serve_one  # it loads trio, which `solve` does without

        settings = embedded_settings(workers, memory_mb)
        ours, theirs = socket.socketpair()
        started: Future[Any] = Future()
        self._thread = threading.Thread(target=serve_one, args=(theirs, settings, started), name="anyplan", daemon=True)
        self._thread.start()
        started.result()
        pump = Pump("this process", ours)
        super().__init__(pump, greet(pump, None))

    def close(self) -> None:
        """Ends its searches, frees their memory and what it keeps, and waits for its threads to stop."""
        super().close()
        self._thread.join()
