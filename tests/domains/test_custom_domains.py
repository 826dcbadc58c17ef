"""A user's own domain, in process and on a server."""

import runpy
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import trio

import anyplan
from anyplan.algorithms.registry import ALGORITHMS, choose
from anyplan.domains.loading import load_custom_instance
from anyplan.service.processes.pool import BYTES_OF_A_FORK
from anyplan.service.settings import Settings
from anyplan_protocol import PlannerError, connect
from anyplan_protocol._spawn import local_server
from anyplan_protocol._steps import finish
from harness import EASY

EXAMPLE = Path(__file__).parents[2] / "examples" / "jugs.py"
Jugs = runpy.run_path(str(EXAMPLE))["Jugs"]
UNRULY = """
import os, re, sys

class Unruly:
    start = 0
    def __init__(self, how, extra=()):
        self.how, self.goal = how, len(extra) or 5
    def is_goal(self, state):
        return state == self.goal
    def successors(self, state):
        if state == 3:
            match self.how:
                case "raises": raise KeyError("no such door")
                case "exits": sys.exit(3)
                case "crashes": os.kill(os.getpid(), 9)
                case "holds the GIL": re.match("(a+)+$", "a" * 60 + "b")
                case "negative cost": return [("on", 4, -1)]
                case "odd action": return [(object(), 4, 1)]
        return [("on", state + 1, 1)]
    def h(self, state):
        return max(0, self.goal - state)
"""


@pytest.fixture(scope="module", params=["0", "1"], ids="workers {}".format)
def custom_address(request, tmp_path_factory):
    module = tmp_path_factory.mktemp("domains") / "unruly.py"
    module.write_text(UNRULY)
    with local_server("--domain", str(EXAMPLE), "--domain", str(module), "--workers", request.param) as server:
        yield server.address


def test_the_manual_shows_the_example_whole():
    assert EXAMPLE.read_text() in (EXAMPLE.parents[1] / "docs" / "domains.md").read_text()
    assert len(EXAMPLE.read_text().splitlines()) < 40


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_runs_the_example(algorithm):
    jugs = Jugs([3, 5], 4)
    result = anyplan.solve(jugs, algorithm, deadline_ms=10**6)
    state, cost = jugs.start, 0
    for action in result.plan:
        [(state, step)] = [move[1:] for move in jugs.successors(state) if move[0] == action]
        cost += step
    assert jugs.is_goal(state)
    assert result.lower_bound <= 19 <= cost == result.cost
    assert anyplan.solve(Jugs([2, 4], 3), algorithm, deadline_ms=10**6).status == "unsolvable"


def test_in_process_its_exception_reaches_the_caller():
    jugs = Jugs([3, 5], 4)
    jugs.h = lambda state: 1 / (3 - state[0])
    with pytest.raises(ZeroDivisionError):
        anyplan.solve(jugs)


async def test_on_a_server_its_fields_are_the_problems(custom_address):
    async with connect(custom_address) as planner:
        result = await planner.solve({"domain": "jugs", "sizes": [3, 5], "target": 4})
        assert (result.status, result.cost, result.plan[0]) == ("optimal", 19, "fill b")
        long = await planner.solve({"domain": "unruly", "how": "well", "extra": [1000] * 9000}, algorithm="astar")
        assert long.plan == ["on"] * 9000
        for problem, words in [({"sizes": [3]}, "'target' is missing"), ({"size": 3}, "did you mean 'sizes'")]:
            with pytest.raises(anyplan.InputError, match=words):
                await planner.solve({"domain": "jugs", **problem})
        with pytest.raises(anyplan.InputError, match="did you mean 'jugs'"):
            await planner.solve({"domain": "jug"})


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ("raises", "KeyError: .*no such door"),
        ("exits", "SystemExit"),
        ("crashes", "has died"),
        ("negative cost", "not negative"),
        ("odd action", "TypeError"),
    ],
)
async def test_its_fault_is_an_internal_error_for_that_search_alone(custom_address, how, words):
    async with connect(custom_address) as planner:
        with pytest.raises(PlannerError, match=words) as fault:
            await planner.solve({"domain": "unruly", "how": how})
        assert fault.value.code == "internal"
        assert (await planner.solve({"domain": "unruly", "how": "well"})).cost == 5


async def test_one_that_never_returns_holds_up_nobody_and_is_killed(custom_address):
    async with connect(custom_address) as planner:
        with trio.fail_after(60):
            async with planner.search({"domain": "unruly", "how": "holds the GIL"}) as stuck:
                assert (
                    await planner.solve({"domain": "unruly", "how": "holds the GIL"}, deadline_ms=50)
                ).reason == "deadline"
                assert (await planner.solve(EASY)).status == "optimal"
                assert (await planner.solve({"domain": "unruly", "how": "well"})).status == "optimal"
            assert (stuck.result.status, stuck.result.reason) == ("partial", "interrupt")
            while (await planner.stats()).memory_bytes > Settings.spare_processes * BYTES_OF_A_FORK:
                await trio.sleep(0.01)


@pytest.mark.parametrize(("module", "words"), [("absent", "No module named 'absent'"), ("json", "no class with")])
def test_a_module_that_will_not_do_is_named_in_one_line(module, words):
    command = [sys.executable, "-m", "anyplan.cli.server", "--port", "0", "--domain", module]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, run.stderr.count("\n")) == (1, 1)
    assert words in run.stderr


class Corridor:
    """With a dead end beside each state."""

    start = 0

    def __init__(self, interrupt_at=None):
        self.asked, self.interrupt_at = Counter(), interrupt_at

    def is_goal(self, state):
        return state == 6

    def successors(self, state):
        self.asked[state] += 1
        if state >= 0:
            yield "aside", -1 - state, 1
            if state == self.interrupt_at and self.asked[state] == 1:
                raise KeyboardInterrupt
            yield "on", state + 1, 1


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_successors_is_called_once_even_at_a_dead_end(algorithm):
    corridor = Corridor()
    anyplan.solve(corridor, algorithm, deadline_ms=10**7)
    assert set(corridor.asked.values()) == {1}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("state", [0, 3])
def test_ctrl_c_is_raised_once_and_the_search_can_go_on(algorithm, state):
    search = anyplan.start(Corridor(interrupt_at=state), algorithm, deadline_ms=10**7)
    with pytest.raises(KeyboardInterrupt):
        search.run()
    assert search.result().status == "partial"
    list(search)
    assert (search.result().plan, search.result().cost) == (["on"] * 6, 6)


HEAVY = """
class Heavy:
    start = (0, b"")
    def __init__(self, hidden=False):
        self.hidden, self.hoard = hidden, []
    def is_goal(self, state):
        return False
    def successors(self, state):
        while self.hidden:
            self.hoard.append(b"x" * 50_000 + bytes(len(self.hoard) % 2))
        return [(step, (2 * state[0] + step, b"x" * 50_000 + bytes(step)), 1) for step in (1, 2)]
"""


def test_in_process_what_is_inside_a_state_counts():
    exec(HEAVY, rules := {})
    result = anyplan.solve(rules["Heavy"](), "astar", memory_mb=10, max_expansions=1000)
    assert (result.reason, 30 < result.expanded < 120) == ("memory", True)


@pytest.mark.skipif(sys.platform != "linux", reason="only there is the process measured")
@pytest.mark.parametrize("hidden", [False, True])
async def test_on_a_server_its_real_size_is_measured_and_it_is_stopped(tmp_path, hidden):
    (tmp_path / "heavy.py").write_text(HEAVY)
    with local_server("--domain", str(tmp_path / "heavy.py"), "--memory-mb", "48") as server:
        async with connect(server.address) as planner:
            for options in ({}, {"memory_mb": 8}):
                result = await planner.solve({"domain": "heavy", "hidden": hidden}, max_expansions=20_000, **options)
                assert result.reason == "memory"


class Line:
    start = 0

    def __init__(self, cost=1, action=lambda: "on", length=2):
        self.cost, self.action, self.length = cost, action, length

    def is_goal(self, state):
        return state == self.length

    def successors(self, state):
        return [(self.action(), state + 1, self.cost)]


@pytest.mark.parametrize("cost", [1e291, 1e308])
def test_a_cost_whose_sums_would_overflow_is_refused(cost):
    with pytest.raises(ValueError, match=r"a cost must be at most 1e\+290 or infinite, but is .* at 0"):
        anyplan.solve(Line(cost))


@pytest.mark.parametrize("cost", [10**400, sys.float_info.max, float("inf")], ids=range(3))
def test_a_cost_past_the_largest_float_means_no_way(cost):
    assert anyplan.solve(Line(cost)).status == "unsolvable"


def test_a_heuristic_that_is_no_function_is_named():
    line = Line()
    line.h = {0: 2}
    with pytest.raises(anyplan.InputError, match=r"Line\.h must be a function of a state"):
        anyplan.solve(line)


@pytest.mark.parametrize("action", [lambda: bytes(100_000), lambda: np.zeros(100_000, np.uint8)[1:]], ids=range(2))
def test_large_actions_and_what_a_view_keeps_alive_are_counted(action):
    result = anyplan.solve(Line(action=action, length=2000), "astar", memory_mb=10)
    assert (result.reason, 80 < result.expanded < 120) == ("memory", True)


@pytest.mark.parametrize(("traits", "has_arastar"), [(None, True), ("other", True), (anyplan.Traits.PUZZLE, False)])
def test_a_class_may_declare_its_traits(traits, has_arastar):
    line = Line(length=10**9)
    line.traits = traits
    search = choose("auto", {})(finish(load_custom_instance(line)))
    members = set()
    for _ in range(20):  # each of these is at most one turn, and a member joins before each turn
        search.run(0)
        members |= {slot.member.algorithm for slot in search.running}
    assert ("beam" in members, "arastar" in members) == (True, has_arastar)


async def test_a_custom_domain_on_a_server_takes_hints(custom_address):
    problem = {"domain": "unruly", "how": "well"}
    async with connect(custom_address) as planner:
        result = await planner.solve(problem, hint=["on"] * 5, max_expansions=0)
        assert (result.plan, result.cost, result.expanded, result.warnings) == (["on"] * 5, 5, 0, [])
        with pytest.warns(anyplan.PlannerWarning, match=r"hint\[1\]"):
            assert (await planner.solve(problem, hint=["on", "off"])).cost == 5
