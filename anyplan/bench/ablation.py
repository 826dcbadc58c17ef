"""What each part of `auto` contributes: `python -m anyplan.bench.ablation [MILLISECONDS]...`."""

import math
import statistics
import sys
import time
from typing import Any

from anyplan.algorithms.auto import auto
from anyplan.algorithms.params import NoParams
from anyplan.bench.suites import SAMPLE, SUITES
from anyplan.domains.loading import classes_for, load_domain
from anyplan.kernel.machine import default_memory_budget
from anyplan.worlds.budget import Budget
from anyplan.worlds.resources import Resources
from anyplan_protocol._steps import finish

SEEDS = range(3)
ROLES = {
    "the beam": [auto.BEAM],
    "A*": [auto.PROVER],
    "ARA* and speedy": [auto.REPAIRER, auto.SPEEDY],
    "the neighbourhood search": [auto.SHORTENER],
    "the stand-in": [auto.STAND_IN],
}
PARTS = ["nothing", *ROLES, "knowing the deadline", "shared tables", "the domains' knowledge"]


def run(problem: Any, without: str, seconds: float, budget: Budget) -> tuple[float, float]:
    """The cost and the lower bound when the time is up. Loading is not counted."""
    domain = finish(
        load_domain(
            problem,
            classes_for("paper" if without == PARTS[-1] else "best"),
            Resources(None if without == PARTS[-2] else budget),
        )
    )
    while table := budget.tables.unfinished():
        table.build(1)
    search, end = auto.Auto(domain, NoParams()), time.monotonic() + seconds
    search.leave_out(*ROLES.get(without, []))
    if without != PARTS[-3]:
        search.set_deadline(seconds)
    while not search.stopped and (left := end - time.monotonic()) > 0:
        search.run(min(left, 0.001))
    return search.incumbent.cost if search.incumbent else math.inf, search.lower_bound


def main(milliseconds: list[float]) -> None:
    budget = Budget(default_memory_budget())
    scores: dict[tuple[str, float], list[tuple[float, float]]] = {}
    for problem in (SUITES[suite](seed) for suite in SAMPLE for seed in SEEDS):
        outcomes = {(part, ms): run(problem, part, ms / 1000, budget) for part in PARTS for ms in milliseconds}
        best = min(min(outcomes.values())[0], sys.float_info.max)
        for key, (cost, bound) in outcomes.items():
            scores.setdefault(key, []).append((best / cost, bound / best))
    print("| without |", *(f"quality, {ms:g} ms | bound, {ms:g} ms |" for ms in milliseconds))
    for part in PARTS:
        means = (statistics.mean(column) for ms in milliseconds for column in zip(*scores[part, ms], strict=True))
        print(f"| {part} |", *(f"{mean:.3f} |" for mean in means))


if __name__ == "__main__":
    main([float(argument) for argument in sys.argv[1:]] or [10, 100])
