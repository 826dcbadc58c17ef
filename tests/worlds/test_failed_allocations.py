"""As SQLite does: the nth allocation fails, for every n. Each run ends with a true answer or `memory`."""

import itertools
import math
from functools import partial

import pytest

import anyplan
import oracle
import samples
from anyplan.algorithms.registry import ALGORITHMS, choose
from anyplan.domains.loading import classes_for, load_domain
from anyplan.kernel.memory import fail_allocation
from anyplan.search.snapshot import Snapshot
from anyplan.search.startup import Startup
from anyplan.worlds.budget import Budget
from anyplan.worlds.resources import Resources
from anyplan_protocol.problems import Grid, Map, Tiles
from harness import plain
from searching import AMPLE, build_all, keeping, to_the_end


def each_failure(attempt):
    """What `attempt` gives when its first allocation fails, then its second, until it makes no more."""
    for allocation in itertools.count():
        fail_allocation(allocation)
        try:
            outcome = attempt()
        finally:
            has_failed = fail_allocation(-1) < 0
        if not has_failed:
            assert allocation > 0
            return
        yield outcome


def check(problem, result, optimum):
    oracle.check(problem, result, optimum)
    assert result.reason in ("memory", "finished", "expansions")


def a_solvable(kind):
    problems = (samples.solved(*kind, seed) for seed in itertools.count())
    return next((problem, optimum) for problem, optimum in problems if 2 < optimum < math.inf)


@pytest.mark.parametrize("heuristic", ["best", "paper"])
@pytest.mark.parametrize("kind", samples.KINDS, ids=str)
def test_in_each_domain(kind, heuristic):
    problem, optimum = a_solvable(kind)
    for algorithm in ("auto", "astar"):
        results = list(each_failure(partial(anyplan.solve, problem, algorithm, heuristic=heuristic)))
        for result in results:
            check(problem, result, optimum)
            assert result.reason == "memory" or result.status == "optimal"
        assert any(result.reason == "memory" for result in results)
        assert anyplan.solve(problem, algorithm, heuristic=heuristic).status == "optimal"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("problem", [Tiles.random(2, 3, 3), Grid.random(1, 50, 50, 0.3)], ids=["tiles", "grid"])
def test_in_each_algorithm(algorithm, problem):
    problem, options = plain(problem), {"heuristic": "paper", "max_expansions": 3000, "deadline_ms": 10**8}
    optimum = anyplan.solve(problem, "astar").cost
    for result in each_failure(partial(anyplan.solve, problem, algorithm, **options)):
        check(problem, result, optimum)


ROWS = ["." * 20 + "#" + "." * 20] * 12 + ["." * 41] * 8
ON_A_MAP = {"domain": "grid", "map": {"rows": ROWS}, "start": [0, 0], "goal": [40, 0]}


@pytest.mark.parametrize(
    "problem",
    [ON_A_MAP, ON_A_MAP | {"radius": 2}, ON_A_MAP | {"radius": 5}, plain(Tiles.random(4, 4, 3))],
    ids=["jumps", "inflation", "regions", "patterns"],
)
def test_in_each_shared_table_and_the_next_search_is_unharmed(problem):
    exact = anyplan.solve(problem, "astar", heuristic="paper")
    optimum = math.inf if exact.plan is None else exact.cost
    named = problem | {"map": "kept"} if "map" in problem else problem

    def solve(budget, maps):
        startup = Startup(
            partial(load_domain, named, classes_for("best"), Resources(budget, worlds=maps)), choose("astar", {}), AMPLE
        )
        try:
            search = startup.go_on(math.inf)
        except MemoryError:
            return None
        if table := budget.tables.unfinished():
            table.build(0.002)
        to_the_end(search)
        return Snapshot.of(search, search.domain.actions(search.best_plan)).result(0, 0, search.stopped)

    def attempt():
        budget = Budget(AMPLE)
        maps = keeping(budget, Map(rows=ROWS))
        if "map" in problem:
            solve(budget, maps)
            build_all(budget)
        return budget, maps, solve(budget, maps)

    for budget, maps, result in each_failure(attempt):
        if result is not None:
            check(problem, result, optimum)
        assert solve(budget, maps).status == exact.status
