"""The `model` domain against brute force: its rules, its heuristics, and every bound that rests on them."""

import importlib
import math
import random
from collections import defaultdict
from functools import cache
from heapq import heappop, heappush
from itertools import product

import pytest

import anyplan
import oracle
from anyplan.algorithms.registry import ALGORITHMS
from anyplan_protocol.problems import ModelProblem
from harness import plain
from model_samples import FURTHEST, problem_of, tangle, workshop

KINDS = {"facts": lambda draw: tangle(draw, counters=False), "counters": tangle, "crafting": workshop}
MAY_STOP_SHORT = {"beam", "bead", "monobead", "bulb", "wastar", "gbfs", "dfsstar", "ildsstar"}
SLACK = 1 + 1e-14


@cache
def solved(kind, seed):
    problem = KINDS[kind](random.Random(seed))
    return problem, oracle.least_cost(problem)


def costs_to_go(problem):
    """For every state that can be reached."""
    start, is_goal, steps = oracle.rules(problem)
    states, parents = [start], defaultdict(list)
    for state in states:
        for cost, child in steps(state).values():
            if child not in parents and child != start:
                states.append(child)
            parents[child].append((cost, state))
    costs, queue = {}, sorted((0, state) for state in states if is_goal(state))
    while queue:
        total, state = heappop(queue)
        if state not in costs:
            costs[state] = total
            for cost, parent in parents[state]:
                heappush(queue, (total + cost, parent))
    return {state: costs.get(state, math.inf) for state in states}


def check_each_step(problem, optimum, algorithm, heuristic="best", most_steps=30):
    """Returns the last result."""
    search = anyplan.start(problem, algorithm, heuristic=heuristic, max_expansions=5000, deadline_ms=10**7)
    for _ in range(most_steps):
        if not search.done:
            search.run(expansions=1)
            assert search.lower_bound <= optimum * SLACK, (algorithm, problem)
    list(search)
    oracle.check(problem, result := search.result(), optimum)
    if algorithm not in MAY_STOP_SHORT:
        assert result.status == ("unsolvable" if optimum == math.inf else "optimal"), (algorithm, problem)
    return result


@pytest.mark.parametrize("kind", KINDS)
def test_the_samples_have_long_plans_free_plans_and_none(kind):
    cases = [solved(kind, seed) for seed in range(60)]
    assert 6 <= sum(optimum == math.inf for _, optimum in cases) <= 30
    plans = [anyplan.solve(problem, "astar") for problem, optimum in cases if optimum < math.inf]
    assert max(len(result.plan) for result in plans) >= (12 if kind == "crafting" else 3)
    assert any(result.plan and result.cost == 0 for result in plans)


@pytest.mark.parametrize("heuristic", ["best", "paper"])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_agrees_with_brute_force_and_every_bound_on_the_way_is_true(algorithm, heuristic):
    for kind in KINDS:
        for seed in range(60 if algorithm in ("auto", "astar") else 12):
            check_each_step(*solved(kind, seed), algorithm, heuristic)


@pytest.mark.parametrize("kind", KINDS)
def test_the_oracle_agrees_with_an_outside_checker(kind, shared_folder, monkeypatch):
    if not (shared_folder / "tools" / "rules.py").exists():
        pytest.skip(f"there is no tools/rules.py in {shared_folder}")
    monkeypatch.syspath_prepend(shared_folder / "tools")
    outside = importlib.import_module("rules")
    for seed in range(25):
        problem, optimum = solved(kind, seed)
        rules, result = outside.rules_for(problem), anyplan.solve(problem)
        assert outside.optimum(rules) == (None if optimum == math.inf else optimum)
        assert result.plan is None or outside.replay(rules, result.plan) == (pytest.approx(optimum), True)


@pytest.mark.parametrize("kind", KINDS)
def test_h_never_overestimates_in_any_state_and_is_often_exact(kind):
    exact = looked_at = 0
    for seed in range(8 if kind == "crafting" else 40):
        problem, _ = solved(kind, seed)
        for state, optimum in costs_to_go(problem).items():
            here = problem | {"start": dict(zip(problem["model"]["variables"], state, strict=True))}
            search = anyplan.start(here, "astar")
            search.run(expansions=1)
            assert search.lower_bound <= optimum * SLACK, here
            exact, looked_at = exact + (search.lower_bound >= optimum > 0), looked_at + (optimum > 0)
    assert exact > looked_at / 5 > 20


@pytest.mark.parametrize("algorithm", ["auto", "astar", "rectangle"])
def test_within_stops_only_when_the_ratio_is_proven(algorithm):
    early = 0
    for seed in range(40):
        problem, optimum = solved("crafting", seed)
        oracle.check(problem, result := anyplan.solve(problem, algorithm, within=2), optimum)
        assert result.plan is None or result.cost <= 2 * result.lower_bound
        early += result.reason == "within"
    assert early or algorithm == "astar"


@pytest.mark.parametrize("heuristic", ["best", "paper"])
@pytest.mark.parametrize("algorithm", ["auto", "astar", "gbfs"])
def test_a_search_that_is_stopped_early_has_a_legal_partial_plan(algorithm, heuristic):
    problem = plain(ModelProblem.random(3, goods=30)) | {"costs": {}}
    result = anyplan.solve(problem, algorithm, heuristic=heuristic, max_expansions=5)
    oracle.check(problem, result)
    assert (result.status, result.reason) == ("partial", "expansions")
    assert result.plan or heuristic == "paper"  # with no estimate, no state looks nearer than the start


@pytest.mark.parametrize("algorithm", ["auto", "astar"])
def test_at_its_memory_limit_it_stops_with_a_true_bound(algorithm):
    problem = counting(FURTHEST, [("one", 1, 1), ("two", 3, 2)])
    result = anyplan.solve(problem, algorithm, memory_mb=2)
    oracle.check(problem, result, FURTHEST)
    assert (result.status, result.reason, result.lower_bound) == ("partial", "memory", pytest.approx(FURTHEST))


def counting(goal, ways, least=0):
    actions = [{"name": name, "cost": cost, "adds": {"n": amount}} for name, cost, amount in ways]
    return problem_of({"n": {"min": least, "max": FURTHEST}}, actions, {}, {"n": {">=": goal}})


def test_a_counter_crosses_the_widest_range():
    problem = counting(FURTHEST, [("leap", 1, FURTHEST), ("too far", 0, 2 * FURTHEST + 1)], least=-FURTHEST)
    for heuristic in ("best", "paper"):
        assert anyplan.solve(problem, heuristic=heuristic).plan == ["leap", "leap"]


def test_the_first_bound_counts_amounts():
    assert anyplan.solve(counting(10, [("gather", 4, 1), ("chop", 3, 2)]), "astar", max_expansions=1).lower_bound == 15


def test_the_first_bound_counts_what_is_used_up_in_whole_batches_and_the_walks_to_get_it():
    """One plank and one log are in hand, so to the relaxation alone no need is missing."""
    variables = {"at": ["camp", "forest"]} | {good: {"min": 0, "max": 20} for good in ("wood", "planks", "chairs")}
    actions = [
        {"name": "walk", "cost": 100, "sets": {"at": "forest"}},
        {"name": "gather", "cost": 10, "needs": {"at": "forest"}, "adds": {"wood": 4}},
        {"name": "saw", "cost": 2, "adds": {"wood": -1, "planks": 3}},
        {"name": "build", "cost": 1, "adds": {"planks": -1, "chairs": 1}},
    ]
    other_way = {"name": "pick up", "cost": 10, "needs": {"at": "forest"}, "adds": {"wood": 1}}
    for more in [], [other_way]:
        problem = problem_of(variables, actions + more, {"wood": 1, "planks": 1}, {"chairs": {">=": 5}})
        assert anyplan.solve(problem, "astar", max_expansions=1).lower_bound == 119 == oracle.least_cost(problem)


@pytest.mark.parametrize("lump", [10**3, 10**5, 10**7, 10**8])
def test_large_amounts_that_cancel_do_not_round_a_bound_up(lump):
    stock = {"min": 0, "max": lump + 40}
    for profit, cost, trips in product([3, 7, 9], [1, 2, 5], [1, 4]):
        there = {"name": "there", "cost": cost, "adds": {"a": -lump, "b": lump + profit}}
        back = {"name": "back", "cost": cost % 2, "adds": {"a": lump, "b": -lump}}
        problem = problem_of({"a": stock, "b": stock}, [there, back], {"a": lump}, {"b": {">=": lump + profit * trips}})
        check_each_step(problem, trips * cost + (trips - 1) * (cost % 2), "astar")


@pytest.mark.parametrize("dear", [10**5, 10**7, 10**9])
def test_a_dear_move_does_not_round_its_childs_bound_up(dear):
    """The relaxation sees no need for the dear move, because it overlooks that the cheap one breaks the tool."""
    variables = {"n": {"min": 0, "max": 99}, "is open": "bool", "is broken": "bool"}
    for amount, cost, times in product([3, 7, 9], [1, 2, 5], [1, 2, 3]):
        actions = [
            {"name": "force", "cost": 0, "sets": {"is open": True, "is broken": True}},
            {"name": "buy", "cost": dear, "needs": {"is open": False}, "sets": {"is open": True}, "adds": {"n": 1}},
            {"name": "take", "cost": cost, "needs": {"is open": True, "is broken": False}, "adds": {"n": amount}},
        ]
        problem = problem_of(variables, actions, {}, {"n": {">=": 1 + amount * times}, "is broken": False})
        check_each_step(problem, dear + cost * times, "astar")
