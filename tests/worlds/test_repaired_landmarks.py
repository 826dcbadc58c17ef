"""After any patches, the landmarks' bounds are true and the search from both ends agrees with scipy."""

import copy
import math
import random

import pytest

from anyplan.worlds.budget import Budget
from anyplan.worlds.resources import Resources
from road_samples import COSTS, Roads
from searching import AMPLE, answer, build_all, keeping, patch, result_of, search_with, to_the_end

both_ways = pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])


def with_landmarks_ordered(map):
    maps = keeping(budget := Budget(AMPLE), map)
    resources = Resources(budget)
    resources.world = maps.find("kept")
    resources.world.order_tables(resources)
    return budget, maps


def with_landmarks(map):
    budget, maps = with_landmarks_ordered(map)
    build_all(budget)
    return budget, maps


def scipys_costs(roads, start):
    sparse = pytest.importorskip("scipy.sparse")
    number = {node: at for at, node in enumerate(roads.nodes)}
    arcs = [(cost, number[tail], number[head]) for tail, heads in roads.arcs.items() for head, cost in heads.items()]
    costs, tails, heads = zip(*arcs, strict=True)
    graph = sparse.csr_matrix(([float(cost) for cost in costs], (tails, heads)), (len(number),) * 2)
    return dict(zip(roads.nodes, sparse.csgraph.dijkstra(graph, indices=number[start]), strict=True))


def check_against_scipy(seed):
    draw = random.Random(seed)
    roads = Roads(draw, seed % 2 == 1, draw.choice(list(COSTS)), hub=draw.choice([0, 0, 300]))
    budget, maps = with_landmarks(roads.map)
    for _ in range(4):
        patch(maps, edges=roads.change(draw.choice([1, 5, 40, 300])))
        start = draw.choice(roads.nodes)
        costs = scipys_costs(roads, start)
        for goal in draw.sample(roads.nodes, 5):
            trip, least = roads.trip(start=start, goal=goal), costs[goal]
            if draw.random() < 0.2 and least < math.inf:
                trip["estimates"] = [(start, min(least * draw.random(), 1e100))]
            search = search_with(budget, trip, "auto", maps)
            while not search.stopped or search.stopped == "expansions":
                assert search.lower_bound <= least * (1 + 1e-12)
                search.max_expansions = search.expanded + draw.randint(1, 30)
                search.run(draw.choice([0, 1]))
            result = result_of(search)
            assert (math.inf if result.status == "unsolvable" else result.cost) == pytest.approx(least, 1e-12, 0)
            roads.check(trip, result)


@pytest.mark.parametrize("seed", range(24))
def test_bounds_and_costs_agree_with_scipy(seed):
    check_against_scipy(seed)


def quicken(roads, count):
    edges = [(tail, head, roads.arcs[tail][head] / 4) for tail, head, _ in roads.draw.sample(roads.edges, count)]
    for edge in edges:
        roads.set_cost(*edge)
    return edges


def expansions(roads, budget, maps, algorithm):
    ends = [random.Random(seed).sample(roads.nodes, 2) for seed in range(30)]
    total = 0
    for trip in (roads.trip(start=start, goal=goal) for start, goal in ends):
        roads.check(trip, result := answer(search_with(budget, trip, algorithm, maps)))
        total += result.expanded
    return total


@both_ways
@pytest.mark.parametrize("is_built_first", [True, False], ids=["built", "being built"])
def test_cheaper_roads_leave_the_landmarks_about_as_useful(directed, is_built_first):
    roads = Roads(random.Random(1), directed, "real")
    budget, maps = (with_landmarks if is_built_first else with_landmarks_ordered)(roads.map)
    before = expansions(roads, *with_landmarks(roads.map), "astar")
    patch(maps, edges=quicken(roads, 30))
    build_all(budget)
    assert expansions(roads, budget, maps, "astar") < 2 * before


@both_ways
def test_old_searches_that_hold_all_the_spare_pages_cost_no_truth(directed):
    roads = Roads(random.Random(2), directed, "real")
    (budget, maps), begun = with_landmarks(roads.map), []
    for _ in range(4):
        begun += [
            (copy.deepcopy(roads), trip, search_with(budget, trip, "auto", maps))
            for trip in (roads.trip(), roads.trip())
        ]
        patch(maps, edges=quicken(roads, 30))
    assert search_with(budget, roads.trip(), "auto", maps).instance.bounds.is_worn
    expansions(roads, budget, maps, "auto")
    for version, trip, search in begun:
        version.check(trip, answer(search))


@both_ways
def test_pages_are_used_again_over_many_patches(directed):
    roads = Roads(random.Random(3), directed, "real")
    budget, maps = with_landmarks(roads.map)
    for _ in range(20):
        search = search_with(budget, trip := roads.trip(), "auto", maps)
        assert not search.instance.bounds.is_worn
        roads.check(trip, answer(search))
        patch(maps, edges=quicken(roads, 5))


@both_ways
def test_a_short_cut_across_a_large_graph_is_left_to_new_landmarks(directed):
    edges = [edge for node in range(60_000) for edge in ((node, node + 1, 1), (node + 1, node, 1))]
    budget, maps = with_landmarks({"edges": edges, "directed": directed})
    patch(maps, edges=[(0, 59_000, 1)])
    trip = {"domain": "graph", "map": "kept", "start": 0, "goal": 59_005}
    search = search_with(budget, trip, "auto", maps)
    assert (search.instance.bounds.is_worn, answer(search).cost) == (True, 6)


@both_ways
def test_a_search_that_is_stopped_early_has_a_partial_plan(directed):
    budget, maps = with_landmarks({"edges": [(node, node + 1, 1) for node in range(3000)], "directed": directed})
    search = search_with(budget, {"domain": "graph", "map": "kept", "start": 0, "goal": 3000}, "auto", maps)
    search.max_expansions = 20
    early = result_of(to_the_end(search))
    assert (early.status, early.plan, early.lower_bound) == ("partial", list(range(1, 11)), 3000)
    search.max_expansions = 10**6
    assert answer(search).plan == list(range(1, 3001))
