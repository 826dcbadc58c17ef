"""The process that does timed runs, one after another.

It reads a Trial from each line of its input. For each it writes lines of fields of the Run: one for
each incumbent as it comes, so that a crash loses none, and last one with the `outcome`.
"""

import math
import os
import sys
import threading
import time
from collections.abc import Iterator
from functools import lru_cache
from queue import SimpleQueue
from typing import Any

import msgspec

from anyplan.algorithms.registry import ALGORITHMS, choose
from anyplan.bench.paper.records import Instance, Trial
from anyplan.bench.suites import SUITES
from anyplan.domains.custom.plugins import find_domains, instantiate
from anyplan.domains.loading import load_custom_instance, load_instance
from anyplan.kernel.machine import limit_in_bytes
from anyplan.kernel.memory import warm_up
from anyplan.search import instance as loaded
from anyplan.search.search import Search
from anyplan_protocol._steps import finish
from anyplan_protocol.problems import Problem

_SLICE = 0.01


def run(trial: Trial) -> Iterator[dict[str, Any]]:
    """The clock leaves out making and reading the problem, as the authors' does, but not a heuristic's tables."""
    domain, start_on = _load(trial.instance), choose(trial.algorithm, trial.params)
    began = time.perf_counter()
    search, known = start_on(domain), None
    search.max_bytes = limit_in_bytes(trial.memory_mb)
    if getattr(ALGORITHMS[trial.algorithm], "needs_deadline", False):  # the others compete as anytime searches
        search.set_deadline(trial.seconds)
    while (elapsed := time.perf_counter() - began) <= trial.seconds:
        if search.incumbent is not known:
            known = search.incumbent
            yield _progress(search, elapsed) | {"incumbent": (elapsed, search.best_plan.cost, search.expanded)}
        if search.stopped:
            break
        search.run(min(_SLICE, trial.seconds - elapsed))
    is_late = search.incumbent is not known  # its last plan came after the time was up, and does not count
    ending = {"elapsed": elapsed, "expanded": search.expanded} if is_late else _progress(search, elapsed)
    outcome = "time" if is_late else search.stopped or "time"
    search.release()  # before the next run's clock starts
    yield ending | {"outcome": outcome}


def _progress(search: Search, elapsed: float) -> dict[str, Any]:
    return {
        "status": search.status,
        "cost": None if search.incumbent is None else search.incumbent.cost,
        "lower_bound": search.lower_bound if search.lower_bound < math.inf else None,
        "expanded": search.expanded,
        "elapsed": elapsed,
    }


def _load(instance: Instance) -> loaded.Instance:
    if instance.module is not None:
        rules: Any = _domains_in(instance.module)[instance.domain]
        problem = instantiate(rules, instance.problem) if instance.problem else rules.random(instance.seed)
        return finish(load_custom_instance(problem))
    return finish(load_instance(instance.problem or _generate(instance.suite, instance.seed)))


@lru_cache
def _domains_in(module: str) -> dict[str, type]:
    return find_domains([module])


@lru_cache(2)
def _generate(suite: str, seed: int) -> Problem:
    return SUITES[suite](seed)


def _read_trials(lines: Any, trials: SimpleQueue[bytes]) -> None:
    for line in lines:
        trials.put(line)
    os._exit(0)  # whoever wanted the run has gone


def main() -> None:
    lines_in, lines_out = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(sys.stderr.fileno(), 1)  # a user's domain may print
    trials: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_read_trials, args=(lines_in, trials), daemon=True).start()
    warm_up()

    def write(fields: dict[str, Any]) -> None:
        lines_out.write(msgspec.json.encode(fields) + b"\n")

    while True:
        try:
            for fields in run(msgspec.json.decode(trials.get(), type=Trial)):
                write(fields)
        except MemoryError:
            write({"outcome": "memory"})
        except Exception as error:
            write({"outcome": "crashed", "error": f"{type(error).__name__}: {error}"})


if __name__ == "__main__":
    main()
