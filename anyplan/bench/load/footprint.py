"""The memory of a server and of the processes below it, as Linux accounts for it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_BETWEEN_LOOKS = 0.002  # a child's peak goes with it, so what it gains in its last 2 ms can be missed


def status_mb(pid: int, field: str) -> float:
    """`VmRSS` is the resident size now, `VmHWM` its peak, and `VmSize` the address space."""
    for line in Path(f"/proc/{pid}/status").read_text().splitlines():
        if line.startswith(f"{field}:"):
            return int(line.split()[1]) / 1024
    raise ProcessLookupError(f"the process {pid} has ended")


def thread_count(pid: int) -> int:
    return len(list(Path(f"/proc/{pid}/task").iterdir()))


def children_of(pid: int) -> list[int]:
    return [int(child) for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()]


class Footprint:
    """Make it while the server is idle."""

    def __init__(self, pid: int) -> None:
        self._pid, self.idle_mb = pid, status_mb(pid, "VmRSS")
        self.forks_mb: dict[int, float] = {}  # each one's peak, over the size of the process that it was forked from

    def peak_over_idle_mb(self) -> float:
        return status_mb(self._pid, "VmHWM") - self.idle_mb + sum(self.forks_mb.values())

    @contextmanager
    def watching_forks(self) -> Iterator[None]:
        """Counts too the processes that run users' domains. They are forks of a child of the server."""
        parents_mb = {parent: status_mb(parent, "VmRSS") for parent in children_of(self._pid)}
        stop = threading.Event()

        def watch() -> None:
            while not stop.wait(_BETWEEN_LOOKS):
                for parent, idle_mb in parents_mb.items():
                    with suppress(OSError):  # it ended meanwhile
                        for fork in children_of(parent):
                            self.forks_mb[fork] = max(0.0, status_mb(fork, "VmHWM") - idle_mb)

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            yield
        finally:
            stop.set()
            watcher.join()
