"""A robot plans again and again on a floor that changes."""

import time
from statistics import median

import numpy as np

from anyplan.bench.field.answers import false_answer
from anyplan.bench.field.measure import Figures, Report, Say, Settings, ratio
from anyplan.bench.field.robots.costmap import Costmap
from anyplan.bench.field.robots.drive import CRATE_AHEAD_M, Crate, Drive, ticks
from anyplan.bench.field.robots.floors import Floor
from anyplan.bench.field.robots.planner import fresh_planner
from anyplan.bench.field.robots.trips import Trip, draw_trips, quality
from anyplan_protocol.problems._cell_values import OCCUPIED

_SHORT_QUERY_M, _SMALL_PATCH_SIDE = 1.0, 5


def run(settings: Settings, say: Say) -> Report:
    scores, longest = {}, {}
    for floor in settings.floors:
        say(f"driving across {floor.name}")
        trips = draw_trips(Costmap(floor, settings.robot), settings.robot, settings.seed, settings.trips)
        longest[floor.name] = max(trips, key=lambda trip: trip.least_cost)
        scores[floor.name] = _drive(floor, longest[floor.name], settings)
    report = Report(
        _figures([score for each in scores.values() for score in each]),
        {name: _figures(each) for name, each in scores.items()},
    )
    floor = settings.largest_floor()
    say(f"timing patches on {floor.name}")
    _add_patch_figures(report, floor, longest[floor.name], settings)
    return report


def _figures(scores: list[float]) -> Figures:
    return {
        "replans": len(scores),
        "share_of_whole_plans_at_10_ms": ratio(sum(score > 0 for score in scores), len(scores)),
        "quality_at_10_ms": ratio(sum(scores), len(scores)),
    }


def _drive(floor: Floor, trip: Trip, settings: Settings) -> list[float]:
    """The quality of each replan that has a plan. The judging comes afterwards, so that it takes no core meanwhile."""
    moments, scores = [], []
    with fresh_planner(floor, settings.robot) as planner:
        planner.prove(trip.start, trip.goal)
        drive = Drive(planner, floor, settings.robot, trip.start, most_crates=1)
        drive.head_for(trip.goal, trip.route)
        for _ in ticks(settings.trips):
            answer = drive.tick()
            changed = np.flatnonzero(drive.floor.cells != floor.cells)
            moments.append((drive.place, changed, answer))
            if drive.is_arriving:
                break
        for place, changed, answer in moments:
            with_crate = floor._replace(cells=floor.cells.copy())
            with_crate.cells.flat[changed] = OCCUPIED
            planner.replace_floor(with_crate)
            if (best := planner.prove(place, trip.goal)).status == "optimal":
                scores.append(quality(Costmap(with_crate, settings.robot), Trip(place, trip.goal, best), answer))
            elif answer.is_whole:
                raise false_answer(f"{floor.name} has a plan when it is patched, and none when it is sent afresh")
    return scores


def _add_patch_figures(report: Report, floor: Floor, trip: Trip, settings: Settings) -> None:
    route, ahead = trip.route, floor.in_cells(CRATE_AHEAD_M)
    crate = Crate(route[min(ahead, len(route) - 1)], _SMALL_PATCH_SIDE)
    ends = trip.start, route[min(floor.in_cells(_SHORT_QUERY_M), len(route)) - 1]
    if any(crate.may_block(end, floor, settings.robot) for end in ends):
        report.notes.append(f"patches were not timed, because {floor.name} has no room for one beside a short query")
        return

    def median_ms(floor: Floor, is_patched: bool) -> float:
        versions, times = (np.full_like(floor.cells, OCCUPIED), floor.cells), []
        with fresh_planner(floor, settings.robot) as planner:
            planner.prove(*ends)
            time.sleep(settings.settle_s)
            for tick in ticks(settings.trips):
                began = time.perf_counter()
                if is_patched:
                    crate.send(planner, versions[tick % 2], as_window=False)
                planner.prove(*ends)
                times.append(1000 * (time.perf_counter() - began))
        return median(times)

    still, patched = median_ms(floor, False), median_ms(floor, True)
    ninefold = median_ms(floor._replace(cells=np.tile(floor.cells, (3, 3))), True)
    report.overall |= {
        "ms_of_a_short_query": still,
        "ms_that_a_patch_adds": patched - still,
        "times_slower_on_nine_times_the_area": ninefold / patched,
    }
