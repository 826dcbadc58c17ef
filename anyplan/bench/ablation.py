"""What each member of `auto`, and each technique beside them, is worth: `python -m anyplan.bench.ablation [KIND]...`.

It switches off one thing at a time in the portfolio that users get, and prints a row for each. The row "again" has
nothing switched off either, so it shows the noise. Loading a problem and building shared tables are not timed.
"""

import math
import random
import sys
import time
from collections.abc import Iterator
from statistics import geometric_mean, mean
from typing import Any, NamedTuple

from anyplan.algorithms.auto import members_of
from anyplan.algorithms.registry import choose
from anyplan.bench.workloads import KINDS, WORLD, Workload
from anyplan.domains.loading import classes_for, load_instance
from anyplan.kernel.machine import default_memory_budget
from anyplan.search.instance import Instance
from anyplan.worlds.budget import Budget
from anyplan.worlds.resources import Resources
from anyplan.worlds.worlds import Worlds
from anyplan_protocol._steps import finish

_SLICE = 0.001


class _Run(NamedTuple):
    cost: float
    bound: float
    to_a_plan: float  # seconds, which are the whole time if it never came
    to_the_end: float


class _Planner:
    """Keeps a workload's map as a server would, and builds the tables that its searches order."""

    def __init__(self, workload: Workload, budget: Budget, without: str) -> None:
        self._budget, self._without, self._maps = budget, without, Worlds(budget, 1, len(WORLD))
        if workload.map is not None:
            finish(self._maps.put(WORLD, workload.map))
            resources = Resources(budget)
            resources.world = self._maps.find(WORLD)
            resources.world.order_tables(resources)

    def load(self, problem: Any) -> Instance:
        resources = Resources(self._budget, shelves={"map": self._maps})
        resources.switched_off = {self._without}
        instance = finish(load_instance(problem, classes_for("best"), resources))
        while table := self._budget.tables.unfinished():
            table.build(1)
        return instance

    def run(self, problem: Any, seconds: float) -> _Run:
        instance, began, to_a_plan = self.load(problem), time.monotonic(), seconds
        search = choose("auto", {})(instance)
        search.set_deadline(seconds)
        while not search.stopped and (left := began + seconds - time.monotonic()) > 0:
            if search.run(min(left, _SLICE)):
                to_a_plan = min(to_a_plan, time.monotonic() - began)
        to_the_end = time.monotonic() - began if search.status == "optimal" else seconds
        run = _Run(search.incumbent.cost if search.incumbent else math.inf, search.lower_bound, to_a_plan, to_the_end)
        search.release()
        return run


def _ratio(less: float, more: float) -> float:
    return 1.0 if less >= more else less / more


def _rows(workloads: list[Workload], budget: Budget) -> Iterator[tuple[str, list[float]]]:
    planner, draw = _Planner(workloads[0], budget, ""), random.Random(1)
    names = [member.name for member in members_of(planner.load(workloads[0].problems[0]))]
    parts = list(dict.fromkeys(["nothing", "again", *names, *workloads[0].techniques]))
    scores: dict[str, list[tuple[float, ...]]] = {part: [] for part in parts}
    for workload in workloads:
        planners = {part: _Planner(workload, budget, part) for part in parts}
        for problem in workload.warm_up:
            for planner in planners.values():
                planner.run(problem, workload.seconds[-1])
        for problem in workload.problems:
            order = draw.sample(parts, len(parts))  # because the first to run finds the caches cold
            runs = {part: [planners[part].run(problem, seconds) for seconds in workload.seconds] for part in order}
            best = min(sys.float_info.max, *(run.cost for pair in runs.values() for run in pair))
            for part, (short, long) in runs.items():
                scores[part].append(
                    (_ratio(best, short.cost), _ratio(best, long.cost), _ratio(long.bound, best), *long[2:])
                )
    for part, rows in scores.items():
        columns = list(zip(*rows, strict=True))
        yield part, [*map(mean, columns[:3]), *(1000 * geometric_mean(column) for column in columns[3:])]


def main(kinds: list[str]) -> None:
    budget = Budget(default_memory_budget())
    print("| kind | without | quality, short | quality, long | bound | ms to a plan | ms to the end |")
    print("|---" * 7 + "|")
    for kind in kinds:
        for part, figures in _rows(list(KINDS[kind]()), budget):
            print(f"| {kind} | {part} |", *(f"{figure:.3f} |" for figure in figures), flush=True)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - KINDS.keys():
        sys.exit(f"unknown kind {min(unknown)!r}; the kinds are {', '.join(KINDS)}")
    main(sys.argv[1:] or list(KINDS))
