"""Uses that give a server, or `anyplan.solve`, much to do at once. A short deadline must be kept all the same."""

import gc
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import anyplan
from anyplan.bench.load.agent import Agent, submit
from anyplan.bench.load.bystander import DEADLINE_MS, Bystander, judge_lateness
from anyplan.bench.load.case import Case, Figures
from anyplan.bench.load.inputs import (
    HARD_PUZZLE,
    chain,
    long_lists,
    open_map,
    straight_trip,
    switches,
    task,
    wide_actions,
)
from anyplan.kernel.machine import stolen_seconds
from anyplan_protocol._limits import LIMITS
from anyplan_protocol._spawn import local_server
from anyplan_protocol.problems import Window

_SEARCHES = 4000  # near the most that one connection may have
_AFTERMATH_SECONDS = 0.5  # a server frees what has ended after it has answered
_SOLVES = 5
_VARIABLES, _ACTIONS = LIMITS["model_variables"], 100_000
_FULL_MB, _AMPLE_MB = 1024, 4096  # budgets: the smallest search is counted as a quarter of a MiB


def _beside_a_bystander(use: Callable[[Agent, Bystander], bool], budget_mb: int, more: Sequence[str]) -> Figures:
    """`use` says whether the agent that made the trouble got the answers that it should."""
    with local_server("--memory-mb", str(budget_mb), *more) as server, Agent(server.address) as agent:
        bystander, began, stolen = Bystander(server.address), time.monotonic(), stolen_seconds()
        is_right = use(agent, bystander)
        cores_stolen = round((stolen_seconds() - stolen) / (time.monotonic() - began), 2)
    return {"cores_stolen": cores_stolen} | judge_lateness(bystander.lateness_ms, is_right and not bystander.errors)


def _served(use: Callable[[Agent, Bystander], bool], budget_mb: int = _AMPLE_MB) -> Case:
    return partial(_beside_a_bystander, use, budget_mb)


def _keep_searches(agent: Agent) -> None:
    options = {"algorithm": "astar", "heuristic": "paper", "max_expansions": 10, "keep": True}
    agent.ask_all([submit(id, HARD_PUZZLE, **options) for id in range(_SEARCHES)])


def _start_searches(agent: Agent) -> bool:
    agent.send(submit(id, HARD_PUZZLE, algorithm="rectangle", heuristic="paper") for id in range(_SEARCHES))
    return agent.stats().running >= _SEARCHES


def _patch_when_full(agent: Agent, bystander: Bystander) -> bool:
    """A patch takes memory only where it changes the map, so this one changes all of it."""
    side = 6000
    agent.put_map("site", open_map(side))
    window = Window(0, 0, side, side, b"\x01" * side**2)
    _keep_searches(agent)
    with bystander.asking():
        answer = agent.ask({"type": "patch_map", "id": _SEARCHES, "name": "site", "window": window})
        time.sleep(_AFTERMATH_SECONDS)
    return answer.type == "ok"


def _disconnect(agent: Agent, bystander: Bystander) -> bool:
    with bystander.asking():
        all_ran = _start_searches(agent)
        time.sleep(1)
        agent.close()
        time.sleep(3 * _AFTERMATH_SECONDS)
    return all_ran


def _missing_map(agent: Agent, bystander: Bystander) -> bool:
    name = "warehouse-north/building-{0:03}/floor-{0:03}/aisles-and-loading-bays/costmap-revision-{0:03}".format
    for number in range(300):
        agent.put_map(name(number), open_map(4))
    with bystander.asking():
        answers = [agent.ask(submit(0, straight_trip(name(number), 1))) for number in range(300, 320)]
    return all(answer.code == "bad_problem" for answer in answers)


def _deadlines_together(agent: Agent, bystander: Bystander) -> bool:
    all_ran = _start_searches(agent)
    with bystander.asking():
        moment = time.monotonic() + 1
        for id in range(_SEARCHES):
            agent.send([{"type": "deadline", "id": id, "deadline_ms": max(0, 1000 * (moment - time.monotonic()))}])
        answers = agent.answers(_SEARCHES)
        time.sleep(_AFTERMATH_SECONDS)
    return all_ran and all(answer.type == "result" for answer in answers)


def _repeated_stats(agent: Agent, bystander: Bystander) -> bool:
    _keep_searches(agent)
    with bystander.asking():
        answers = agent.ask_all([{"type": "stats", "id": _SEARCHES + id} for id in range(2000)])
    return all(answer.kept == _SEARCHES for answer in answers)


def _resume_all(agent: Agent, bystander: Bystander) -> bool:
    _keep_searches(agent)
    with bystander.asking():
        agent.send({"type": "resume", "id": id, "max_expansions": 10} for id in range(_SEARCHES))
        answers = agent.answers(_SEARCHES)
    return all(answer.reason == "expansions" for answer in answers)


def _replace_large_map(agent: Agent, bystander: Bystander) -> bool:
    site = open_map(10_000)
    agent.put_map("site", site)
    with bystander.asking():
        agent.put_map("site", site)
        answer = agent.ask({"type": "drop_map", "id": 0, "name": "site"})
        time.sleep(_AFTERMATH_SECONDS)
    return answer.type == "ok"


def _many_radii(agent: Agent, bystander: Bystander) -> bool:
    room, names = open_map(100), [f"room {number}" for number in range(1000)]
    with bystander.asking():
        for name in names:
            agent.put_map(name, room)
        answers = agent.ask_all([submit(id, straight_trip(name, 9, radius=2)) for id, name in enumerate(names)])
        time.sleep(_AFTERMATH_SECONDS)
    return all(answer.has_plan for answer in answers)


def _use_model(
    make_model: Callable[[], dict[str, Any]], goal: dict[str, Any], agent: Agent, bystander: Bystander
) -> bool:
    """It is kept, replaced, searched with a new cost for each action, dropped, and sent inside a problem."""
    model = make_model()
    costs = {action["name"]: 2 for action in model["actions"]}
    with bystander.asking():
        agent.put_model("world", model)
        agent.put_model("world", model)
        kept = agent.ask(submit(0, task("world", goal, costs=costs), within=1e9))
        agent.ask({"type": "drop_model", "id": 0, "name": "world"})
        inline = agent.ask(submit(0, task(model, goal), within=1e9))
        time.sleep(_AFTERMATH_SECONDS)
    return kept.has_plan and inline.has_plan


def _misspelt_names(agent: Agent, bystander: Bystander) -> bool:
    agent.put_model("world", switches(_VARIABLES, _ACTIONS))
    slips = [task("world", {"swich 9000": True}), task("world", {}, costs={"pres 90000": 1})]
    with bystander.asking():
        answers = [agent.ask(submit(0, problem)) for problem in 5 * slips]
    return all("did you mean" in answer.message for answer in answers)


def _in_process(make_problem: Callable[[], Any], server_flags: Sequence[str]) -> Figures:
    """There is no server here, and the lateness is the call's own."""
    problem, lateness_ms, reasons = make_problem(), [], set()
    for _ in range(_SOLVES):
        gc.collect()  # of what making the problem left
        began = time.perf_counter()
        reasons.add(anyplan.solve(problem, deadline_ms=DEADLINE_MS).reason)
        lateness_ms.append(1000 * (time.perf_counter() - began) - DEADLINE_MS)
    return judge_lateness(lateness_ms, reasons <= {"deadline", "finished"})


def _grid_as_bytes() -> dict[str, Any]:
    return straight_trip(open_map(4000), 3999, radius=3)


def _grid_as_array() -> dict[str, Any]:
    import numpy as np  # here, because every command imports this module

    problem = _grid_as_bytes()
    map = problem["map"]
    return problem | {"map": np.frombuffer(map.cells, np.uint8).reshape(map.height, map.width).copy()}


CASES: dict[str, Case] = {
    "patch-when-full": _served(_patch_when_full, budget_mb=_FULL_MB),
    "disconnect": _served(_disconnect),
    "missing-map": _served(_missing_map),
    "deadlines-together": _served(_deadlines_together),
    "repeated-stats": _served(_repeated_stats),
    "resume-all": _served(_resume_all),
    "replace-large-map": _served(_replace_large_map),
    "many-radii": _served(_many_radii),
    "model-many-actions": _served(partial(_use_model, partial(switches, _VARIABLES, _ACTIONS), {"switch 3": True})),
    "model-wide-actions": _served(partial(_use_model, partial(wide_actions, _VARIABLES, 20), {"stock 0": 2})),
    "model-long-lists": _served(partial(_use_model, partial(long_lists, 50, 4000), {"robot 0": "place 0/1"})),
    "model-misspelt": _served(_misspelt_names),
    "solve-grid-bytes": partial(_in_process, _grid_as_bytes),
    "solve-grid-array": partial(_in_process, _grid_as_array),
    "solve-graph": partial(_in_process, partial(chain, 500_000)),
    "solve-model": partial(_in_process, lambda: task(switches(_VARIABLES, _ACTIONS), {"switch 3": True})),
}
