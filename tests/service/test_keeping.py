"""`keep`, `resume`, `release` and `within`."""

import pytest

import anyplan
import oracle
from configurations import LARGER, REPEATABLE
from harness import EASY, HARD, MEDIUM, frame


@pytest.mark.parametrize("algorithm", REPEATABLE)
async def test_stopping_and_resuming_ends_as_running_straight_through_does(bench, algorithm):
    bench, stops = bench(), [1, 0, 2, 7, 131, 997, 1, 1862]
    agent = bench.connect()
    for problem in LARGER:
        await agent.submit(problem, algorithm=algorithm, heuristic="paper", keep=True, max_expansions=stops[0])
        for more in [*stops[1:], None]:
            await bench.until_idle()
            result = agent.answer()
            await (agent.send("release", id=1) if more is None else agent.send("resume", id=1, max_expansions=more))
        straight = anyplan.solve(problem, algorithm, heuristic="paper", max_expansions=sum(stops))
        fields = ("plan", "cost", "expanded", "status", "reason")
        assert [result[name] for name in fields] == [getattr(straight, name) for name in fields]


async def test_a_kept_search_rests_holds_its_id_and_goes_on(bench, mock_clock):
    bench = bench()
    agent = bench.connect()
    await agent.submit(HARD, keep=True, deadline_ms=10)
    await bench.slices(50)
    await bench.pass_ms(10)
    first = agent.answer()
    assert not bench.server.shared.workers.run_one()
    await agent.submit(EASY)
    assert agent.answer()["code"] == "duplicate_id"
    await agent.send("stats", id=0)
    assert {"running": 0, "kept": 1}.items() <= agent.answer().items()

    await bench.pass_ms(500)
    await agent.send("resume", id=1, deadline_ms=20)
    await agent.send("resume", id=1)
    assert agent.answer()["code"] == "duplicate_id"
    await bench.slices(50)
    await bench.pass_ms(20)
    second = agent.answer()
    assert second["expanded"] > first["expanded"] > 0
    assert 15 < second["elapsed_ms"] <= 20

    await agent.write(frame(type="release", id=1) + frame(type="resume", id=1))
    assert agent.answer()["code"] == "unknown_id"
    await bench.until_idle()
    assert bench.server.shared.stats(0).memory_bytes == 0


async def test_a_finished_search_gives_its_result_again_and_holds_little_else(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(EASY, keep=True)
    await bench.until_idle()
    first = agent.answer()
    assert 0 < bench.server.shared.stats(0).memory_bytes < 4096
    await agent.send("resume", id=1, max_expansions=0)
    [again] = agent.take()
    assert again | {"elapsed_ms": 0} == first | {"elapsed_ms": 0}


async def test_an_interrupt_and_a_resume_may_come_together(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(HARD, keep=True)
    await agent.write(frame(type="interrupt", id=1) + frame(type="resume", id=1, max_expansions=40))
    await bench.until_idle()
    assert [(each["reason"], each["expanded"]) for each in agent.answers()] == [("interrupt", 0), ("expansions", 40)]


async def test_releasing_a_running_search_still_gives_its_one_result(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(HARD, keep=True)
    await agent.send("release", id=1)
    assert agent.answer()["reason"] == "interrupt"
    await agent.submit(EASY)
    await bench.until_idle()
    assert agent.answer()["status"] == "optimal"


async def test_within_stops_once_and_a_resume_goes_past_it(bench):
    bench = bench()
    agent = bench.connect()
    await agent.submit(MEDIUM, algorithm="rectangle", within=1.7, keep=True)
    await bench.until_idle()
    result = agent.answer()
    oracle.check(MEDIUM, result)
    assert result["reason"] == "within"
    assert result["cost"] <= 1.7 * result["lower_bound"]
    await agent.send("resume", id=1, max_expansions=10)
    await bench.until_idle()
    assert agent.answer()["expanded"] == result["expanded"] + 10
