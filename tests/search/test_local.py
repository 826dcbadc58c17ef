"""`anyplan.solve` and `anyplan.start`."""

import subprocess
import sys
from array import array

import numpy as np
import pytest

import anyplan
import oracle
from anyplan.algorithms.registry import ALGORITHMS, choose
from anyplan.domains.loading import load_instance
from anyplan_protocol._steps import finish
from emulation import not_emulated
from harness import EASY, HARD, MEDIUM


def test_iterating_gives_cheaper_and_cheaper_plans():
    search = anyplan.start(MEDIUM, "rectangle", aspect=5, max_expansions=40_000)
    costs = [incumbent.cost for incumbent in search]
    assert len(costs) > 2
    assert costs == sorted(set(costs), reverse=True)
    assert (search.result().cost, search.result().reason) == (costs[-1], "expansions")


def test_a_search_goes_on_after_its_result_is_read():
    search = anyplan.start(HARD, "rectangle")
    search.run(expansions=10)
    assert (search.result().reason, search.expanded, search.done) == ("interrupt", 10, False)
    search.run(expansions=5)
    assert search.expanded == 15


def test_a_deadline_that_has_passed_is_not_reported_as_no_path():
    result = anyplan.solve(HARD, deadline_ms=0)
    assert (result.status, result.reason) == ("partial", "deadline")


def test_within_stops_at_a_proven_factor():
    result = anyplan.solve(MEDIUM, "rectangle", within=1.6)
    assert result.reason == "within"
    assert result.lower_bound < result.cost <= 1.6 * result.lower_bound


def test_a_closed_search_keeps_its_result_and_no_memory():
    with anyplan.start(MEDIUM, "rectangle") as search:
        incumbent = search.run()
    assert search.done
    assert search.run() is None
    assert search.result().plan == search.incumbent.plan == incumbent.plan
    assert search._search.bytes_held == 0


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"algorithm": "rectangel"}, "did you mean 'rectangle'"),
        ({"algorithm": "rectangle", "aspcet": 2}, "did you mean 'aspect'"),
        ({"algorithm": "rectangle", "aspect": 0}, "params.aspect must be at least 1"),
        ({"deadline": 50}, "did you mean 'deadline_ms'"),
        ({"deadline_ms": float("nan")}, "deadline_ms must be a finite number"),
        ({"algorithm": "arastar", "schedule": [1, 2]}, "params.schedule"),
        ({"algorithm": "arastar", "schedule": [2], "weight": 3}, "not both"),
        ({"algorithm": "arastar", "weight": 0.5}, "params.weight must be at least 1"),
    ],
)
def test_a_bad_keyword_is_named(keywords, words):
    with pytest.raises(anyplan.InputError, match=words):
        anyplan.solve(EASY, **keywords)


def test_a_plan_from_another_search_prunes_this_one():
    domain = finish(load_instance(EASY))
    first, alone, helped = (choose(name, {})(domain) for name in ("astar", "rectangle", "rectangle"))
    while not first.stopped:
        first.run(1)
    assert helped.adopt(first.incumbent)
    assert not helped.adopt(first.incumbent)
    for search in (alone, helped):
        while not search.stopped:
            search.run(1)
    assert (helped.status, helped.incumbent) == ("optimal", first.incumbent)
    assert helped.expanded < alone.expanded
    oracle.check(EASY, {"plan": domain.actions(helped.incumbent), "cost": alone.incumbent.cost, "lower_bound": 0})


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
@not_emulated("qemu ignores a limit on address space")
@pytest.mark.parametrize(("algorithm", "status"), [("rectangle", "feasible"), ("astar", "partial")])
def test_when_the_system_refuses_memory_the_search_ends_and_the_process_goes_on(algorithm, status):
    script = f"""
import resource, anyplan
from anyplan_protocol.problems import Tiles
problem = Tiles.random(1, 5, 5)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + (70 << 20)
resource.setrlimit(resource.RLIMIT_AS, (size, size))
result = anyplan.solve(problem, {algorithm!r}, heuristic="paper")
print(result.reason, result.status, anyplan.solve(Tiles.random(1, 3, 3), "astar").status)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == f"memory {status} optimal\n"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("large", [10**15, 2**52 - 1, 2**52, 2**53 - 3])
def test_integer_costs_are_exact_up_to_two_to_the_53(algorithm, large):
    edges = [("s", "a", large), ("a", "g", 3), ("a", "b", 1), ("b", "g", 1)]
    problem = {"domain": "graph", "edges": edges, "start": "s", "goal": "g"}
    result = anyplan.solve(problem, algorithm, deadline_ms=10**7)
    assert result.lower_bound <= large + 2
    assert (result.status == "optimal") <= (result.cost == large + 2)
    assert algorithm not in ("auto", "astar", "rectangle", "arastar") or result.status == "optimal"


@pytest.mark.parametrize(
    "problem",
    [
        {"domain": "grid", "map": np.zeros((3000, 3000), bool), "start": [0, 0], "goal": [5, 5]},
        {"domain": "grid", "map": {"rows": ["." * 3000] * 3000}, "start": [0, 0], "goal": [5, 5]},
        {"domain": "graph", "edges": [(0, 1, 1)] * 100_000, "start": 0, "goal": 1},
        {"domain": "graph", "edges": np.ones((100_000, 3), int), "start": 0, "goal": 1},
    ],
    ids=range(4),
)
def test_set_up_stops_at_the_deadline(problem):
    search = anyplan.start(problem, deadline_ms=0)
    assert (search._search, search.result().status, search.result().reason) == (None, "partial", "deadline")


def test_a_small_problem_is_checked_however_short_its_deadline():
    with pytest.raises(anyplan.InputError, match="blocked"):
        anyplan.start({"domain": "grid", "map": {"rows": [".#"]}, "start": [0, 0], "goal": [1, 0]}, deadline_ms=0)


@pytest.mark.parametrize(
    "map",
    [
        [[0, 254, 0], [0, 0, 0]],
        [[False, True, False], [False, False, False]],
        {"width": 3, "height": 2, "cells": array("H", [0, 254, 0, 0, 0, 0])},
        {"width": 3, "height": 2, "cells": memoryview(array("H", [0, 254, 0, 0, 0, 0]))},
    ],
    ids=range(4),
)
def test_a_map_may_be_lists_or_wider_numbers(map):
    assert anyplan.solve({"domain": "grid", "map": map, "start": [0, 0], "goal": [2, 0]}).cost == 4
