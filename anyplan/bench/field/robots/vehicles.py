"""A vehicle with a heading crosses a floor: on many seeded trips, or on one trip that the user gives."""

import math
import random
import time
from statistics import mean, median
from typing import NamedTuple

from anyplan.bench.field.answers import Run, check_agreement
from anyplan.bench.field.asker import finite, proof_ms
from anyplan.bench.field.measure import Figures, Report, Say, Settings, VehicleSettings
from anyplan.bench.field.robots.costmap import Costmap, Robot
from anyplan.bench.field.robots.driver import MAP_NAME, fresh_driver
from anyplan.bench.field.robots.floors import Floor
from anyplan.bench.field.robots.trips import draw_far_ends
from anyplan_protocol import InputError
from anyplan_protocol.problems import Vehicle

_QUICK_MS, _PATIENT_MS = 50, 1000
_YAWS = 8  # a trip's ends face a multiple of 45 degrees, which every usual table of motions has
_SEARCHES_A_TRIP, _SPARE_SEARCHES = 3, 10  # a trip with no plan may take a whole long run, so few are tried


class _Trip(NamedTuple):
    problem: Vehicle
    long_run: Run


class _Outcome(NamedTuple):
    trip: _Trip
    quick: Run
    patient: Run


def run(settings: Settings, say: Say) -> Report:
    assert settings.vehicle is not None
    if settings.vehicle.trip is not None:
        return _run_one_trip(settings.floors[0], settings.vehicle, say)
    algorithms, notes = settings.vehicle.algorithms, []
    outcomes: dict[tuple[str, str], list[_Outcome]] = {}
    for floor in settings.floors:
        say(f"finding the best plans on {floor.name}")
        (warm_up, *trips), undecided = _draw_trips(floor, settings, settings.vehicle)
        if undecided:
            notes.append(f"{floor.name}: trips left out because a long run ended with no plan or proof: {undecided}")
        for algorithm in algorithms:
            say(f"crossing {floor.name} with {algorithm}")
            quick, patient = (_runs(floor, settings, warm_up, trips, algorithm, ms) for ms in (_QUICK_MS, _PATIENT_MS))
            outcomes[floor.name, algorithm] = list(map(_Outcome, trips, quick, patient))
        for index, (problem, long_run) in enumerate(trips):
            timed = [outcomes[floor.name, algorithm][index] for algorithm in algorithms]
            runs = [long_run, *(each.quick for each in timed), *(each.patient for each in timed)]
            check_agreement(runs, _describe(problem, floor))
    floors = [floor.name for floor in settings.floors]
    by_algorithm = {name: _figures([each for floor in floors for each in outcomes[floor, name]]) for name in algorithms}
    by_floor = {floor: _figures(outcomes[floor, algorithms[0]]) for floor in floors}
    return _report(by_algorithm, by_floor, notes)


def _run_one_trip(floor: Floor, vehicle: VehicleSettings, say: Say) -> Report:
    """The map goes with the request, to a server that has seen nothing, so all of the set-up is timed."""
    assert vehicle.trip is not None
    problem, runs, figures = vehicle.problem(floor.as_placed_map(), *vehicle.trip), [], {}
    for algorithm in vehicle.algorithms:
        say(f"crossing {floor.name} with {algorithm}")
        with fresh_driver() as driver:
            runs.append(run := driver.plan(problem, vehicle.long_run_ms, algorithm))
            figures[algorithm] = {
                "ms_to_the_first_plan": finite(run.first_ms),
                "cost_of_the_first_plan": finite(run.first_cost),
                "ms_to_the_proof": finite(proof_ms(run.answer)),
                "cost": finite(run.cost),
                "lower_bound": finite(run.bound),
                "peak_resident_mb": driver.peak_resident_mb(),
            }
    check_agreement(runs, _describe(problem, floor))
    return _report(figures, {}, ["no plan exists"] if any(run.bound == math.inf for run in runs) else [])


def _report(by_algorithm: dict[str, Figures], by_floor: dict[str, Figures], notes: list[str]) -> Report:
    """The figures that name no algorithm are those of the first."""
    first, *others = by_algorithm.values()
    return Report(first, by_floor, algorithms=by_algorithm if others else {}, notes=notes)


def _draw_trips(floor: Floor, settings: Settings, vehicle: VehicleSettings) -> tuple[list[_Trip], int]:
    """One trip more than is timed, and the number that were left out although they may have a plan.

    The vehicle is clear at both ends, whichever way it faces. No timed server has seen these trips.
    """
    reach = max((math.hypot(*corner) + floor.resolution for corner in vehicle.footprint or ()), default=0.0)
    costmap, draw, count = Costmap(floor, Robot(reach, 0)), random.Random(settings.seed), settings.trips + 1
    height, width = (cells * floor.resolution for cells in floor.cells.shape)
    trips: list[_Trip] = []
    searches = undecided = 0
    with fresh_driver(floor.as_map()) as driver:
        for cells in draw_far_ends(costmap, draw, count):
            ends = [(*floor.centre_of(cell), draw.randrange(_YAWS) * math.tau / _YAWS) for cell in cells]
            if any(min(x, y, width - x, height - y) < reach for x, y, _ in ends):
                continue
            problem = vehicle.problem(MAP_NAME, ends[0], list(ends[1]))
            long_run = driver.plan(problem, vehicle.long_run_ms)
            if long_run.answer.is_whole:
                trips.append(_Trip(problem, long_run))
            elif long_run.answer.result.status != "unsolvable":
                undecided += 1
            if len(trips) == count:
                return trips, undecided
            if (searches := searches + 1) == _SEARCHES_A_TRIP * count + _SPARE_SEARCHES:
                break
    cause = "too few trips that cross a quarter of it have a plan for this vehicle"
    raise InputError("bad_problem", f"{floor.name}: {cause}")


def _runs(floor: Floor, settings: Settings, warm_up: _Trip, trips: list[_Trip], algorithm: str, ms: float) -> list[Run]:
    with fresh_driver(floor.as_map()) as driver:
        driver.plan(warm_up.problem, _PATIENT_MS, algorithm)
        time.sleep(settings.settle_s)
        return [driver.plan(trip.problem, ms, algorithm) for trip in trips]


def _describe(problem: Vehicle, floor: Floor) -> str:
    return f"from {list(problem.start)} to {problem.goal} on {floor.name}"


def _figures(outcomes: list[_Outcome]) -> Figures:
    """Quality is measured against the long run's lower bound, so it is too low for a trip that has no proof."""
    return {
        "trips": len(outcomes),
        "median_ms_to_the_first_plan": finite(median(each.patient.first_ms for each in outcomes)),
        "quality_at_50_ms": mean(each.quick.quality(each.trip.long_run.bound) for each in outcomes),
        "quality_at_1_s": mean(each.patient.quality(each.trip.long_run.bound) for each in outcomes),
        "share_proven_in_1_s": mean(_is_proven(each.patient) for each in outcomes),
        "share_with_a_known_optimum": mean(each.trip.long_run.answer.result.status == "optimal" for each in outcomes),
    }


def _is_proven(run: Run) -> bool:
    return run.answer.result.status == "optimal" and not run.answer.is_late
