"""The option `stop_at_first`, in process and on a server."""

import pytest

import anyplan
import oracle
from harness import MEDIUM


@pytest.mark.parametrize("algorithm", ["rectangle", "arastar", "cabs", "aees"])
def test_the_result_is_the_first_plan_that_the_search_finds(algorithm):
    with anyplan.start(MEDIUM, algorithm, heuristic="paper") as search:
        first = next(iter(search))
    result = anyplan.solve(MEDIUM, algorithm, heuristic="paper", stop_at_first=True)
    assert (result.status, result.reason, result.plan) == ("feasible", "first", first.plan)


def test_a_first_plan_that_is_proven_is_finished():
    result = anyplan.solve({"domain": "pancake", "stack": [2, 1, 3]}, stop_at_first=True)
    assert (result.status, result.reason) == ("optimal", "finished")


def test_a_hint_is_a_first_plan():
    hint = anyplan.solve(MEDIUM, "gbfs").plan
    result = anyplan.solve(MEDIUM, hint=hint, stop_at_first=True)
    assert (result.reason, result.plan, result.expanded) == ("first", hint, 0)


async def test_a_server_sends_one_plan_and_a_resume_improves_it(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(MEDIUM, stop_at_first=True, keep=True)
    await bench.until(lambda: agent.has("result"))
    [incumbent, first] = agent.take()
    assert (first["reason"], first["plan"]) == ("first", incumbent["plan"])
    assert oracle.replay(MEDIUM, first["plan"]) == (first["cost"], True)
    await agent.send("resume", id=1, max_expansions=50_000)
    await bench.until(lambda: agent.has("result"))
    later = agent.answer()
    assert later["reason"] == "expansions"
    assert later["cost"] < first["cost"]


async def test_it_stays_in_force_through_a_result_that_had_no_whole_plan(bench):
    bench = bench()
    agent, reasons = bench.connect(), []
    await agent.submit(MEDIUM, stop_at_first=True, keep=True, max_expansions=1)
    for _ in range(2):
        await bench.until(lambda: agent.has("result"))
        reasons.append(agent.answer()["reason"])
        await agent.send("resume", id=1)
    assert reasons == ["expansions", "first"]
