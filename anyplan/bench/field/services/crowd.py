"""The characters of a game all ask for paths across rough land in the same frame."""

import random
import time
from statistics import mean

import numpy as np

from anyplan.bench.field.answers import Answer
from anyplan.bench.field.asker import (
    MAP_NAME,
    PATIENT_MS,
    Problem,
    autos_time_over_the_best,
    finite,
    fresh_asker,
    proof_ms,
)
from anyplan.bench.field.measure import Report, Say, Settings
from anyplan.bench.field.robots.costmap import TERRAIN_WEIGHT, Costmap, Robot
from anyplan.bench.field.robots.floors import Floor
from anyplan.bench.field.robots.trips import Trip, quality
from anyplan_protocol import InputError
from anyplan_protocol.problems._cell_values import DEAREST, OCCUPIED

_FRAME_MS, _THINKING_MS = 16, 100
_WAVELENGTHS, _WAVES_OF_EACH = (90, 40, 15), 4  # in cells: regions, hills and bumps
_SHARE_UNDER_WATER = 0.1
_MOST_ROUNDS_OF_DRAWS = 20


def generate_land(side: int, seed: int) -> Floor:
    """Smooth hills, which are dearer the higher they are, and lakes, which are blocked."""
    draw, (ys, xs), height = np.random.default_rng(seed), np.indices((side, side)), np.zeros((side, side))
    for length in _WAVELENGTHS * _WAVES_OF_EACH:
        bearing, phase = draw.uniform(0, 2 * np.pi, 2)
        height += length * np.sin(2 * np.pi * (xs * np.cos(bearing) + ys * np.sin(bearing)) / length + phase)
    shore = np.quantile(height, _SHARE_UNDER_WATER)
    cells = np.where(height < shore, OCCUPIED, DEAREST * (height - shore) / (height.max() - shore))
    return Floor("land", cells.astype(np.uint8), 1.0)


def run(settings: Settings, say: Say) -> Report:
    costmap, count = Costmap(generate_land(settings.side, settings.seed), Robot(0, 0)), settings.characters
    land, draw = costmap.floor.as_map(), random.Random(settings.seed)
    say("finding the least costs")
    trips = _draw_trips(costmap, draw, 4 * count + settings.trips + 1)
    warm_up, thinking, frame, patient = (trips[at * count : (at + 1) * count] for at in range(4))
    say("asking in bursts")
    with fresh_asker(land) as asker:
        asker.burst(_problems(warm_up), PATIENT_MS)
        time.sleep(settings.settle_s)
        thought = _qualities(costmap, thinking, asker.burst(_problems(thinking), _THINKING_MS))
        hurried = asker.burst(_problems(frame), _FRAME_MS)
        in_a_frame = _qualities(costmap, frame, hurried)
        proven = asker.burst(_problems(patient), PATIENT_MS)
        _qualities(costmap, patient, proven)
        rally = asker.burst([each | {"goal": trips[-1].goal} for each in _problems(patient)], PATIENT_MS)
    say("comparing auto with single algorithms")
    ratio = autos_time_over_the_best(land, _problems(trips[4 * count :]), settings.settle_s)
    return Report(
        {
            "characters": count,
            "share_of_whole_plans_at_100_ms": mean(score > 0 for score in thought),
            "quality_at_100_ms": mean(thought),
            "quality_at_16_ms": mean(in_a_frame),
            "share_unsearched_at_16_ms": mean(_is_unsearched(answer) for answer in hurried),
            "ms_to_the_last_answer_at_16_ms": max(answer.ms for answer in hurried),
            "ms_until_all_are_proven": finite(max(map(proof_ms, proven))),
            "ms_until_all_are_proven_for_one_goal": finite(max(map(proof_ms, rally))),
            "time_of_auto_over_the_best_algorithm": ratio,
        }
    )


def _draw_trips(costmap: Costmap, draw: random.Random, count: int) -> list[Trip]:
    """Trips that have a plan. They are solved on a server of their own, by A* with the paper's heuristic."""
    trips: list[Trip] = []
    with fresh_asker(costmap.floor.as_map()) as asker:
        for _ in range(_MOST_ROUNDS_OF_DRAWS * count):
            start, goal = costmap.draw_free_cell(draw), costmap.draw_free_cell(draw)
            [answer] = asker.one_by_one([_problem(start, goal)], algorithm="astar", heuristic="paper")
            if answer.result.status == "optimal" and start != goal:
                trips.append(Trip(start, goal, answer.result))
            if len(trips) == count:
                return trips
    raise InputError("bad_problem", "too few trips across this land have a plan; try another --seed or --side")


def _problem(start: object, goal: object) -> Problem:
    terrain = {"cost": "terrain", "terrain_weight": TERRAIN_WEIGHT}
    return {"domain": "grid", "map": MAP_NAME, "start": start, "goal": goal, **terrain}


def _problems(trips: list[Trip]) -> list[Problem]:
    return [_problem(trip.start, trip.goal) for trip in trips]


def _qualities(costmap: Costmap, trips: list[Trip], answers: list[Answer]) -> list[float]:
    return [quality(costmap, trip, answer) for trip, answer in zip(trips, answers, strict=True)]


def _is_unsearched(answer: Answer) -> bool:
    return answer.result.reason == "deadline" and answer.result.expanded == 0
