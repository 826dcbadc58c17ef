"""`heuristic: "best"`: every bound is admissible, and every pruning rule keeps an optimal plan.

The shared tests hold each domain to brute force on tiny problems. These use the sizes at which
the tables, jumps and legs come into play.
"""

import math
import random
import threading
import time
from heapq import heappop, heappush

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import anyplan
import oracle
import samples
from anyplan.worlds.budget import Budget
from anyplan_protocol.problems import Blocks, Map, Pancake, Tiles
from harness import plain
from searching import AMPLE, build_all, keeping, search_with, to_the_end

seeds = st.integers(0, 10**6)


def check_best(problem, optimum, algorithm="astar"):
    """A* is led astray by any h that overestimates, or any pruning that loses the optimum."""
    result = anyplan.solve(problem, algorithm, heuristic="best")
    oracle.check(problem, result, optimum)
    assert result.status == ("unsolvable" if optimum == math.inf else "optimal")
    return result


@settings(max_examples=300)
@given(kind=st.sampled_from([kind for kind in samples.KINDS if kind[0] != "platform"]), seed=seeds)
def test_the_first_bound_is_admissible_and_no_worse_than_the_papers(kind, seed):
    problem, optimum = samples.solved(*kind, seed)
    paper, best = (anyplan.start(problem, "astar", heuristic=name).lower_bound for name in ("paper", "best"))
    assert paper <= best <= optimum * (1 + 1e-12)
    check_best(problem, optimum)


def nearest_boards(problem, count):
    """The boards nearest the goal, with their true costs. Moves can be undone at the same price."""
    goal, _, steps = oracle.rules({**problem, "tiles": problem["goal"]})
    costs, queue = {}, [(0, goal)]
    while len(costs) < count:
        cost, board = heappop(queue)
        if costs.setdefault(board, cost) == cost:
            for price, child in steps(board).values():
                if child not in costs:
                    heappush(queue, (cost + price, child))
    return costs


@pytest.mark.parametrize(
    ("width", "height", "cost"), [*((4, 3, cost) for cost in samples.TILE_COSTS), (2, 7, "unit"), (6, 3, "heavy")]
)
def test_pattern_databases_and_conflicts_never_overestimate(width, height, cost):
    draw, budget = random.Random(cost), Budget(AMPLE)
    goal = draw.sample(range(width * height), width * height)
    problem = {"domain": "tiles", "width": width, "height": height, "tiles": goal, "goal": goal, "cost": cost}
    search_with(budget, problem)
    build_all(budget)
    gains = {"conflicts": 0, "databases": 0}
    for board, optimum in draw.sample(sorted(nearest_boards(problem, 4000).items()), 150):
        here = {**problem, "tiles": list(board)}
        manhattan = anyplan.start(here, "astar", heuristic="paper").lower_bound
        for name, search in zip(gains, (search_with(None, here), search_with(budget, here)), strict=True):
            assert search.lower_bound <= optimum * (1 + 1e-12)
            gains[name] += search.lower_bound - manhattan
            assert to_the_end(search).incumbent.cost == pytest.approx(optimum, rel=1e-9)
    assert 0 <= gains["conflicts"] < gains["databases"]


@pytest.mark.parametrize("cost", ["unit", "sqrt"])
def test_on_hard_boards_each_heuristic_finds_the_same_optimum_sooner_than_the_last(cost):
    budget, expanded = Budget(AMPLE), [0, 0, 0]
    for seed in range(4):
        problem = Tiles.random(seed, 4, 3, cost)
        paper = anyplan.solve(problem, "astar", heuristic="paper")
        search_with(budget, problem)
        build_all(budget)
        searches = [to_the_end(search_with(each, problem)) for each in (None, budget)]
        assert [search.incumbent.cost for search in searches] == [pytest.approx(paper.cost, rel=1e-9)] * 2
        expanded = [total + each.expanded for total, each in zip(expanded, [paper, *searches], strict=True)]
    assert expanded[0] > expanded[1] > expanded[2]


@given(seed=seeds, cost=st.sampled_from(["unit", "heavy"]))
def test_pancake_lookahead(seed, cost):
    problem = plain(Pancake.random(seed, 9, cost))
    check_best(problem, anyplan.solve(problem, "astar", heuristic="paper").cost)


@settings(max_examples=60)
@given(seed=seeds, deep=st.booleans())
def test_blocks_pruning(seed, deep):
    problem = plain(Blocks.random(seed, 8, deep))
    check_best(problem, anyplan.solve(problem, "astar", heuristic="paper").cost)


@settings(max_examples=150)
@given(seed=seeds, cost=st.sampled_from(["unit", "heavy", "heavy"]), dirts=st.sampled_from([3, 5, 6, 14, 15]))
def test_vacuum_legs_and_both_tour_bounds(seed, cost, dirts):
    draw = random.Random(seed)
    map = {"rows": samples.rows(draw, 5, 4, "......#")}
    start, *dirt = draw.choices(sorted(oracle.open_cells(map)), k=1) + draw.sample(
        sorted(oracle.open_cells(map)), min(dirts, len(oracle.open_cells(map)))
    )
    problem = {"domain": "vacuum", "map": map, "start": start, "dirt": dirt, "cost": cost}
    paper = anyplan.solve(problem, "astar", heuristic="paper")
    check_best(problem, math.inf if paper.plan is None else paper.cost)


def test_a_heavy_vacuum_goes_round_dirt_when_that_pays():
    problem = {"domain": "vacuum", "map": {"rows": ["." * 30] * 2}, "start": [0, 0], "cost": "heavy"}
    problem["dirt"] = [[1, 0], [26, 0], [27, 0], [28, 0], [29, 0], [25, 0]]
    check_best(problem, oracle.least_cost(problem))


@settings(max_examples=120)
@given(seed=seeds, algorithm=st.sampled_from(["astar", "rectangle", "arastar", "auto"]))
def test_jump_points(seed, algorithm):
    draw = random.Random(seed)
    width, height = draw.choice([(16, 14), (300, 4), (3, 290)])
    map = {"rows": samples.rows(draw, width, height, "#" + "." * draw.choice([2, 4, 12, 400]))}
    start, goal = draw.choices(sorted(oracle.open_cells(map)), k=2)
    problem = {"domain": "grid", "map": map, "start": start, "goal": goal}
    check_best(problem, oracle.least_cost(problem), algorithm)


@pytest.mark.parametrize("algorithm", ["gbfs", "das"])
def test_with_jumps_a_greedy_search_tries_the_cheaper_arrivals_before_it_says_unsolvable(algorithm):
    """The start's side is small, because a coarse search would end a longer search early."""
    rows = [row[:24] + "#" + row[25:] for row in samples.rows(random.Random(1), 70, 20, "#.........")]
    cells = sorted(oracle.open_cells({"rows": rows}))
    problem = {"domain": "grid", "map": {"rows": rows}, "start": cells[0], "goal": cells[-1]}
    greedy, by_cost = (anyplan.solve(problem, name, deadline_ms=10**7) for name in (algorithm, "astar"))
    assert greedy.status == by_cost.status == "unsolvable"
    assert greedy.expanded > 1.2 * by_cost.expanded > 0


def test_a_long_search_finds_out_early_that_its_goal_is_cut_off():
    budget = Budget(AMPLE)
    maps = keeping(budget, Map(rows=["." * 3000 + "#" + "." * 99] * 100))
    problem = {"domain": "grid", "map": "kept", "start": (0, 0), "goal": (3099, 99), "moves": 4}
    search = search_with(budget, problem, maps=maps)
    while not search.stopped:
        search.run(1e-9)
    assert search.status == "unsolvable"
    assert search.expanded < 3000 * 100 / 2


@given(seed=seeds)
def test_on_a_kept_map_shared_sectors_serve_every_search_and_go_with_the_map(seed):
    draw, budget = random.Random(seed), Budget(AMPLE)
    rows = samples.rows(draw, 24, 12, "#" * 2 + "." * draw.randint(2, 6))
    maps = keeping(budget, Map(rows=rows))
    for _ in range(12):
        start, goal = draw.choices(sorted(oracle.open_cells({"rows": rows})), k=2)
        problem = {"domain": "grid", "map": {"rows": rows}, "start": start, "goal": goal}
        search_with(budget, {**problem, "map": "kept"}, maps=maps)
        build_all(budget)
        search = search_with(budget, {**problem, "map": "kept"}, maps=maps)
        optimum = oracle.least_cost(problem)
        assert to_the_end(search).lower_bound == pytest.approx(optimum, rel=1e-9)
        assert (search.status == "unsolvable") == (optimum == math.inf)
    assert budget.tables.bytes_held > 0
    del maps, search
    assert budget.tables.bytes_held == 0


def test_tables_keep_within_their_room_and_the_least_recently_used_goes():
    budget = Budget(128 << 20)

    def is_ready(cost):
        return search_with(budget, Tiles.random(0, 4, 3, cost)).instance.pending_table is None

    for cost in ("unit", "heavy", "unit", "sqrt"):
        is_ready(cost)
        build_all(budget)
        assert 0 < budget.tables.bytes_held <= 32 << 20
    assert is_ready("unit")
    assert not is_ready("heavy")


def test_threads_that_build_one_table_together_get_the_same_bound():
    problem, alone, shared = Tiles.random(5, 4, 3), Budget(AMPLE), Budget(AMPLE)
    search_with(alone, problem)
    build_all(alone)
    table = search_with(shared, problem).instance.pending_table

    def build():
        while not table.ready:
            table.build(0.0005)
            time.sleep(0)  # lets the other have a turn

    threads = [threading.Thread(target=build) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert to_the_end(search_with(shared, problem)).expanded == to_the_end(search_with(alone, problem)).expanded
