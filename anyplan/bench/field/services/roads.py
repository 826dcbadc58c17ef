"""The cheapest routes across a city whose roads the server keeps, before and after the traffic changes."""

import math
import time
from importlib.util import find_spec
from statistics import mean

from anyplan.bench.field.asker import MAP_NAME, Asker, Problem, autos_time_over_the_best, finite, fresh_asker, proof_ms
from anyplan.bench.field.measure import NO_SCIPY, Report, Say, Settings
from anyplan.bench.field.services.city import City

_SHARE_OF_ROADS_PATCHED = 0.002


def run(settings: Settings, say: Say) -> Report:
    city, has_scipy = City(settings.nodes, settings.seed), find_spec("scipy") is not None
    map, trips = city.as_map(), [(city.draw_junction(), city.draw_junction()) for _ in range(settings.trips + 1)]
    say("crossing the city")
    with fresh_asker() as asker:
        load_ms = asker.put(map)
        asker.one_by_one(_problems(trips[:1]))
        time.sleep(settings.settle_s)
        our_ms, dijkstra_ms = _cross(asker, city, trips[1:], has_scipy)
        hop_ms, _ = _cross(asker, city, list(city.costs)[: settings.trips], has_scipy=False)
        patch = city.change(math.ceil(_SHARE_OF_ROADS_PATCHED * len(city.costs)))
        began = time.perf_counter()
        asker.ask("patch_map", name=MAP_NAME, edges=patch)
        patch_ms = 1000 * (time.perf_counter() - began)
        patched_ms, patched_dijkstra_ms = _cross(asker, city, trips[1:], has_scipy)
    say("comparing auto with single algorithms")
    ratio = autos_time_over_the_best(map, _problems(trips), settings.settle_s)
    say("loading ten times the nodes")
    large_map = City(10 * settings.nodes, settings.seed).as_map()
    with fresh_asker() as asker:
        large_load_ms = asker.put(large_map)
    return Report(
        {
            "edges": len(map["edges"]),
            "mean_ms_to_the_proof": finite(our_ms),
            "times_sooner_than_dijkstra": dijkstra_ms and dijkstra_ms / our_ms,
            "ms_to_patch": patch_ms,
            "mean_ms_to_the_proof_after_a_patch": finite(patched_ms),
            "times_sooner_than_dijkstra_after_a_patch": patched_dijkstra_ms and patched_dijkstra_ms / patched_ms,
            "mean_ms_for_one_edge": finite(hop_ms),
            "ms_to_load": load_ms,
            "times_longer_to_load_ten_times_the_nodes": large_load_ms / load_ms,
            "time_of_auto_over_the_best_algorithm": ratio,
        },
        notes=[] if has_scipy else [NO_SCIPY],
    )


def _problems(trips: list[tuple[int, int]]) -> list[Problem]:
    return [{"domain": "graph", "map": MAP_NAME, "start": start, "goal": goal} for start, goal in trips]


def _cross(asker: Asker, city: City, trips: list[tuple[int, int]], has_scipy: bool) -> tuple[float, float | None]:
    """Checks each answer. Returns the mean milliseconds to our proof, and to Dijkstra's."""
    answers, solved = asker.one_by_one(_problems(trips)), city.dijkstra(trips) if has_scipy else []
    for index, (trip, answer) in enumerate(zip(trips, answers, strict=True)):
        city.check(*trip, answer.result, solved[index][0] if solved else None)
    return mean(map(proof_ms, answers)), mean(ms for _, ms in solved) if solved else None
