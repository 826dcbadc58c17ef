"""What the server counts for `stats`. Each count is kept as things happen, so that asking costs no loop."""

import time
from collections import Counter
from typing import Any

import trio

from anyplan.kernel.machine import resident_bytes

_LOAD_WINDOW = 1.0


class Counts:
    def __init__(self) -> None:
        self.connections = self.searches = self.running = self.unsearched = 0
        self.results: Counter[str] = Counter()
        self.errors: Counter[str] = Counter()
        self._began = trio.current_time()
        self._load_marks = [(time.monotonic(), time.process_time())] * 2

    def figures(self, waiting: int) -> dict[str, Any]:
        return {
            "connections": self.connections,
            "running": self.running + waiting,
            "kept": self.searches - self.running,
            "resident_bytes": resident_bytes(),
            "uptime_s": round(trio.current_time() - self._began, 3),
            "cpu_s": round(time.process_time(), 3),
            "cpu_cores": round(self._cores_in_use(), 3),
            "results": dict(self.results),
            "unsearched": self.unsearched,
            "errors": dict(self.errors),
        }

    def _cores_in_use(self) -> float:
        """Since an earlier `stats`, at least a second ago, or else since the start."""
        now = time.monotonic(), time.process_time()
        if now[0] - self._load_marks[1][0] >= _LOAD_WINDOW:
            self._load_marks = [self._load_marks[1], now]
        then = self._load_marks[0]
        return (now[1] - then[1]) / max(now[0] - then[0], 1e-6)
