"""What each part of `auto` contributes: `python -m anyplan.bench.ablation [MILLISECONDS]...`."""

import itertools
import math
import statistics
import sys
import time
from collections import Counter, defaultdict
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
    "a domain's own solver": [auto.SPECIALIST],
    "the beam": [auto.BEAM],
    "A*": [auto.PROVER],
    "ARA*": [auto.REPAIRER],
    "speedy": [auto.SPEEDY],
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
    scores: dict[tuple[str, float], list[tuple[float, float]]] = defaultdict(list)
    losses: dict[str, Counter[str]] = defaultdict(Counter)  # of mean quality, by part, and then by suite and time
    for suite, seed in itertools.product(SAMPLE, SEEDS):
        problem = SUITES[suite](seed)
        outcomes = {(part, ms): run(problem, part, ms / 1000, budget) for part in PARTS for ms in milliseconds}
        best = min(min(outcomes.values())[0], sys.float_info.max)
        for (part, ms), (cost, bound) in outcomes.items():
            scores[part, ms].append((best / cost, bound / best))
            loss = (best / outcomes["nothing", ms][0] - best / cost) / len(SEEDS)
            losses[part].update({f"{suite} at {ms:g} ms": loss})
    print("| without |", *(f"quality, {ms:g} ms | bound, {ms:g} ms |" for ms in milliseconds), "largest loss |")
    for part in PARTS:
        means = (statistics.mean(column) for ms in milliseconds for column in zip(*scores[part, ms], strict=True))
        where, loss = losses[part].most_common(1)[0]
        print(f"| {part} |", *(f"{mean:.3f} |" for mean in means), f"{loss:.3f}, {where} |" if loss else "|")


if __name__ == "__main__":
    main([float(argument) for argument in sys.argv[1:]] or [10, 100])
