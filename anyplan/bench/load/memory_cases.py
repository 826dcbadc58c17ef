"""Uses that press on the memory budget. Each must give its right result, with a peak that is within the budget."""

import resource
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from anyplan.bench.load import heavy_states
from anyplan.bench.load.agent import Agent, Answer, submit
from anyplan.bench.load.case import Case, Figures
from anyplan.bench.load.footprint import Footprint, status_mb, thread_count
from anyplan.bench.load.inputs import (
    HARD_PUZZLE,
    chain,
    long_lists,
    open_map,
    serpentine,
    straight_trip,
    switches,
    task,
    wide_actions,
)
from anyplan.kernel.machine import MEGABYTE
from anyplan_protocol._limits import LIMITS
from anyplan_protocol._spawn import local_server
from anyplan_protocol.problems import Platform, Vacuum

ALLOWED_OVER_BUDGET_MB = 48
_DEADLINE_MS = 4000  # for searches that need a small part of it
# A narrower radius is applied only where a search goes. This one needs a widened copy of the whole map.
_WIDE_RADIUS = LIMITS["clearance_cells"] + 1
_SERPENTINE_SIDE = 1000  # its plan has half a million steps, and packs into 3 MB
_QUIET_SECONDS, _QUIET_CORES, _MOST_SECONDS_TO_QUIET = 0.25, 0.05, 6
# It holds about 2 MiB over several slices. One that ends in its first slice can slip past a full budget.
_SMALL_SEARCH = submit(
    0, HARD_PUZZLE, algorithm="rectangle", heuristic="paper", max_expansions=20_000, deadline_ms=_DEADLINE_MS
)


class Scene(NamedTuple):
    address: str
    pid: int
    agent: Agent
    footprint: Footprint


def _measure(use: Callable[[Scene], Figures], budget_mb: int, flags: Sequence[str], more: Sequence[str]) -> Figures:
    """Among the figures that `use` returns is `right_result`."""
    if sys.platform != "linux":
        return {"skipped": "it needs Linux, to read a process's peak resident size", "ok": None}
    with local_server(*flags, *more) as server, Agent(server.address) as agent:
        agent.stats()
        footprint = Footprint(server.process.pid)
        figures = use(Scene(server.address, server.process.pid, agent, footprint))
        with Agent(server.address) as newcomer:
            still_serves = newcomer.ask(_SMALL_SEARCH).reason == "expansions"
        peak_mb = footprint.peak_over_idle_mb()
    return figures | {
        "small_search_succeeds": still_serves,
        "budget_mb": budget_mb,
        "idle_mb": round(footprint.idle_mb, 1),
        "peak_over_idle_mb": round(peak_mb, 1),
        "peak_over_budget_mb": round(peak_mb - budget_mb, 1),
        "ok": bool(figures["right_result"]) and still_serves and peak_mb - budget_mb <= ALLOWED_OVER_BUDGET_MB,
    }


def _under_server_budget(budget_mb: int, use: Callable[[Scene], Figures], *flags: str) -> Case:
    return partial(_measure, use, budget_mb, ["--memory-mb", str(budget_mb), *flags])


def _under_search_limit(limit_mb: int, use: Callable[[int, Scene], Figures]) -> Case:
    """The server has its default budget, and the one search has a `memory_mb`."""
    return partial(_measure, partial(use, limit_mb), limit_mb, [])


def _wait_until_quiet(agent: Agent) -> None:
    """Until the server has done what it can, which includes building tables in idle time."""
    give_up, used = time.monotonic() + _MOST_SECONDS_TO_QUIET, agent.stats().cpu_s
    while time.monotonic() < give_up:
        time.sleep(_QUIET_SECONDS)
        before, used = used, agent.stats().cpu_s
        if used - before < _QUIET_CORES * _QUIET_SECONDS:
            return


def _tally(answers: list[Answer]) -> Figures:
    return {
        "asked": len(answers),
        "plans": sum(answer.has_plan for answer in answers),
        "ended_for_memory": sum(answer.reason == "memory" for answer in answers),
    }


def _all_have_plans(answers: list[Answer]) -> Figures:
    return _tally(answers) | {"right_result": all(answer.has_plan for answer in answers)}


def _plans_or_no_room(answers: list[Answer]) -> Figures:
    """A full server may turn searches down, but not all of them."""
    is_fair = all(answer.has_plan or answer.reason == "memory" or answer.code == "busy" for answer in answers)
    return _tally(answers) | {"right_result": is_fair and any(answer.has_plan for answer in answers)}


def _tables_then_maps(scene: Scene) -> Figures:
    agent, floor = scene.agent, open_map(2000)
    agent.put_map("floor", floor)
    trips = [straight_trip("floor", 1999, radius) for radius in (1, 2, 3)]
    answers = [agent.ask(submit(0, trip, deadline_ms=_DEADLINE_MS)) for trip in trips]
    _wait_until_quiet(agent)
    tables_mb = agent.stats().table_bytes / MEGABYTE
    for number in range(57):
        agent.put_map(f"floor {number}", floor)
    answers.append(agent.ask(submit(0, straight_trip("floor", 5), deadline_ms=_DEADLINE_MS)))
    return {"tables_before_the_maps_mb": round(tables_mb, 1)} | _all_have_plans(answers)


def _long_trips(agent: Agent, count: int, **options: Any) -> list[dict[str, Any]]:
    map, trip = serpentine(_SERPENTINE_SIDE, "serpentine")
    agent.put_map("serpentine", map)
    return [submit(id, trip, **options) for id in range(count)]


def _kept_plans(scene: Scene) -> Figures:
    return _plans_or_no_room([scene.agent.ask(trip) for trip in _long_trips(scene.agent, 150, keep=True)])


def _unread_plans(scene: Scene) -> Figures:
    trips = _long_trips(scene.agent, 100)
    with Agent(scene.address) as slow_reader:
        slow_reader.send(trips)
        _wait_until_quiet(scene.agent)
        return _plans_or_no_room(slow_reader.answers(len(trips)))


def _shared_radius(scene: Scene) -> Figures:
    scene.agent.put_map("site", open_map(6000))
    with ExitStack() as stack:
        agents = [stack.enter_context(Agent(scene.address)) for _ in range(40)]
        for agent in agents:
            agent.send([submit(0, straight_trip("site", 9, _WIDE_RADIUS), deadline_ms=_DEADLINE_MS)])
        return _all_have_plans([agent.answers(1)[0] for agent in agents])


def _short_trip(make_problem: Callable[[], Any], limit_mb: int, scene: Scene) -> Figures:
    return _all_have_plans([scene.agent.ask(submit(0, make_problem(), memory_mb=limit_mb, deadline_ms=_DEADLINE_MS))])


def _large_grid() -> dict[str, Any]:
    return straight_trip(open_map(4000), 5)


def _large_vacuum() -> Vacuum:
    return Vacuum(open_map(2000), (0, 0), [(x, 0) for x in range(1, 6)])


def _large_platform() -> Platform:
    """The largest level that has a table, with the water that doubles the table."""
    side = 128
    return Platform(["w" * side] + ["." * side] * (side - 1), (0, side - 1), (5, side - 1))


def _ended_for_memory(answer: Answer) -> Figures:
    return {"reason": answer.reason or answer.code, "right_result": answer.reason == "memory"}


def _large_graph(limit_mb: int, scene: Scene) -> Figures:
    return _ended_for_memory(scene.agent.ask(submit(0, chain(2_000_000), memory_mb=limit_mb)))


def _models_until_full(make_model: Callable[[], dict[str, Any]], scene: Scene) -> Figures:
    """One is then dropped, which must leave room for a search."""
    put, kept = {"type": "put_model", "id": 0, "model": make_model()}, 0
    while not (answer := scene.agent.ask(put | {"name": f"model {kept}"})).code:
        kept += 1
    scene.agent.ask({"type": "drop_model", "id": 0, "name": "model 0"})
    _wait_until_quiet(scene.agent)
    return {"models_kept": kept, "right_result": kept > 1 and answer.code == "busy"}


def _large_model() -> dict[str, Any]:
    return task(switches(5000, 100_000), {"switch 3": True})


def _too_large_a_model(limit_mb: int, scene: Scene) -> Figures:
    return _ended_for_memory(scene.agent.ask(submit(0, task(switches(5000, 500_000), {}), memory_mb=limit_mb)))


def _heavy_states(scene: Scene) -> Figures:
    with scene.footprint.watching_forks():
        answer = scene.agent.ask(submit(0, {"domain": heavy_states.HeavyStates.name}, deadline_ms=2 * _DEADLINE_MS))
    if not scene.footprint.forks_mb:
        raise ProcessLookupError("the search's process was never seen in /proc, so it could not be measured")
    return {"child_over_idle_mb": round(sum(scene.footprint.forks_mb.values()), 1)} | _ended_for_memory(answer)


def _address_space(scene: Scene) -> Figures:
    """The limit leaves less room than one widened copy of the map takes."""
    assert sys.platform == "linux"
    agent, room_mb = scene.agent, 24
    agent.put_map("site", open_map(6000))
    agent.ask(_SMALL_SEARCH)
    _wait_until_quiet(agent)
    threads, limits = thread_count(scene.pid), resource.prlimit(scene.pid, resource.RLIMIT_AS)
    tight = int((status_mb(scene.pid, "VmSize") + room_mb) * MEGABYTE)
    resource.prlimit(scene.pid, resource.RLIMIT_AS, (tight, limits[1]))
    radii = (1, 2, _WIDE_RADIUS, _WIDE_RADIUS + 1)
    answers = [agent.ask(submit(0, straight_trip("site", 9, radius), deadline_ms=1000)) for radius in radii]
    _wait_until_quiet(agent)
    threads_lost = max(0, threads - thread_count(scene.pid))
    resource.prlimit(scene.pid, resource.RLIMIT_AS, limits)  # so that the small search tests only the workers
    is_right = threads_lost == 0 and all(answer.has_plan or answer.reason == "memory" for answer in answers)
    return _tally(answers) | {"threads_lost": threads_lost, "right_result": is_right}


CASES: dict[str, Case] = {
    "tables-then-maps": _under_server_budget(256, _tables_then_maps),
    "kept-plans": _under_server_budget(64, _kept_plans),
    "unread-plans": _under_server_budget(64, _unread_plans),
    "shared-radius": _under_server_budget(128, _shared_radius),
    "large-grid": _under_search_limit(64, partial(_short_trip, _large_grid)),
    "large-vacuum": _under_search_limit(64, partial(_short_trip, _large_vacuum)),
    "large-platform": _under_search_limit(64, partial(_short_trip, _large_platform)),
    "large-graph": _under_search_limit(8, _large_graph),
    "models-many-actions": _under_server_budget(256, partial(_models_until_full, partial(switches, 5000, 100_000))),
    "models-wide-actions": _under_server_budget(256, partial(_models_until_full, partial(wide_actions, 5000, 40))),
    "models-long-lists": _under_server_budget(256, partial(_models_until_full, partial(long_lists, 50, 4000))),
    "large-model": _under_search_limit(64, partial(_short_trip, _large_model)),
    "too-large-a-model": _under_search_limit(8, _too_large_a_model),
    "heavy-states": _under_server_budget(64, _heavy_states, "--domain", heavy_states.__file__),
    "address-space": _under_server_budget(512, _address_space),
}
