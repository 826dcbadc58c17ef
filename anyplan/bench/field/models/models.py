"""Hard problems that are stated as models: generated ones, or the user's SAS+ files."""

import math
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from msgspec.structs import replace

from anyplan.bench.field.answers import Run, check_agreement
from anyplan.bench.field.asker import MAP_NAME, PATIENT_MS, Asker, finite, fresh_asker, proof_ms
from anyplan.bench.field.measure import Figures, ModelSettings, Report, Say, Settings, ratio
from anyplan.bench.field.models.kinds import KINDS, deliveries
from anyplan.bench.field.models.referee import Referee
from anyplan_protocol import formats
from anyplan_protocol.problems import Model, ModelProblem

_DEADLINES_MS = {"10_ms": 10, "100_ms": 100, "1_s": 1000}


class _Outcome(NamedTuple):
    group: str
    runs: list[Run]  # one for each deadline
    best_cost: float  # of any run of any algorithm, or infinite
    has_a_known_optimum: bool


def run(settings: Settings, say: Say) -> Report:
    assert settings.models is not None
    outcomes: dict[str, list[_Outcome]] = {algorithm: [] for algorithm in settings.models.algorithms}
    notes = []
    problems = list(_problems(settings.models, settings.seed))  # first, so that a bad file wastes no time
    with fresh_asker() as asker:
        _plan(asker, deliveries(settings.seed, 0), "auto", PATIENT_MS)
        time.sleep(settings.settle_s)
        for group, name, problem in problems:
            say(f"solving {name}")
            long_run = _plan(asker, problem, "auto", settings.models.long_run_ms)
            timed = {each: [_plan(asker, problem, each, ms) for ms in _DEADLINES_MS.values()] for each in outcomes}
            runs = [long_run, *(each for runs in timed.values() for each in runs)]
            _check(name, problem, runs)
            if any(each.bound == math.inf for each in runs):
                notes.append(f"{name} is left out, because no plan exists")
                continue
            best_cost = min(each.cost for each in runs)
            is_known = any(each.answer.result.status == "optimal" for each in runs)
            for algorithm, its_runs in timed.items():
                outcomes[algorithm].append(_Outcome(group, its_runs, best_cost, is_known))
    first, *others = outcomes.values()
    if not first:
        return Report({"problems": 0}, notes=notes)
    groups = dict.fromkeys(each.group for each in first)
    return Report(
        _figures(first),
        models={group: _figures([each for each in first if each.group == group]) for group in groups},
        algorithms={name: _figures(each) for name, each in outcomes.items()} if others else {},
        notes=notes,
    )


def _problems(settings: ModelSettings, seed: int) -> Iterator[tuple[str, str, ModelProblem]]:
    """Each with its group and its name. A file's group is its folder, which in most collections is its domain."""
    for path in settings.files:
        yield Path(path).absolute().parent.name, path, formats.read_sas(path)
    if not settings.files:
        for (kind, generate), size in product(KINDS.items(), range(settings.sizes)):
            yield kind, f"{kind} of size {size}", generate(seed, size)


def _plan(asker: Asker, problem: ModelProblem, algorithm: str, deadline_ms: float) -> Run:
    """The model is sent afresh, and that is not timed. So no search gains from the tables of an earlier one."""
    asker.put_model(problem.model)
    [run] = asker.watch([replace(problem, model=MAP_NAME)], deadline_ms, algorithm=algorithm)
    asker.ask("drop_model", name=MAP_NAME)
    return run


def _check(name: str, problem: ModelProblem, runs: list[Run]) -> None:
    assert isinstance(problem.model, Model)
    referee = Referee(name, problem.model)
    for each in runs:
        referee.check(problem, each.answer.result)
    check_agreement(runs, f"in {name}")


def _figures(outcomes: list[_Outcome]) -> Figures:
    figures: Figures = {"problems": len(outcomes)}
    for index, label in enumerate(_DEADLINES_MS):
        scores = [each.runs[index].quality(each.best_cost) for each in outcomes]
        figures[f"quality_at_{label}"] = mean(scores)
    longest = [each.runs[-1] for each in outcomes]
    solved = [each for each in longest if each.answer.is_whole and not each.answer.is_late]
    return figures | {
        "share_with_a_plan_in_1_s": len(solved) / len(outcomes),
        "share_proven_in_1_s": sum(proof_ms(each.answer) < math.inf for each in solved) / len(outcomes),
        "bound_over_cost_at_1_s": ratio(sum(each.quality(each.bound) for each in solved), len(solved)),
        "median_ms_to_the_first_plan": finite(median(each.first_ms for each in longest)),
        "share_with_a_known_optimum": mean(each.has_a_known_optimum for each in outcomes),
    }
