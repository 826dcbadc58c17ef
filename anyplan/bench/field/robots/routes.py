"""A robot crosses a floor that does not change. Each goal is new to the server."""

import math
import time
from importlib.util import find_spec
from statistics import mean, median
from typing import NamedTuple

from anyplan.bench.field.answers import COST_TOLERANCE, Answer, false_answer
from anyplan.bench.field.measure import NO_SCIPY, Figures, Report, Say, Settings, ratio
from anyplan.bench.field.robots.costmap import Costmap
from anyplan.bench.field.robots.floors import Floor
from anyplan.bench.field.robots.planner import QUICK_MS, fresh_planner
from anyplan.bench.field.robots.trips import Trip, draw_trips, quality

_PATIENT_MS = 1000


class _Outcome(NamedTuple):
    quick_quality: float
    proof_ms: float  # infinite if there was no proof in time
    dijkstra_ms: float | None
    path: list[list[float]]


def run(settings: Settings, say: Say) -> Report:
    has_scipy, outcomes = find_spec("scipy") is not None, {}
    for floor in settings.floors:
        say(f"crossing {floor.name}")
        outcomes[floor.name] = _cross(floor, settings, has_scipy)
    return Report(
        _figures([outcome for each in outcomes.values() for outcome in each]),
        {name: _figures(each) for name, each in outcomes.items()},
        notes=[] if has_scipy else [NO_SCIPY],
    )


def _cross(floor: Floor, settings: Settings, has_scipy: bool) -> list[_Outcome]:
    costmap = Costmap(floor, settings.robot)
    warm_up, *trips = draw_trips(costmap, settings.robot, settings.seed, settings.trips + 1)
    quick, patient = (_answers(floor, settings, warm_up, trips, ms) for ms in (QUICK_MS, _PATIENT_MS))
    rival_ms = _dijkstra_ms(costmap, trips) if has_scipy else [None] * len(trips)
    outcomes = []
    for trip, first, second, dijkstra_ms in zip(trips, quick, patient, rival_ms, strict=True):
        is_proven = quality(costmap, trip, second) > 0 and second.result.status == "optimal"
        path = (second.is_whole and second.result.path) or []
        outcomes.append(
            _Outcome(quality(costmap, trip, first), second.ms if is_proven else math.inf, dijkstra_ms, path)
        )
    return outcomes


def _answers(floor: Floor, settings: Settings, warm_up: Trip, trips: list[Trip], deadline_ms: float) -> list[Answer]:
    with fresh_planner(floor, settings.robot) as planner:
        planner.prove(warm_up.start, warm_up.goal)
        time.sleep(settings.settle_s)
        return [planner.plan(trip.start, trip.goal, deadline_ms) for trip in trips]


def _dijkstra_ms(costmap: Costmap, trips: list[Trip]) -> list[float | None]:
    from anyplan.bench.field.robots.dijkstra import Dijkstra

    rival = Dijkstra(costmap)
    solved = [rival.solve(trip.start, trip.goal) for trip in trips]
    for trip, (cost, _) in zip(trips, solved, strict=True):
        if not math.isclose(cost, trip.least_cost, rel_tol=COST_TOLERANCE):
            where = f"from {list(trip.start)} to {list(trip.goal)} on {costmap.floor.name}"
            raise false_answer(f"{where}, it calls {trip.least_cost} optimal, but Dijkstra finds {cost}")
    return [ms for _, ms in solved]


def _figures(outcomes: list[_Outcome]) -> Figures:
    leads = [each.dijkstra_ms / each.proof_ms for each in outcomes if each.dijkstra_ms is not None]
    densities = [len(each.path) / sum(map(math.dist, each.path, each.path[1:])) for each in outcomes if each.path]
    proof_ms = median(each.proof_ms for each in outcomes)
    return {
        "trips": len(outcomes),
        "quality_at_10_ms": mean(each.quick_quality for each in outcomes),
        "share_proven_in_1_s": mean(each.proof_ms < math.inf for each in outcomes),
        "median_ms_to_the_proof": proof_ms if proof_ms < math.inf else None,
        "times_sooner_than_dijkstra": median(leads) if leads else None,
        "points_of_path_a_metre": ratio(sum(densities), len(densities)),
    }
