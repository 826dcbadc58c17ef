"""How fast an algorithm runs on a problem, how much it holds, and how well its slices keep to their time."""

import time
from typing import Any, NamedTuple

from anyplan.algorithms.registry import choose
from anyplan.domains.loading import classes_for, load_instance
from anyplan.kernel.machine import default_memory_budget
from anyplan.worlds.budget import Budget
from anyplan.worlds.resources import Resources
from anyplan_protocol._steps import finish

SLICE = 0.001


class Speed(NamedTuple):
    expansions_per_second: float
    bytes_per_expansion: float
    """At the most that a search held."""
    slices: int
    slices_within_2_ms: float
    """As a fraction, by the wall clock. That counts the stalls of the machine too."""
    longest_slice_cpu_ms: float


def measure(problem: Any, algorithm: str, params: dict[str, Any], heuristic: str, seconds: float) -> Speed:
    """Runs 1 ms slices for that long in all. A search that ends sooner is started again."""
    start_on = choose(algorithm, params)
    budget = Budget(default_memory_budget())
    walls: list[float] = []
    spent = longest = 0.0
    expanded = most_held = most_expanded = 0
    give_up = time.perf_counter() + 2 * seconds  # loading is not counted, but may take far longer than searching
    while not walls or (spent < seconds and time.perf_counter() < give_up):
        search = start_on(finish(load_instance(problem, classes_for(heuristic), Resources(budget))))
        search.max_bytes = default_memory_budget()
        search.set_deadline(seconds - spent)
        while spent < seconds:
            wall, cpu = time.perf_counter(), time.thread_time()
            search.run(SLICE)
            walls.append(time.perf_counter() - wall)
            spent, longest = spent + walls[-1], max(longest, time.thread_time() - cpu)
            if search.stopped:
                break
        expanded += search.expanded
        most_expanded, most_held = max((most_expanded, most_held), (search.expanded, search.bytes_held))
        search.release()
    on_time = sum(wall <= 2 * SLICE for wall in walls) / len(walls)
    return Speed(expanded / spent, most_held / max(most_expanded, 1), len(walls), on_time, 1000 * longest)
