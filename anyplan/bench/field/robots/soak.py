"""A robot drives from goal to goal for a long time, while the server's resident size is watched."""

import random
import time
from collections.abc import Sequence
from statistics import median

from anyplan.bench.field.measure import Figures, Report, Say, Settings
from anyplan.bench.field.robots.costmap import Costmap
from anyplan.bench.field.robots.drive import TICK_S, Drive, ticks
from anyplan.bench.field.robots.planner import fresh_planner
from anyplan.bench.field.robots.trips import draw_trips

_MOST_GROWTH = 0.05  # tables come and go, so even a level size wavers
_MOST_CRATES = 5
_MOST_TICKS_OF_WAITING = 20  # more than the crates need to go, so that only a goal that is walled in is given up
_LINES = 20


def run(settings: Settings, say: Say) -> Report:
    floor, draw = settings.largest_floor(), random.Random(settings.seed)
    costmap = Costmap(floor, settings.robot)
    (trip,) = draw_trips(costmap, settings.robot, settings.seed, 1)
    count = max(3, round(60 * settings.minutes / TICK_S))
    sizes_mb: list[float] = []
    series: list[Figures] = []
    whole = arrivals = waited = 0
    with fresh_planner(floor, settings.robot) as planner:
        drive, began = Drive(planner, floor, settings.robot, trip.start, _MOST_CRATES), time.monotonic()
        drive.head_for(trip.goal, trip.route)
        for tick in ticks(count):
            is_done = drive.is_arriving or waited >= _MOST_TICKS_OF_WAITING
            if is_done and drive.can_stand_on(goal := costmap.draw_free_cell(draw)):
                arrivals, waited = arrivals + drive.is_arriving, 0
                drive.head_for(goal, [])
            is_whole = drive.tick().is_whole
            whole, waited = whole + is_whole, 0 if is_whole else waited + 1
            sizes_mb.append(planner.resident_mb())
            if (count - 1 - tick) % max(1, count // _LINES) == 0:
                seconds = time.monotonic() - began
                series.append({"seconds": round(seconds, 1), "resident_mb": round(sizes_mb[-1], 1)})
                say(f"{seconds:7.1f} s {sizes_mb[-1]:7.1f} MiB resident")
    work: Figures = {"plans": count, "whole_plans": whole, "patches": drive.patches, "goals_reached": arrivals}
    figures, is_level = judge_sizes(sizes_mb)
    verdict = f"the resident size is {'level' if is_level else 'NOT level'}"
    return Report(work | figures, notes=[verdict], series=series, ok=is_level)


def judge_sizes(sizes_mb: Sequence[float]) -> tuple[Figures, bool]:
    """The first third is left out, because the server builds its tables then."""
    third = len(sizes_mb) // 3
    middle, last = median(sizes_mb[third:-third]), median(sizes_mb[-third:])
    figures: Figures = {"mb_in_the_middle_third": middle, "mb_in_the_last_third": last, "peak_mb": max(sizes_mb)}
    return figures, last <= middle * (1 + _MOST_GROWTH)
