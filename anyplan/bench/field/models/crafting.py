"""The characters of a game ask for short plans on a kept model of crafting, and on the same as a Python class."""

import math
import random
import time
from itertools import cycle, islice
from operator import truediv
from statistics import mean, median
from typing import Any, NamedTuple

from msgspec.structs import replace

import anyplan
from anyplan.bench.field.answers import Answer, Run, check_agreement, false_answer
from anyplan.bench.field.asker import MAP_NAME, PATIENT_MS, finite, fresh_asker, proof_ms
from anyplan.bench.field.measure import Figures, Report, Say, Settings
from anyplan.bench.field.models.crafter import Crafter, PlainCrafter, crafter_fields
from anyplan.bench.field.models.referee import Referee
from anyplan.bench.field.models.workshop import workshop
from anyplan_protocol import InputError
from anyplan_protocol.problems import Model, ModelProblem

_GOODS, _PLACES = 25, 5  # of a seeded model, which then has 30 actions, as the workshop has
_SEEDED_MODELS = 2
_STEPS = range(8, 13)  # of an optimal plan
_MOST_GOODS_HELD, _MOST_GOODS_WANTED, _MOST_OF_A_GOOD = 6, 2, 3
_DRAWS_AN_ERRAND = 200
_PLAIN_CLASS_MS = 1000  # it would need minutes for some goals
_GLANCE = 100  # the expansions that are spent on a bound on the steps of a goal


class _Errand(NamedTuple):
    problem: ModelProblem
    best: Run  # optimal


class _Outcome(NamedTuple):
    steps: int
    ms: float  # to the proof, or infinite, as are the next two
    class_here_ms: float
    class_served_ms: float
    plain_class_ms: float  # to the proof, or until it gave up


def run(settings: Settings, say: Say) -> Report:
    seeds, models = range(settings.seed, settings.seed + _SEEDED_MODELS), {"workshop": workshop()}
    for seed in seeds:
        model = ModelProblem.random(seed, _GOODS, _PLACES).model
        assert isinstance(model, Model)
        models[f"seed {seed}"] = model
    outcomes, bursts = {}, {}
    for name, model in models.items():
        say(f"crafting in {name}")
        outcomes[name], bursts[name] = _craft(name, model, settings)
    return Report(
        _figures([outcome for each in outcomes.values() for outcome in each], list(bursts.values())),
        models={name: _figures(outcomes[name], [bursts[name]]) for name in models},
    )


def _craft(name: str, model: Model, settings: Settings) -> tuple[list[_Outcome], list[Run]]:
    count = settings.characters
    errands = _draw_errands(name, model, random.Random(settings.seed), count + 2 * settings.trips)
    warm_up, crowd, lone = errands[count::2], errands[:count], errands[count + 1 :: 2]
    with fresh_asker() as asker:
        asker.put_model(model)
        asker.burst([each.problem for each in islice(cycle(warm_up), count)], PATIENT_MS)
        time.sleep(settings.settle_s)
        ours = asker.one_by_one([each.problem for each in lone])
        burst = asker.watch([each.problem for each in crowd], PATIENT_MS)
    fields = [crafter_fields(model, each.problem) for each in (warm_up[0], *lone)]
    plain, here = _in_process(PlainCrafter, fields, _PLAIN_CLASS_MS), _in_process(Crafter, fields, PATIENT_MS)
    served = _on_a_server(fields, settings.settle_s)
    referee = Referee(name, model)
    timed = (ours, plain, here, served)
    for asked, answers in (*((lone, each) for each in timed), (crowd, [each.answer for each in burst])):
        for errand, answer in zip(asked, answers, strict=True):
            referee.check(errand.problem, answer.result)
            where = f"in {name}, from {errand.problem.start} to {errand.problem.goal}"
            check_agreement([errand.best, Run(answer, math.inf, math.inf)], where)
    steps = [len(each.best.answer.result.plan or ()) for each in lone]
    proofs = (map(proof_ms, answers) for answers in (ours, here, served))
    return list(map(_Outcome, steps, *proofs, (each.ms for each in plain))), burst


def _in_process(kind: type[PlainCrafter], problems: list[dict[str, Any]], deadline_ms: float) -> list[Answer]:
    """The answers to all but the first. A* makes the fewest calls for a proof."""
    answers = []
    for fields in problems:
        began = time.perf_counter()
        result = anyplan.solve(kind(**fields), "astar", deadline_ms=deadline_ms)
        answers.append(Answer(result, 1000 * (time.perf_counter() - began), deadline_ms))
    return answers[1:]


def _on_a_server(problems: list[dict[str, Any]], settle_s: float) -> list[Answer]:
    warm_up, *timed = [{"domain": "crafter", **fields} for fields in problems]
    with fresh_asker(flags=("--domain", Crafter.__module__)) as asker:
        asker.one_by_one([warm_up], algorithm="astar")
        time.sleep(settle_s)
        return asker.one_by_one(timed, algorithm="astar")


def _draw_errands(name: str, model: Model, draw: random.Random, count: int) -> list[_Errand]:
    """They are solved on a server of their own, so that no timed server has seen them."""
    errands: list[_Errand] = []
    one_each = {action.name: 1 for action in model.actions}
    with fresh_asker() as asker:
        asker.put_model(model)
        for _ in range(_DRAWS_AN_ERRAND * count):
            problem = draw_problem(model, draw)
            [glance] = asker.one_by_one([replace(problem, costs=one_each)], max_expansions=_GLANCE)
            if _STEPS[-1] < (glance.result.lower_bound or 0) < math.inf:  # so no time goes to the proofs of long plans
                continue
            [best] = asker.watch([problem], PATIENT_MS)
            if best.answer.result.status == "unsolvable":
                raise false_answer(f"in {name}, it finds no plan from {problem.start} to {problem.goal}")
            if best.answer.result.status == "optimal" and len(best.answer.result.plan or ()) in _STEPS:
                errands.append(_Errand(problem, best))
            if len(errands) == count:
                return errands
    raise InputError("bad_problem", f"too few goals in {name} take about ten steps; try another --seed")


def draw_problem(model: Model, draw: random.Random) -> ModelProblem:
    goods = [name for name in model.variables if name != "at"]
    held = draw.sample(goods, draw.randint(0, _MOST_GOODS_HELD))
    wanted = draw.sample(goods, draw.randint(1, _MOST_GOODS_WANTED))
    start = {good: model.variables[good] == "bool" or draw.randint(1, _MOST_OF_A_GOOD) for good in held}
    goal = {good: model.variables[good] == "bool" or {">=": draw.randint(1, _MOST_OF_A_GOOD)} for good in wanted}
    return ModelProblem(MAP_NAME, {"at": draw.choice(model.variables["at"]), **start}, goal)


def _figures(outcomes: list[_Outcome], bursts: list[list[Run]]) -> Figures:
    steps, ms, here_ms, served_ms, plain_ms = zip(*outcomes, strict=True)
    return {
        "goals": len(outcomes),
        "mean_steps": mean(steps),
        "median_ms_to_the_proof": finite(median(ms)),
        "worst_ms_to_the_proof": finite(max(ms)),
        "median_ms_for_the_class_in_process": finite(median(here_ms)),
        "median_ms_for_the_class_on_the_server": finite(median(served_ms)),
        "times_sooner_than_the_plain_class_at_least": finite(median(map(truediv, plain_ms, ms))),
        "times_sooner_than_the_class_in_process": finite(median(map(truediv, here_ms, ms))),
        "times_sooner_than_the_class_on_the_server": finite(median(map(truediv, served_ms, ms))),
        "requests_in_a_burst": len(bursts[0]),
        "ms_until_all_have_a_plan": finite(max(each.first_ms for burst in bursts for each in burst)),
        "ms_until_all_are_proven": finite(max(proof_ms(each.answer) for burst in bursts for each in burst)),
    }
