"""Many requests in one write, searches that run on the loop, and replies that share a write."""

import random

import pytest
import trio
import trio.testing

import oracle
from anyplan.service import connection
from anyplan.service.intake import Intake
from anyplan.service.scheduling import workers
from anyplan_protocol.problems import ModelProblem
from harness import EASY, HARD, MEDIUM, frame, plain

ROOM = {"rows": ["." * 20] * 20}
HOP = {"domain": "grid", "map": ROOM, "start": [0, 0], "goal": [3, 0]}
LINE = {"domain": "graph", "edges": [[node, node + 1, 1] for node in range(9)], "start": 0, "goal": 9}


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """No turn of the loop, and no set-up on it, is cut short by the real clock."""
    monkeypatch.setattr(connection, "_LONGEST_TURN", 60)
    monkeypatch.setattr("anyplan.service.session._LONGEST_TURN", 60)
    monkeypatch.setattr("anyplan.service.intake.SET_UP_ON_THE_LOOP", 60)


def submit(id, problem, **options):
    return frame(type="submit", id=id, problem=problem, **options)


async def finish(bench, agent):
    await bench.until_idle()
    return agent.answers()


@pytest.mark.parametrize("problem", [HOP, LINE], ids=["grid", "graph"])
async def test_an_easy_search_is_answered_without_a_worker_and_leaves_nothing(bench, problem):
    bench = bench(seconds_on_the_loop=60)
    agent, shared = bench.connect(), bench.server.shared
    await agent.submit(problem, algorithm="astar", deadline_ms=10**6)
    incumbent, result = agent.take()
    oracle.check(problem, result, oracle.least_cost(problem))
    assert (incumbent["type"], incumbent["plan"], result["status"]) == ("incumbent", result["plan"], "optimal")
    assert (shared.counts.searches, shared.counts.running, shared.budget.held) == (0, 0, 0)


async def test_a_search_that_does_not_look_easy_never_runs_on_the_loop(bench):
    bench = bench(seconds_on_the_loop=60)
    agent = bench.connect()
    await agent.submit(EASY)
    await agent.send("interrupt", id=1)
    assert agent.answer()["expanded"] == 0


@pytest.mark.parametrize("seconds", [1e-9, 60])
@pytest.mark.parametrize("algorithm", ["auto", "astar"])
@pytest.mark.parametrize("problem", [HOP, LINE], ids=["grid", "graph"])
async def test_a_search_begun_on_the_loop_is_kept_resumed_and_released(bench, problem, algorithm, seconds):
    bench = bench(seconds_on_the_loop=seconds)
    agent, shared = bench.connect(), bench.server.shared
    await agent.submit(problem, algorithm=algorithm, heuristic="paper", keep=True, max_expansions=1)
    [first] = await finish(bench, agent)
    assert (first["reason"], first["expanded"], shared.budget.held > 0) == ("expansions", 1, True)
    for _ in range(2):
        await agent.send("resume", id=1)
        [result] = await finish(bench, agent)
        assert (result["status"], result["cost"]) == ("optimal", oracle.least_cost(problem))
    await agent.send("release", id=1)
    await bench.until_idle()
    assert (shared.counts.searches, shared.budget.held, shared.workers.bytes_being_freed) == (0, 0, 0)


async def test_a_hint_is_streamed_before_an_easy_search_improves_on_it(bench):
    bench = bench(seconds_on_the_loop=60)
    agent = bench.connect()
    await agent.submit(HOP, hint=[[0, 1], [1, 1], [2, 1], [3, 1], [3, 0]])
    await bench.until_idle()
    replies = agent.take()
    assert (replies[0]["type"], replies[0]["cost"], replies[0]["expanded"]) == ("incumbent", 5, 0)
    assert (replies[-1]["status"], replies[-1]["cost"]) == ("optimal", 3)


async def test_the_replies_of_one_turn_share_a_write_and_keep_their_order(bench, mock_clock):
    bench = bench(seconds_on_the_loop=60)
    agent, link = bench.connect_narrowly()
    requests = [submit(id, LINE, stream=False) if id % 5 else frame(type="stats", id=id) for id in range(30)]
    await agent.write(b"".join(requests))
    assert ([reply["id"] for reply in agent.take()], len(link.writes)) == (list(range(30)), 1)


@pytest.mark.parametrize("room", [0, 3, 1000, 40_000])
async def test_a_slow_reader_loses_no_gathered_reply(bench, room):
    bench = bench(seconds_on_the_loop=60)
    (agent, link), ids = bench.connect_narrowly(), range(450)
    link.room = room
    for first in range(0, 450, 150):
        await agent.write(b"".join(submit(id, LINE) for id in ids[first : first + 150]))
    assert sum(link.writes) == room
    link.is_open.set()
    await bench.until_idle()
    results = agent.answers()
    assert [(each["id"], each["cost"]) for each in results] == [(id, 9) for id in ids]
    assert bench.server.shared.budget.held == 0


async def test_replies_gathered_for_several_agents_reach_their_own(bench, mock_clock):
    bench = bench()
    agents = [bench.connect_narrowly()[0] for _ in range(3)]
    for at, agent in enumerate(agents):
        await agent.write(b"".join(submit(10 * at + id, HARD, deadline_ms=10) for id in range(6)))
    await bench.pass_ms(10)
    for at, agent in enumerate(agents):
        assert sorted(each["id"] for each in agent.answers()) == [10 * at + id for id in range(6)]


async def test_a_burst_is_started_in_the_order_of_its_deadlines(bench, mock_clock):
    bench = bench(seconds_on_the_loop=60)
    agent, deadlines = bench.connect(), [500, None, 20, 900, 20, 100, None, 50]
    await agent.write(b"".join(submit(id, LINE, deadline_ms=ms) for id, ms in enumerate(deadlines)))
    assert [each["id"] for each in agent.answers()] == [2, 4, 7, 5, 0, 3, 1, 6]


@pytest.mark.parametrize("piece", [0, 0.0001, 60])
async def test_a_patch_between_submits_is_seen_only_by_the_later_ones(bench, mock_clock, monkeypatch, piece):
    monkeypatch.setattr("anyplan.service.wire.backlog._PIECE", piece)  # with less, more of them wait in the backlog
    bench = bench()
    agent, trip = bench.connect(), {"domain": "graph", "map": "line", "start": 0, "goal": 9}
    requests = [frame(type="put_map", id=99, name="line", map={"edges": LINE["edges"]})]
    for id in range(18):
        requests.append(submit(id, trip, deadline_ms=1000 - id))
        if id % 6 == 5:
            requests.append(frame(type="patch_map", id=100 + id, name="line", edges=[[0, 1, 2 + id // 6]]))
    await agent.write(b"".join(requests))
    costs = {each["id"]: each["cost"] for each in await finish(bench, agent) if each["type"] == "result"}
    assert costs == {id: 9 + id // 6 for id in range(18)}


@pytest.fixture
def slow_set_up(monkeypatch, mock_clock):
    """Each set-up takes a millisecond."""
    monkeypatch.setattr("time.perf_counter", lambda: 0.0)  # or a slow machine would use up the time that is left
    start = Intake._start
    monkeypatch.setattr(Intake, "_start", lambda *arguments: (start(*arguments), mock_clock.jump(0.001)))


async def test_past_what_the_loop_can_do_answers_stay_on_time_and_are_counted_as_unsearched(
    bench, mock_clock, slow_set_up
):
    bench = bench(seconds_on_the_loop=60)
    agent = bench.connect()
    await agent.write(b"".join(submit(id, LINE, deadline_ms=10) for id in range(40)))
    results = agent.answers()
    empty = [each for each in results if each["status"] != "optimal"]
    assert (sorted(each["id"] for each in results), len(empty)) == (list(range(40)), 31)
    assert {(each["status"], each["reason"], each["expanded"]) for each in empty} == {("partial", "deadline", 0)}
    assert max(each["elapsed_ms"] for each in results) <= 10
    await agent.send("stats", id=0)
    assert agent.answer()["unsearched"] == 31


@pytest.mark.parametrize(("problem", "last"), [(LINE, "result"), (LINE | {"start": None}, "error")])
async def test_a_kept_search_that_a_burst_left_unsearched_answers_its_resume(
    bench, mock_clock, slow_set_up, problem, last
):
    bench = bench(seconds_on_the_loop=60)
    agent = bench.connect()
    early = b"".join(submit(id, LINE, deadline_ms=10) for id in range(20))
    await agent.write(early + submit(20, problem, deadline_ms=10, keep=True))
    assert (await finish(bench, agent))[-1]["expanded"] == 0
    await agent.send("resume", id=20)
    [reply] = await finish(bench, agent)
    assert (reply["type"], reply.get("cost", 9)) == (last, 9)


@pytest.mark.parametrize("seed", range(6))
async def test_each_request_of_a_mixed_burst_gets_exactly_one_answer(bench, mock_clock, slow_set_up, seed):
    bench, draw, requests = bench(seconds_on_the_loop=[0, 1e-9, 60][seed % 3]), random.Random(seed), []
    (agent, link), shared = bench.connect_narrowly(), bench.server.shared
    link.room = draw.randrange(9000)
    for id in range(60):
        problem = draw.choice([HOP, LINE, EASY, HARD, HOP | {"goal": [99, 0]}, {"domain": "none"}])
        options = {"deadline_ms": draw.choice([0, 1, 5, 20, 40]), "keep": draw.random() < 0.3}
        requests.append(submit(id, problem, stream=draw.random() < 0.5, **options))
        if draw.random() < 0.1:
            requests.append(frame(type="interrupt", id=draw.randint(0, id)))
    data = b"".join(requests)
    cut = draw.randrange(len(data))
    for part in (data[:cut], data[cut:]):
        await agent.write(part)
        await bench.slices(20)
    link.is_open.set()
    await bench.pass_ms(45)
    assert sorted(each["id"] for each in await finish(bench, agent)) == list(range(60))
    await agent.close()
    await trio.testing.wait_all_tasks_blocked()
    await bench.until_idle()
    assert (shared.counts.searches, shared.counts.running, shared.budget.held) == (0, 0, 0)


async def test_every_search_gets_a_first_plan_before_any_is_improved(bench, monkeypatch):
    monkeypatch.setattr(workers, "_TIME_FOR_A_FIRST_PLAN", 60)
    monkeypatch.setattr("anyplan.service.scheduling.scheduler.MOST_AHEAD", 60)
    bench = bench()
    agent, replies = bench.connect(), []
    aspects = [1, 300, 30, 5]  # so that they need very different times for a first plan
    options = [{"algorithm": "rectangle", "params": {"aspect": aspect}, "heuristic": "paper"} for aspect in aspects]
    await agent.write(b"".join(submit(id, MEDIUM, **each) for id, each in enumerate(options)))
    while len({each["id"] for each in replies}) < len(aspects):
        await bench.slices()
        replies += agent.take()
    assert [each["type"] for each in replies] == ["incumbent"] * len(aspects)


async def test_a_burst_gets_its_first_plans_on_the_loop_before_any_search_goes_to_a_worker(bench, monkeypatch):
    bench, problem = bench(seconds_on_the_loop=60), ModelProblem.random(1, 25, 5)
    agent, begun, begun_at_a_start = bench.connect(), set(), []
    set_up, start = Intake._start, workers.Workers.start
    monkeypatch.setattr(Intake, "_start", lambda *all: (begun.add(all[1].submit.id), set_up(*all)))
    monkeypatch.setattr(workers.Workers, "start", lambda *both: (begun_at_a_start.append(len(begun)), start(*both)))
    await agent.write(b"".join(submit(id, plain(problem)) for id in range(10)))
    assert {each["status"] for each in await finish(bench, agent)} == {"optimal"}
    assert begun_at_a_start == [10] * 10


async def test_a_burst_for_one_goal_shares_its_work(bench):
    draw = random.Random(1)
    terrain = {"width": 96, "height": 96, "cells": bytes(draw.randrange(250) for _ in range(96 * 96))}
    trip, totals, costs = {"domain": "grid", "map": "land", "goal": [95, 95], "cost": "terrain"}, [], []
    for share in (0, 0.25):
        server = bench(share_for_tables=share)
        agent = server.connect()
        await agent.send("put_map", id=0, name="land", map=terrain)
        await finish(server, agent)
        await agent.write(b"".join(submit(y, trip | {"start": [0, y]}, stream=False) for y in range(60)))
        results = await finish(server, agent)
        totals.append(sum(each["expanded"] for each in results))
        costs.append({each["id"]: each["cost"] for each in results})
    assert costs[1] == pytest.approx(costs[0])
    assert 3 * totals[1] < totals[0]
