"""Memory, limits, large frames, and agents that are slow or lost."""

import dataclasses

import msgpack
import pytest

import anyplan
import oracle
from anyplan.kernel.machine import MEGABYTE, default_memory_budget
from anyplan.service.settings import Limits
from anyplan_protocol.problems import Graph, Grid, Tiles, Traffic
from harness import EASY, HARD, MEDIUM, frame, plain

ENDLESS = {"problem": plain(Tiles.random(1, 5, 5)), "algorithm": "rectangle", "heuristic": "paper"}
WIDE = {"rows": ["." * 2000] * 1000}
ACROSS = {"domain": "grid", "map": "wide", "start": [0, 0], "goal": [3, 0]}


async def test_at_the_budget_the_largest_search_of_the_connection_that_holds_most_gives_way(bench):
    bench = bench(memory_bytes=24 * MEGABYTE)
    modest, greedy = bench.connect(), bench.connect()
    await modest.submit(**ENDLESS, keep=True, max_expansions=90_000)
    await bench.until_idle()
    for id, priority in enumerate([1, 1.5, 1, 1]):
        await greedy.submit(**ENDLESS, id=id, priority=priority)
    await bench.until(lambda: greedy.has("result"), batch=1)
    result = greedy.answer()
    assert (result["id"], result["reason"]) == (1, "memory")
    assert result["expanded"] < modest.answer()["expanded"]  # it was not the largest of all
    oracle.check(ENDLESS["problem"], result)
    await bench.until_idle()
    assert [each["reason"] for each in greedy.answers()] == ["memory"] * 3
    await modest.send("resume", id=1, max_expansions=5)
    await bench.until_idle()
    assert modest.answer()["expanded"] == 90_005


async def test_a_kept_search_that_gives_way_keeps_its_result(bench):
    bench = bench(memory_bytes=15 * MEGABYTE)
    keeper, other = bench.connect(), bench.connect()
    await keeper.submit(**ENDLESS, keep=True, max_expansions=110_000)
    await bench.until_idle()
    first = keeper.answer()
    await other.submit(**ENDLESS, max_expansions=80_000)
    await bench.until_idle()
    assert (first["reason"], other.answer()["reason"], keeper.take()) == ("expansions", "expansions", [])
    await keeper.send("resume", id=1)
    assert {"reason": "memory", "plan": first["plan"]}.items() <= keeper.answer().items()


async def test_a_search_stops_at_its_own_limit(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(**ENDLESS, memory_mb=3)
    peak = 0
    while not agent.has("result"):
        await bench.slices(10)
        peak = max(peak, bench.server.shared.budget.held)
    assert agent.answer()["reason"] == "memory"
    assert 2 * MEGABYTE < peak < 4.5 * MEGABYTE


async def test_maps_count_until_they_are_dropped_and_no_search_uses_them(bench):
    bench = bench(memory_bytes=3 * MEGABYTE)
    agent = bench.connect()
    await agent.send("put_map", id=0, name="wide", map=WIDE)
    await agent.submit(ACROSS, keep=True, max_expansions=1, heuristic="paper")
    await bench.until_idle()
    await agent.send("drop_map", id=0, name="wide")
    assert [each["type"] for each in agent.answers()] == ["ok", "result", "ok"]
    await agent.send("put_map", id=0, name="another", map=WIDE)
    refusal = agent.answer()
    assert (refusal["id"], refusal["code"]) == (0, "busy")
    assert "memory_bytes of 3145728" in refusal["message"]
    await agent.submit(ACROSS, id=2)
    assert "unknown map 'wide'" in agent.answer()["message"]
    await agent.send("release", id=1)
    await bench.until_idle()
    assert bench.server.shared.budget.held == 0


@pytest.mark.parametrize(
    "problem",
    [
        Traffic.random(1, 60, 60, 4000 // 3),
        Graph.random(1, 40),
        Grid.random(1, 300, 200, 0.2),
        {**plain(Grid.random(1, 300, 200, 0.2)), "map": {"rows": ["." * 300] * 200}},
        {**plain(Grid.random(1, 300, 200, 0.2)), "map": {"width": 300.0, "height": 200, "cells": [0.0] * 60_000}},
    ],
    ids=["traffic", "graph", "bin", "rows", "floats"],
)
@pytest.mark.parametrize("piece", [1237, 1 << 20])
async def test_a_large_frame_means_what_a_small_one_would(bench, problem, piece):
    bench, problem = bench(), plain(problem)
    agent = bench.connect()
    data = frame(type="submit", problem=problem, algorithm="astar", id=9)
    for start in range(0, len(data), piece):
        await agent.write(data[start : start + piece])
    await bench.until_idle()
    assert agent.answer()["plan"] == anyplan.solve(problem, "astar").plan


async def test_a_fault_deep_in_a_large_frame_is_named(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit({"domain": "graph", "edges": [[1, 2, 3]] * 20_000 + [[1, 2, -3]], "start": 1, "goal": 2})
    await bench.until_idle()
    assert "edges[20000][2] must be at least 0" in agent.answer()["message"]


async def test_a_deadline_that_ends_during_set_up_gets_a_partial_result_on_time(bench, mock_clock):
    bench = bench()
    agent = bench.connect()
    await agent.submit({"domain": "graph", "edges": [[1, 2, 3]] * 200_000, "start": 1, "goal": 2}, deadline_ms=5)
    await bench.slices(3)
    await bench.pass_ms(5)
    assert {"status": "partial", "reason": "deadline", "plan": [], "expanded": 0}.items() <= agent.answer().items()
    await bench.until_idle()
    assert bench.server.shared.stats(0).memory_bytes == 0


async def test_messages_keep_their_order_behind_a_map_that_is_loading(bench):
    bench = bench()
    agent = bench.connect()
    await agent.write(
        frame(type="put_map", id=0, name="wide", map=WIDE)
        + frame(type="submit", id=1, problem=ACROSS)
        + frame(type="submit", id=2, problem=ACROSS)
        + frame(type="interrupt", id=2)
        + frame(type="drop_map", id=3, name="wide")
        + frame(type="submit", id=4, problem=ACROSS)
    )
    await bench.until_idle()
    outcomes = {each["id"]: each.get("reason") or each.get("code") or each["type"] for each in agent.answers()}
    assert outcomes == {0: "ok", 1: "finished", 2: "interrupt", 3: "ok", 4: "bad_problem"}


async def test_a_slow_reader_gets_the_newest_incumbent_and_its_result(bench, nursery):
    bench = bench()
    slow, quick = bench.connect(reads=False), bench.connect()
    for agent in (slow, quick):
        await agent.submit(MEDIUM, algorithm="rectangle", params={"aspect": 500}, max_expansions=30_000)
    await bench.until(lambda: quick.has("result"), batch=1)
    await bench.until_idle()
    nursery.start_soon(slow.read)
    await bench.slices()
    everything, what_was_kept = quick.take(), slow.take()
    assert len(everything) > 4
    assert [each["cost"] for each in what_was_kept] == [everything[at]["cost"] for at in (0, -2, -1)]


async def test_an_agent_that_reads_nothing_costs_bounded_memory_and_loses_nothing(bench, nursery):
    bench = bench()
    deaf, other = bench.connect(reads=False), bench.connect()
    await deaf.write(frame(type="nonsense") * 6000)
    assert 0 < bench.server.shared.counts.errors["bad_message"] < 3000  # the rest have not been read
    await other.submit(EASY)
    await bench.until_idle()
    assert other.answer()["status"] == "optimal"
    nursery.start_soon(deaf.read)
    await bench.slices()
    assert len(deaf.take()) == 6000


@pytest.mark.parametrize("sent", [2, 30, 30_000])
async def test_half_a_frame_times_out_and_silence_does_not(bench, mock_clock, sent):
    bench = bench()
    stalled, silent = bench.connect(), bench.connect()
    await stalled.submit(HARD)
    await stalled.write(frame(msgpack.packb({"a": bytes(2 * sent)}))[:sent])
    await bench.pass_ms(9900)
    assert not stalled.closed
    await bench.pass_ms(200)
    assert (stalled.answer()["code"], stalled.closed, silent.closed) == ("bad_frame", True, False)
    await bench.until_idle()
    assert bench.server.shared.stats(0).memory_bytes == 0


async def test_a_thousand_searches_fit_on_a_connection(bench):
    bench = bench()
    agent = bench.connect()
    await agent.write(b"".join(frame(type="submit", id=id, problem=HARD) for id in range(1000)))
    assert (agent.take(), bench.server.shared.stats(0).running) == ([], 1000)


async def test_past_a_limit_the_answer_is_busy_and_names_it(bench):
    bench = bench(limits=dataclasses.replace(Limits(), connections=1, searches=2, maps=1))
    agent = bench.connect()
    for id in range(3):
        await agent.submit(HARD, id=id)
    for name in "aab":
        await agent.send("put_map", id=9, name=name, map={"rows": ["."]})
    extra = bench.connect()
    await bench.slices()
    refusals = [each for each in agent.answers() + extra.answers() if each["type"] == "error"]
    assert [each["code"] for each in refusals] == ["busy"] * 3
    for refusal, words in zip(refusals, ["searches of 2", "maps of 1", "connections of 1"], strict=True):
        assert words in refusal["message"]
    assert (agent.closed, extra.closed) == (False, True)


@pytest.mark.parametrize(
    "files",
    [
        {"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max", "sys/fs/cgroup/a/memory.max": "2000"},
        {"proc/self/cgroup": "3:cpu:/\n2:memory:/docker/a\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000"},
    ],
    ids=["v2", "v1"],
)
def test_the_default_budget_is_half_of_the_tightest_cgroup(tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert default_memory_budget(tmp_path) == 1000
