"""What a request costs the server when its search is as short as a search can be."""

import time

from anyplan.bench.field.answers import false_answer
from anyplan.bench.field.asker import MAP_NAME, PATIENT_MS, Asker, Problem, fresh_asker
from anyplan.bench.field.measure import Report, Say, Settings

_SIDE, _STEPS = 64, 4


def run(settings: Settings, say: Say) -> Report:
    starts = [divmod(index % (_SIDE * (_SIDE - _STEPS)), _SIDE) for index in range(settings.characters)]
    hops = [{"domain": "grid", "map": MAP_NAME, "start": [x, y], "goal": [x + _STEPS, y]} for x, y in starts]
    with fresh_asker({"rows": ["." * _SIDE] * _SIDE}) as asker:
        asker.burst(hops, PATIENT_MS)
        say("asking in bursts, and then one by one")
        cpu_ms, rate = _cost(asker, [hops] * settings.trips)
        lone_cpu_ms, lone_rate = _cost(asker, [[hop] for hop in hops] * settings.trips)
    return Report(
        {
            "requests_in_a_burst": len(hops),
            "processor_ms_a_request_in_bursts": cpu_ms,
            "requests_a_second_in_bursts": rate,
            "processor_ms_a_lone_request": lone_cpu_ms,
            "ms_to_answer_a_lone_request": 1000 / lone_rate,
        }
    )


def _cost(asker: Asker, bursts: list[list[Problem]]) -> tuple[float, float]:
    """The server's processor time for each request, in milliseconds, and the requests answered in a second."""
    cpu_s, began = asker.ask("stats").cpu_s, time.perf_counter()
    results = [answer.result for burst in bursts for answer in asker.burst(burst, PATIENT_MS)]
    seconds, cpu_s = time.perf_counter() - began, asker.ask("stats").cpu_s - cpu_s
    if any((result.status, result.cost) != ("optimal", _STEPS) for result in results):
        raise false_answer(f"it did not prove that {_STEPS} steps across an empty room cost {_STEPS}")
    return 1000 * cpu_s / len(results), len(results) / seconds
