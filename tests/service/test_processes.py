"""The processes of searches in users' domains: their spares, their limit, and the line that waits."""

import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

import anyplan
from anyplan.bench.load.footprint import children_of
from anyplan.service.processes.forker import Forker
from anyplan.service.processes.pool import BYTES_OF_A_FORK
from anyplan.service.settings import Limits
from anyplan_protocol import PlannerError, connect_blocking
from anyplan_protocol._spawn import local_server

MODULE = """
import os, random, stat, time

searches = []

def is_a_socket(descriptor):
    try:
        return stat.S_ISSOCK(os.fstat(descriptor).st_mode)
    except OSError:
        return False

class Probe:
    start = 0
    def __init__(self, how="well"):
        self.how = how
        searches.append(self)
    def is_goal(self, state):
        return state == 1
    def h(self, state):
        return 5 if self.how == "overestimates" else 1 - state
    def successors(self, state):
        match self.how:
            case "hangs": time.sleep(1000)
            case "pairs": return [(1, 1)]
            case "swapped": return [(1, "on", 1)]
        sockets = sum(map(is_a_socket, range(3, 200)))
        return [(dict(pid=os.getpid(), searches=len(searches), sockets=sockets, luck=random.random()), 1, 1)]
"""
WELL, HANGS = {"domain": "probe"}, {"domain": "probe", "how": "hangs"}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it finds processes in /proc")


@pytest.fixture(scope="module")
def module(tmp_path_factory):
    path = tmp_path_factory.mktemp("domains") / "probe.py"
    path.write_text(MODULE)
    return str(path)


@pytest.fixture(scope="module")
def forker(module):
    forker = Forker([module])
    yield forker
    forker.close()


@pytest.fixture
def narrow(bench, forker):
    """A server with one place."""
    made = bench(forker=forker, limits=Limits(custom_searches=1))
    yield made
    made.server.free_all()


async def answer_of(server, agent):
    await server.until(lambda: agent.has("result") or agent.has("error"), batch=1)
    return agent.answer()


async def test_beyond_the_limit_only_a_search_with_a_deadline_waits(narrow, mock_clock):
    agent = narrow.connect()
    await agent.submit(HANGS, id=1)
    await agent.submit(WELL, id=2)
    assert "limit custom_searches of 1" in agent.answer()["message"]
    await agent.submit(WELL, id=3, deadline_ms=1000)
    await narrow.slices(20)
    assert agent.take() == []
    await agent.send("interrupt", id=1)
    assert agent.answer()["id"] == 1
    assert (await answer_of(narrow, agent))["status"] == "optimal"
    await agent.submit(WELL, id=4)  # the place is free as soon as the result is sent
    assert (await answer_of(narrow, agent))["status"] == "optimal"


async def test_one_whose_turn_never_comes_is_answered_on_time_and_may_be_resumed(narrow, mock_clock):
    agent = narrow.connect()
    await agent.submit(HANGS, id=1)
    await agent.submit(WELL, id=2, deadline_ms=50, keep=True)
    await narrow.pass_ms(40)
    assert agent.take() == []
    await narrow.pass_ms(10)
    result = agent.answer()
    assert (result["status"], result["reason"], result["plan"]) == ("partial", "deadline", [])
    await agent.send("resume", id=2)
    await agent.send("interrupt", id=1)
    assert agent.answer()["id"] == 1
    assert (await answer_of(narrow, agent))["status"] == "optimal"


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize("how", ["interrupt", "release", "deadline", "disconnect"])
async def test_one_that_stops_waiting_gives_its_turn_to_the_next(narrow, mock_clock, how, keep):
    holder, quitter, last = narrow.connect(), narrow.connect(), narrow.connect()
    await holder.submit(HANGS)
    await quitter.submit(HANGS, deadline_ms=1000, keep=keep)
    await last.submit(WELL, deadline_ms=1000)
    if how == "disconnect":
        await quitter.close()
    else:
        await quitter.send(how, id=1, **({"deadline_ms": 0} if how == "deadline" else {}))
        await narrow.pass_ms(1)
        assert quitter.answer()["reason"] == ("deadline" if how == "deadline" else "interrupt")
    await holder.close()
    assert (await answer_of(narrow, last))["status"] == "optimal"


async def test_a_turn_that_comes_too_late_starts_nothing(narrow, mock_clock, monkeypatch):
    agent, started = narrow.connect(), []
    monkeypatch.setattr(narrow.server.shared.workers, "start", started.append)
    for id in range(5):
        await agent.submit(HANGS, id=id, deadline_ms=50)
    await narrow.pass_ms(50)
    assert ([result["reason"] for result in agent.answers()], len(started)) == (["deadline"] * 5, 1)


async def test_connections_take_the_places_in_turn(narrow, mock_clock):
    greedy, modest = narrow.connect(), narrow.connect()
    for id in range(5):
        await greedy.submit(WELL, id=id, deadline_ms=1000)
    await modest.submit(WELL, deadline_ms=1000)
    await answer_of(narrow, modest)
    assert [result["id"] for result in greedy.answers()] == [0, 1]


@pytest.mark.parametrize(
    ("settings", "spares"),
    [({}, 4), ({"spare_processes": 0}, 0), ({"limits": Limits(custom_searches=2)}, 2), ({"memory_bytes": 8 << 20}, 0)],
)
async def test_spares_are_charged_to_the_budget_and_replaced(bench, forker, settings, spares):
    server = bench(forker=forker, **settings)
    agent, budget = server.connect(), server.server.shared.budget
    assert budget.held == spares * BYTES_OF_A_FORK
    await agent.submit(WELL)
    assert (await answer_of(server, agent))["status"] == "optimal"
    await server.until_idle()
    assert budget.held == spares * BYTES_OF_A_FORK
    server.server.free_all()


@pytest.fixture(scope="module")
def server(module):
    with local_server("--domain", module, "--spare-processes", "2", "--custom-searches", "9") as server:
        yield server


def is_alive(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def eventually(condition):
    end = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.005)
    return value


def forks_of(server, count):
    [forker] = children_of(server.process.pid)
    return forker, eventually(lambda: len(live := list(filter(is_alive, children_of(forker)))) == count and live)


@on_linux
def test_a_search_gets_a_spare_that_has_nothing_from_any_other(server):
    _, spares = forks_of(server, 2)
    with connect_blocking(server.address) as planner:
        assert planner.welcome.limits["custom_searches"] == 9
        seen = [planner.solve(WELL).plan[0] for _ in range(5)]
    assert {each["pid"] for each in seen[:2]} == set(spares)
    assert len({each["pid"] for each in seen}) == len({each["luck"] for each in seen}) == 5
    assert {(each["searches"], each["sockets"]) for each in seen} == {(1, 1)}


def test_a_client_gets_the_whole_message_and_no_false_proof(server):
    with connect_blocking(server.address) as planner:
        for how in ("pairs", "swapped"):
            with pytest.raises(PlannerError, match=r"triples of \(action, next_state, cost\), as in \[.*\]") as fault:
                planner.solve({"domain": "probe", "how": how})
            assert fault.value.code == "internal"
        with pytest.warns(anyplan.PlannerWarning, match="it is 5 at 0, but a plan from there costs only 1"):
            result = planner.solve({"domain": "probe", "how": "overestimates"})
    assert (result.status, result.reason, result.cost, result.lower_bound) == ("feasible", "finished", 1, 0)


@on_linux
def test_killed_spares_and_a_killed_forker_are_replaced_and_all_leave_with_the_server(module):
    with local_server("--domain", module, "--spare-processes", "2") as server:
        with connect_blocking(server.address) as planner:
            for kills_the_forker in (False, True):
                forker, spares = forks_of(server, 2)
                for victim in [forker] * kills_the_forker + spares:
                    os.kill(victim, signal.SIGKILL)
                    eventually(lambda victim=victim: not is_alive(victim))
                assert [planner.solve(WELL).status for _ in range(3)] == ["optimal"] * 3
            forks_of(server, 2)
            hung = planner.submit(HANGS, keep=True)
            forks_of(server, 3)  # its spare is replaced only in a later slice, which a deadline might forestall
            assert hung.interrupt().reason == "interrupt"
            forker, forks = forks_of(server, 3)
            server.process.kill()
        eventually(lambda: not any(map(is_alive, [forker, *forks])))
