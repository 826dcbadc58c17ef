"""What this process may use of its machine."""

import os
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

MEGABYTE = 1 << 20
# The most that a limit on memory can usefully be. A 32-bit process has 3 GiB of addresses, whatever the machine has,
# and Python, the threads' stacks and the gaps between blocks need some of them.
MOST_BYTES = 2 << 30 if sys.maxsize < 1 << 32 else 1 << 62


def cores(root: Path = Path("/")) -> int:
    """How many threads can be busy at once, given the processors and the tightest cgroup around this process.

    A quota is rounded down, because the system pauses every thread of a process that has used its quota up.
    """
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min([processors, *_cpu_quotas(root)]))


def limit_in_bytes(megabytes: float) -> int:
    return int(min(megabytes * MEGABYTE, MOST_BYTES))


@cache
def default_memory_budget(root: Path = Path("/")) -> int:
    """Half of what the machine, or the tightest cgroup around this process, allows."""
    allowed = min([os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *_memory_limits(root)])
    return min(allowed // 2, MOST_BYTES)


def resident_bytes() -> int:
    """Now, on Linux. Elsewhere, at the peak."""
    with suppress(OSError):
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def stolen_seconds() -> float:
    """The processor time that a hypervisor has given to others since boot, where the system says."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")
    return 0.0


def allow_open_files(wanted: int) -> None:
    """Raises the soft limit, as far as the hard one lets it."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted if hard < 0 else min(wanted, hard), hard))


def _memory_limits(root: Path) -> Iterator[int]:
    for folder, version in _cgroups(root, "memory"):
        with suppress(OSError, ValueError):  # "max" means no limit
            yield int((folder / ("memory.max" if version == 2 else "memory.limit_in_bytes")).read_text())


def _cpu_quotas(root: Path) -> Iterator[int]:
    """In whole cores."""
    for folder, version in _cgroups(root, "cpu"):
        names = ["cpu.max"] if version == 2 else ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        with suppress(OSError, ValueError):  # "max" means no limit, and so does -1
            quota, period = (int(word) for name in names for word in (folder / name).read_text().split())
            if quota > 0 and period > 0:
                yield quota // period


def _cgroups(root: Path, controller: str) -> Iterator[tuple[Path, int]]:
    """The folder and the version of each cgroup around this process that may have the controller."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers and controller not in controllers.split(","):
                continue
            # Version 1 mounts "cpu,cpuacct" under that name, or as "cpu", or both.
            for mount in {controllers, controller} if controllers else {""}:
                for level in (Path(group), *Path(group).parents):
                    yield root / "sys/fs/cgroup" / mount / level.relative_to("/"), 1 if controllers else 2
