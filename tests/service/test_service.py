"""A search's life on the server, on a virtual clock."""

import pytest
import trio

import oracle
from anyplan_protocol.problems import Tiles
from harness import EASY, HARD, MEDIUM, frame, plain

ROOM = {"rows": ["...", ".#.", "..."]}
ACROSS = {"domain": "grid", "map": "room", "start": [0, 1], "goal": [2, 1]}


async def test_hello_is_answered_with_what_the_server_offers(bench):
    agent = bench().connect()
    await agent.send("hello", version=1)
    welcome = agent.answer()
    assert (welcome["type"], welcome["version"]) == ("welcome", 1)
    assert {"auto", "rectangle"} <= set(welcome["algorithms"])
    assert {"tiles", "grid", "traffic"} <= set(welcome["domains"])
    assert welcome["limits"]["frame_bytes"] > 2 * 5000 * 5000


async def test_incumbents_improve_until_one_result(bench):
    bench = bench()
    agent = bench.connect()
    problem = plain(Tiles.random(2, 3, 3, "heavy"))
    await agent.submit(problem, algorithm="rectangle", params={"aspect": 50})
    await bench.until(lambda: agent.has("result"), batch=1)
    await bench.until_idle()
    *incumbents, result = agent.take()
    assert len(incumbents) > 1
    assert {message["type"] for message in incumbents} == {"incumbent"}
    assert [each["cost"] for each in incumbents] == sorted({each["cost"] for each in incumbents}, reverse=True)
    assert [each["lower_bound"] for each in incumbents] == sorted(each["lower_bound"] for each in incumbents)
    assert (result["status"], result["reason"], result["algorithm"]) == ("optimal", "finished", "rectangle")
    for message in [*incumbents, result]:
        oracle.check(problem, message, result["cost"])


async def test_without_stream_only_the_result_comes(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(EASY, stream=False)
    await bench.until_idle()
    assert [message["type"] for message in agent.take()] == ["result"]


async def test_an_interrupt_before_the_first_slice(bench):
    bench = bench()
    agent = bench.connect()
    await agent.write(frame(type="submit", id=1, problem=HARD) + frame(type="interrupt", id=1))
    result = agent.answer()
    assert (result["status"], result["reason"], result["plan"], result["expanded"]) == ("partial", "interrupt", [], 0)
    await bench.until_idle()
    assert agent.take() == []


async def test_an_interrupt_before_the_first_plan(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(HARD, algorithm="rectangle", heuristic="paper")
    await bench.slices(40)
    await agent.send("interrupt", id=1)
    [result] = agent.take()
    assert (result["status"], result["reason"]) == ("partial", "interrupt")
    assert result["plan"]
    oracle.check(HARD, result)


async def test_an_interrupt_between_plans(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(MEDIUM, algorithm="rectangle")
    await bench.until(lambda: agent.has("incumbent"))
    await agent.send("interrupt", id=1)
    *_, incumbent, result = agent.take()
    assert (result["status"], result["reason"], result["plan"]) == ("feasible", "interrupt", incumbent["plan"])
    oracle.check(MEDIUM, result)


@pytest.mark.parametrize("late_by", range(-3, 3))
async def test_an_interrupt_that_races_the_result_gets_one_result(bench, late_by):
    bench = bench()
    agent, slices = bench.connect(), 0
    await agent.submit(EASY, algorithm="astar")
    while not agent.has("result"):
        await bench.slices()
        slices += 1
    await bench.until_idle()
    agent.take()

    await agent.submit(EASY, algorithm="astar")
    await bench.slices(slices + late_by)
    await agent.send("interrupt", id=1)
    await bench.until_idle()
    assert agent.answer()["reason"] == ("interrupt" if late_by < 0 else "finished")


async def test_the_result_comes_just_before_the_deadline_with_no_slice_to_wait_for(bench, mock_clock):
    bench = bench()
    agent = bench.connect()
    await agent.submit(HARD, deadline_ms=50)
    await bench.pass_ms(47)
    assert agent.take() == []
    await bench.pass_ms(3)
    result = agent.answer()
    assert (result["status"], result["reason"]) == ("partial", "deadline")
    assert 47 < result["elapsed_ms"] <= 50


@pytest.mark.parametrize(("first", "then"), [(1000, 20), (20, 100), (None, 30), (15, 2000)])
async def test_a_deadline_moves_and_counts_from_its_own_frame(bench, mock_clock, first, then):
    bench = bench()
    agent = bench.connect()
    await agent.submit(HARD, deadline_ms=first)
    await bench.pass_ms(10)
    await agent.send("deadline", id=1, deadline_ms=then)
    await bench.pass_ms(then - 5)
    assert agent.take() == []
    await bench.pass_ms(5)
    assert agent.answer()["reason"] == "deadline"
    await bench.pass_ms(1000)
    assert agent.take() == []


async def test_an_old_deadline_does_not_end_the_next_search_with_that_id(bench, mock_clock):
    bench = bench()
    agent = bench.connect()
    await agent.submit(HARD, deadline_ms=10)
    await agent.write(frame(type="interrupt", id=1) + frame(type="submit", id=1, problem=HARD))
    assert agent.answer()["reason"] == "interrupt"
    await bench.pass_ms(20)
    assert agent.take() == []


async def test_a_disconnect_ends_its_searches_and_frees_them(bench, mock_clock):
    bench = bench()
    leaver, stayer = bench.connect(), bench.connect()
    for id in range(3):
        await leaver.submit(HARD, id=id, deadline_ms=5000)
    await stayer.submit(MEDIUM, algorithm="rectangle", max_expansions=3000)
    await bench.slices(10)
    await leaver.close()
    await bench.until_idle()
    assert stayer.answer()["expanded"] == 3000
    await stayer.send("stats", id=0)
    assert {"connections": 1, "running": 0, "memory_bytes": 0}.items() <= stayer.answer().items()


async def test_each_submit_gets_exactly_one_result(bench, mock_clock):
    bench = bench()
    agents = [bench.connect() for _ in range(3)]
    endings = [{"problem": EASY}, {"problem": HARD, "deadline_ms": 5}, {"problem": HARD, "max_expansions": 99}]
    for agent in agents:
        for id in range(40):
            await agent.send("submit", id=id, **(endings[id % 4] if id % 4 < 3 else {"problem": HARD}))
    await bench.slices(300)
    await bench.pass_ms(5)
    for agent in agents:
        await agent.write(b"".join(frame(type="interrupt", id=id) for id in [*range(3, 40, 4), 3, 77]))
    await bench.until_idle()
    for agent in agents:
        reasons = sorted((result["id"], result["reason"]) for result in agent.answers())
        assert reasons == list(enumerate(["finished", "deadline", "expansions", "interrupt"] * 10))


async def test_a_duplicate_id_is_refused_and_the_first_search_goes_on(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(MEDIUM, max_expansions=500)
    await agent.submit(EASY)
    assert agent.answer()["code"] == "duplicate_id"
    await bench.until_idle()
    assert agent.answer()["expanded"] == 500


async def test_a_kept_map_serves_every_connection_and_a_search_keeps_the_one_it_began_on(bench):
    bench = bench()
    owner, other = bench.connect(), bench.connect()
    await owner.send("put_map", id=0, name="room", map=ROOM)
    assert owner.answer() == {"type": "ok", "id": 0}
    await other.submit(ACROSS)
    await owner.send("put_map", id=0, name="room", map={"rows": ["..."] * 3})
    await other.submit(ACROSS, id=2)
    await bench.until_idle()
    assert {result["id"]: result["cost"] for result in other.answers()} == {1: 4, 2: 2}


async def test_a_frame_may_come_a_byte_at_a_time(bench):
    bench = bench()
    agent = bench.connect()
    for byte in frame(type="submit", id=1, problem=EASY):
        await agent.write(bytes([byte]))
    await bench.until_idle()
    assert agent.answer()["status"] == "optimal"


async def test_with_no_workers_the_loop_runs_the_slices_and_still_answers(bench, nursery):
    bench = bench()
    nursery.start_soon(bench.server.shared.workers.run)
    agent = bench.connect()
    await agent.stream.send_all(frame(type="submit", id=1, problem=HARD) + frame(type="submit", id=2, problem=EASY))
    while not agent.has("result"):
        await trio.lowlevel.checkpoint()
    await agent.send("interrupt", id=1)
    assert [(result["id"], result["reason"]) for result in agent.answers()] == [(2, "finished"), (1, "interrupt")]
