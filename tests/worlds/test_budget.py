"""Everything that input can make large is counted, and things give way in the stated order."""

import pytest

import anyplan
import oracle
from anyplan.kernel.machine import MEGABYTE
from anyplan.worlds import table
from harness import EASY, frame, long_way


def empty(side):
    return {"width": side, "height": side, "cells": bytes(side * side)}


def hop(map, **fields):
    return {"domain": "grid", "map": map, "start": [20, 20], "goal": [25, 20], **fields}


async def ask(bench, agent, problem, **options):
    await agent.submit(problem, id=999, **options)
    await bench.until_idle()
    return agent.answer()


async def test_idle_tables_give_way_to_maps_and_searches_still_have_room(bench):
    bench = bench(memory_bytes=32 * MEGABYTE, share_for_tables=0.25)
    agent, budget = bench.connect(), bench.server.shared.budget
    await agent.send("put_map", id=0, name="floor", map=empty(700))
    agent.take()
    for radius in range(1, 9):
        await ask(bench, agent, hop("floor", radius=radius))
    assert budget.tables.bytes_held > 5 * MEGABYTE
    for name in range(70):
        await agent.send("put_map", id=0, name=str(name), map=empty(700))
        assert budget.held <= budget.size
    assert {each.get("code") for each in agent.take()} == {None, "busy"}
    for problem in (EASY, hop("floor"), hop("floor", radius=4)):
        assert (await ask(bench, agent, problem))["status"] == "optimal"


async def test_the_plans_of_kept_searches_count_and_give_way(bench):
    bench = bench(memory_bytes=12 * MEGABYTE)
    agent, problem, firsts = bench.connect(), long_way(500_000), []
    for id in range(40):
        await agent.submit(problem, id=id, keep=True, stream=False)
        await bench.until_idle()
        firsts.append(agent.answer())
    assert {each["status"] for each in firsts} == {"optimal"}
    assert 6 * MEGABYTE < bench.server.shared.budget.held <= 12 * MEGABYTE
    again = []
    for id in range(40):
        await agent.send("resume", id=id)
        again.append(agent.answer())
    whole = [each for each in again if each["plan"] == firsts[0]["plan"]]
    dropped = [each for each in again if (each["status"], each["reason"], each["plan"]) == ("partial", "memory", [])]
    assert (len(whole) + len(dropped), 10 < len(whole) < 25) == (40, True)
    assert {each["lower_bound"] for each in again} == {firsts[0]["cost"]}


@pytest.mark.parametrize("stream", [True, False])
async def test_replies_that_wait_count_and_each_search_still_gets_one_true_answer(bench, nursery, stream):
    bench = bench(memory_bytes=16 * MEGABYTE, share_for_tables=0.25)
    deaf, other, problem = bench.connect(reads=False), bench.connect(), long_way(500_000)
    await other.send("put_map", id=0, name="maze", map=problem["map"])
    other.take()
    submit = {"type": "submit", "problem": problem | {"map": "maze"}, "stream": stream, "algorithm": "astar"}
    await deaf.write(b"".join(frame(id=id, **submit) for id in range(40)))
    await bench.until_idle()
    assert MEGABYTE < bench.server.shared.budget.held <= 16 * MEGABYTE
    assert (await ask(bench, other, EASY))["status"] == "optimal"
    nursery.start_soon(deaf.read)
    await bench.until(lambda: bench.server.shared.counts.results.total() == 41)
    await bench.until_idle()
    results = deaf.answers()
    assert sorted(each["id"] for each in results) == list(range(40))
    assert sum(each["status"] == "optimal" for each in results) > 1
    for result in {each["cost"]: each for each in results[:3] + results[-2:]}.values():
        oracle.check(problem, result)
    assert bench.server.shared.budget.held - bench.server.shared.budget.tables.bytes_held == 199 * 1000


async def test_a_result_that_waits_loses_its_plan_only_when_memory_is_short(bench, nursery):
    bench = bench(memory_bytes=16 * MEGABYTE)
    deaf, other, problem = bench.connect(reads=False), bench.connect(), long_way(900_000)
    submits = [frame(type="submit", id=id, problem=problem, stream=False, algorithm="astar") for id in range(2)]
    await deaf.write(b"".join(submits))
    await bench.until_idle()
    await other.send("put_map", id=0, name="large", map=empty(3750))
    for id in range(8):
        await other.submit(EASY, id=id, algorithm="astar", keep=True, max_expansions=1)
    await bench.until_idle()
    nursery.start_soon(deaf.read)
    await bench.slices()
    begun, waiting = deaf.take()
    assert (begun["status"], waiting["status"], waiting["reason"]) == ("optimal", "partial", "memory")
    assert (waiting["plan"], waiting["lower_bound"]) == ([], begun["cost"])


async def test_agents_with_one_radius_share_it_though_it_is_past_the_room_for_tables(bench):
    bench = bench(memory_bytes=28 * MEGABYTE, share_for_tables=0.25)
    agents = [bench.connect() for _ in range(12)]
    await agents[0].send("put_map", id=0, name="floor", map=empty(2800))
    for agent in agents:
        await agent.submit(hop("floor", radius=300))
    while bench.server.shared.workers.run_one():
        assert bench.server.shared.budget.held <= 28 * MEGABYTE
    await bench.slices()
    assert [agent.answers()[-1]["cost"] for agent in agents] == [5] * 12


ROOMY_LEVEL = {"domain": "platform", "rows": ["." * 100] * 99 + ["#" * 100], "start": [5, 98], "goal": [6, 98]}
DIRTY_ROOM = {"domain": "vacuum", "map": empty(1000), "start": [0, 0], "dirt": [[x, 0] for x in range(1, 6)]}


@pytest.mark.parametrize("algorithm", ["auto", "astar"])
@pytest.mark.parametrize("problem", [hop(empty(2000)), DIRTY_ROOM, ROOMY_LEVEL], ids=lambda problem: problem["domain"])
async def test_best_does_without_a_table_that_does_not_fit(bench, problem, algorithm):
    cost = anyplan.solve(problem, "astar", heuristic="paper").cost
    assert anyplan.solve(problem, algorithm, memory_mb=8).cost == cost
    bench = bench(memory_bytes=12 * MEGABYTE)
    result = await ask(bench, bench.connect(), problem, algorithm=algorithm)
    assert (result["status"], result["cost"]) == ("optimal", cost)


@pytest.mark.parametrize(
    "problem",
    [
        {"domain": "graph", "edges": [[node, node + 1, 1] for node in range(150_000)], "start": 0, "goal": 9},
        {"domain": "graph", "edges": [[f"{node:0900}", 0, 1] for node in range(6000)], "start": 0, "goal": 9},
        hop({"rows": ["." * 2500] * 2500}),
        hop(empty(1400), radius=300),
        {"domain": "traffic", "width": 4000, "height": 4000, "start": [0, 0], "goal": [1, 1], "obstacles": []},
    ],
    ids=["edges", "names", "rows", "radius", "traffic"],
)
def test_set_up_obeys_the_limit(problem):
    search = anyplan.start(problem, memory_mb=2)
    assert (search.done, search.result().reason, search.result().status) == (True, "memory", "partial")
    assert search._search is None


async def test_a_table_that_fails_ends_no_worker_and_is_tried_again(bench, monkeypatch):
    def refuse(*arguments):
        raise OSError(12, "Cannot allocate memory")

    bench = bench(share_for_tables=0.25)
    agent = bench.connect()
    await agent.send("put_map", id=0, name="floor", map=empty(500))
    agent.take()
    with monkeypatch.context() as patch:
        patch.setattr("mmap.mmap", refuse)
        assert (await ask(bench, agent, hop("floor", radius=300)))["reason"] == "memory"
        await agent.send("put_map", id=7, name="other", map=empty(500))
        assert {"id": 7, "code": "busy"}.items() <= agent.answer().items()
    assert (await ask(bench, agent, hop("floor", radius=300)))["status"] == "optimal"


async def test_no_fault_in_a_task_ends_a_worker(bench, nursery, caplog):
    class Faulty(table.Table):
        def begin(self):
            raise OSError("a fault")

    bench = bench(share_for_tables=0.25)
    shared, agent = bench.server.shared, bench.connect()
    loan = shared.budget.tables.borrow("faulty", lambda: Faulty(10))
    nursery.start_soon(shared.workers.run)
    await agent.submit(EASY)
    await bench.until(lambda: agent.has("result"), batch=0)
    assert (loan.table.failed, agent.answer()["status"]) == (True, "optimal")
    assert "a fault" in caplog.text
