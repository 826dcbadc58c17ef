"""A planner inside the program, with the methods of the blocking client."""

import socket
import threading
from concurrent.futures import Future
from typing import Any

from anyplan_protocol import BlockingPlanner
from anyplan_protocol._clients.blocking import greet
from anyplan_protocol._clients.pump import Pump


class LocalPlanner(BlockingPlanner):
    """A planner inside this process, which keeps maps and runs searches on threads of its own.

    It has every method of the blocking client, with the same meaning. So a program moves to a server by
    changing `anyplan.LocalPlanner()` to `anyplan_protocol.connect_blocking(address)`. Use it in a `with`
    block, or `close` it. It opens no port, and it is for one thread at a time.

    `workers` is the number of threads that search, by default one for each core. `memory_mb` is the budget for
    all its maps and searches, by default half of the machine's memory. For example:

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
        """Ends its searches, and frees them and its maps."""
        super().close()
        self._thread.join()
