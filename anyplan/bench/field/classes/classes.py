"""A user's Python class: `astar` beside a plain A* in process, and the time of a short search on a server."""

import statistics
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import anyplan
from anyplan.bench.field.asker import Problem, fresh_asker
from anyplan.bench.field.classes import samples
from anyplan.bench.field.classes.plain import plain_astar
from anyplan.bench.field.measure import Figures, Report, Say, Settings
from anyplan_protocol import PlannerError

# The sizes give about ten, some hundreds, and tens of thousands of expansions.
SIZES: dict[Any, tuple[int, int, int]] = {
    samples.Field: (3, 25, 200),
    samples.Puzzle: (8, 28, 44),
    samples.Chores: (2, 6, 11),
}
_SCALES = ("tiny", "small", "large")
_PROBLEMS = 3  # of each kind and size
_SECONDS_A_TRIP = 0.02  # for which each problem is solved again and again, by the two in turn
_PAUSE = 0.05  # between lone requests. It is long enough for the server to replace a spare process
_THREE_STEPS = {"size": 3, "seed": 1}


def run(settings: Settings, say: Say) -> Report:
    kinds = {}
    for rules, sizes in SIZES.items():
        say(f"solving {rules.__name__} in process")
        kinds[rules.__name__.lower()] = _in_process(rules, sizes, settings)
    overall: Figures = {
        label: statistics.geometric_mean(figures[label] for figures in kinds.values()) for label in kinds["field"]
    }
    say("asking a server for plans of three steps")
    return Report(overall | _on_a_server(settings), models={name: dict(figures) for name, figures in kinds.items()})


def _in_process(rules: Any, sizes: tuple[int, int, int], settings: Settings) -> dict[str, float]:
    figures = {}
    for scale, size in zip(_SCALES, sizes, strict=True):
        problems = [rules(size, settings.seed + number) for number in range(min(_PROBLEMS, settings.trips))]
        races = [_race(problem, settings.trips * _SECONDS_A_TRIP) for problem in problems]
        expanded, ours, plain = map(statistics.fmean, zip(*races, strict=True))
        figures[f"{scale}_expansions"], figures[f"{scale}_ms"] = expanded, 1000 * ours
        figures[f"{scale}_speed_over_plain_astar"] = plain / ours
    return figures


def _race(problem: Any, seconds: float) -> tuple[int, float, float]:
    """The expansions, and the least processor time that each of the two takes."""
    ours: list[float] = []
    plain, end = [], time.perf_counter() + seconds
    while not ours or time.perf_counter() < end:
        result, spent = _timed(partial(anyplan.solve, problem, "astar"))
        (_, least_cost), plain_spent = _timed(partial(plain_astar, problem))
        if (result.status, result.cost) != ("optimal", least_cost):
            raise PlannerError("internal", f"astar's plan costs {result.cost}, and the plain A*'s {least_cost}")
        ours.append(spent)
        plain.append(plain_spent)
    return result.expanded, min(ours), min(plain)


def _timed(solve: Callable[[], Any]) -> tuple[Any, float]:
    """A large search is freed on another thread, and that time counts too."""
    threads, began = threading.active_count(), time.process_time()
    answer = solve()
    while threading.active_count() > threads:
        time.sleep(0.001)
    return answer, time.process_time() - began


def _on_a_server(settings: Settings) -> Figures:
    custom = {"domain": "puzzle", **_THREE_STEPS}
    built_in = {"domain": "tiles", "width": 4, "height": 4, "tiles": list(samples.Puzzle(**_THREE_STEPS).start)}
    lone, compiled, back_to_back = _median_ms([(custom, _PAUSE), (built_in, _PAUSE), (custom, 0)], settings.trips)
    [cold] = _median_ms([(custom, _PAUSE)], settings.trips, "--spare-processes", "0")
    return {
        "ms_for_three_steps_on_a_server": lone,
        "speed_over_having_no_spares": cold / lone,
        "time_over_a_compiled_domains": lone / compiled,
        "ms_for_three_steps_back_to_back": back_to_back,
    }


def _median_ms(cases: list[tuple[Problem, float]], count: int, *flags: str) -> list[float]:
    """For each problem, with a pause of that many seconds before each request."""
    medians = []
    with fresh_asker(flags=["--domain", samples.__name__, *flags]) as asker:
        for problem, pause in cases:
            times = []
            for _ in range(count):
                time.sleep(pause)
                [answer] = asker.one_by_one([problem], heuristic="paper")
                if (answer.result.status, answer.result.cost) != ("optimal", 3):
                    raise PlannerError("internal", f"the server did not prove a plan of three steps: {answer.result}")
                times.append(answer.ms)
            medians.append(statistics.median(times))
    return medians
