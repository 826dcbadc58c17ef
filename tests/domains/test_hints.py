"""A legal, whole `hint` is the first incumbent. Any other is ignored, with a warning."""

import itertools
import math
from functools import cache

import pytest

import anyplan
import oracle
import samples
from anyplan.algorithms.registry import ALGORITHMS
from harness import long_way

GARBAGE = [None, True, -1, 2**63, 0.5, math.nan, "north", b"\xff", [], [[0, 0]], [0, 0, 0], [2**40, -(2**40)], {"x": 1}]


def about_the_hint(result):
    return [each for each in result.warnings if "hint" in each]


def wasteful(problem, plan, optimum):
    """A legal plan that costs more: it wanders for a while, and then takes the fewest steps. None if there is none."""
    start, is_goal, steps = oracle.rules(problem)
    queue, seen = [(start, 0, [])], set()
    for state, cost, actions in itertools.islice(queue, 20_000):
        if is_goal(state) and cost > optimum * 1.001:
            return actions
        if (state, min(len(actions), len(plan) + 1)) not in seen and not is_goal(state):
            seen.add((state, min(len(actions), len(plan) + 1)))
            for action, (price, child) in steps(state).items():
                queue.append((child, cost + price, [*actions, list(action) if isinstance(action, tuple) else action]))
    return None


@cache
def case(kind):
    """A problem, its optimum, an optimal plan and a wasteful one."""
    for seed in range(200):
        problem, optimum = samples.solved(*kind, seed)
        plan = anyplan.solve(problem, "astar").plan if 0 < optimum < math.inf else []
        if 2 <= len(plan) < 9 and (worse := wasteful(problem, plan, optimum)):
            return problem, optimum, plan, worse
    raise AssertionError("no sample will do")


@pytest.mark.parametrize("heuristic", ["best", "paper"])
@pytest.mark.parametrize("kind", samples.KINDS, ids=str)
def test_a_hint_is_the_first_incumbent_and_only_a_cheaper_plan_replaces_it(kind, heuristic):
    problem, optimum, best, worse = case(kind)
    for algorithm, hint in itertools.product(ALGORITHMS, (best, worse)):
        options = {"heuristic": heuristic, "hint": hint, "deadline_ms": 10**7}
        first = anyplan.solve(problem, algorithm, max_expansions=0, **options)
        oracle.check(problem, first, optimum)
        assert (first.expanded, about_the_hint(first)) == (0, [])
        assert first.cost == pytest.approx(oracle.replay(problem, hint)[0])
        assert first.plan == hint or kind[0] == "platform"  # buttons that do nothing may be let go
        last = anyplan.solve(problem, algorithm, max_expansions=3000, **options)
        oracle.check(problem, last, optimum)
        assert last.plan == first.plan or last.cost < first.cost * (1 - 1e-12), algorithm
        assert last.status == "optimal" or algorithm not in ("auto", "astar", "rectangle", "arastar"), algorithm


@pytest.mark.parametrize("heuristic", ["best", "paper"])
@pytest.mark.parametrize("kind", samples.KINDS, ids=str)
def test_a_hint_that_is_partial_illegal_or_garbage_is_ignored_with_a_warning(kind, heuristic):
    problem, optimum, best, _ = case(kind)
    hints = [([], "does not end at a goal"), (best[:-1], "does not end at a goal")]
    hints += [([best[0], junk, *best[1:]], "hint[1]") for junk in GARBAGE if junk != -1 or kind[0] != "graph"]
    for hint, words in hints:
        result = anyplan.solve(problem, "astar", heuristic=heuristic, hint=hint)
        oracle.check(problem, result, optimum)
        [warning] = about_the_hint(result)
        assert (result.status, words in warning) == ("optimal", True), hint


@pytest.mark.parametrize("heuristic", ["best", "paper"])
def test_a_platform_hint_may_press_buttons_that_do_nothing(heuristic):
    problem = {"domain": "platform", "rows": ["...", "...", "###"], "start": [0, 0], "goal": [1, 1]}
    hint = [4, 0, 4, 0]  # jumps in the air
    while not oracle.replay(problem, hint)[1]:
        hint.append(2)
    result = anyplan.solve(problem, heuristic=heuristic, hint=hint, max_expansions=0)
    oracle.check(problem, result)
    assert (result.cost, result.warnings) == (len(hint), [])


class Stairs:
    start = 0

    def is_goal(self, state):
        return state == 4

    def successors(self, state):
        return [("step", state + 1, 2), (("leap", 2), state + 2, 3)] if state < 4 else []


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_custom_domain_takes_hints(algorithm):
    def solve(hint, **options):
        return anyplan.solve(Stairs(), algorithm, hint=hint, deadline_ms=10**7, **options)

    hint = ["step", ("leap", 2), "step"]
    first, last = solve(hint, max_expansions=0), solve(hint)
    assert (first.plan, first.cost, first.warnings) == (hint, 7, [])
    assert last.lower_bound <= 6 <= last.cost <= 7 and (last.status != "optimal" or last.cost == 6)
    for bad in (["step"], ["step", "fly"], [None]):
        result = solve(bad, max_expansions=0)
        assert (result.status, len(result.warnings)) == ("partial", 1)


@pytest.mark.parametrize("kind", samples.KINDS, ids=str)
async def test_on_a_server_the_hint_is_an_incumbent_at_no_expansions(bench, kind):
    bench, (problem, optimum, _, worse) = bench(), case(kind)
    agent = bench.connect()
    for heuristic in ("best", "paper"):
        await agent.submit(problem, hint=worse, heuristic=heuristic, max_expansions=0, keep=True)
        await bench.until_idle()
        await agent.send("resume", id=1)
        await bench.until_idle()
        await agent.send("release", id=1)
        first, *_, result = (each for each in agent.take() if each["type"] != "ok")
        assert (first["type"], first["expanded"]) == ("incumbent", 0)
        assert first["cost"] == pytest.approx(oracle.replay(problem, worse)[0])
        oracle.check(problem, first, optimum)
        oracle.check(problem, result, optimum)
        assert result["status"] == "optimal"


async def test_a_long_hint_in_a_large_frame_is_checked_to_its_end(bench):
    bench, problem = bench(), long_way(200_000)
    agent, hint = bench.connect(), anyplan.solve(problem, "astar").plan
    await agent.submit(problem, hint=hint, max_expansions=0)
    await bench.until_idle()
    assert {"plan": hint, "cost": len(hint), "expanded": 0}.items() <= agent.answer().items()
    await agent.submit(problem, hint=[*hint[:-2], [0, 0]], max_expansions=0)
    await bench.until_idle()
    result = agent.answer()
    assert (result["status"], f"hint[{len(hint) - 2}]" in result["warnings"][0]) == ("partial", True)
