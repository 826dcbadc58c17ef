"""A progress bar on a terminal, and now and then a line anywhere else."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from anyplan.bench.paper.durations import duration

Item = TypeVar("Item")
_SECONDS_BETWEEN_LINES = 10


def with_progress(items: Iterable[Item], done: int, total: int) -> Iterator[Item]:
    from rich import progress
    from rich.console import Console

    console, began, already = Console(stderr=True), time.monotonic(), done
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), "runs", progress.TimeElapsedColumn()
    said_at, is_log = began, not console.is_terminal
    bar = progress.Progress(*columns, "{task.description}", console=console, refresh_per_second=1, disable=is_log)
    with bar:
        task = bar.add_task("", completed=done, total=total)
        for item in items:
            yield item
            done, now = done + 1, time.monotonic()
            # From all the runs so far: suites differ too much to go by the last few.
            left = f"about {duration(round((now - began) / (done - already) * (total - done)))} left"
            bar.update(task, completed=done, description=left if done < total else "")
            if is_log and now > said_at + _SECONDS_BETWEEN_LINES:
                console.print(f"{done:,} of {total:,} runs; {left}", highlight=False)
                said_at = now
