"""Kept graphs: their answers are Dijkstra's on every version, whatever version the landmarks were built for."""

import copy
import gc
import math
import random

import pytest

import anyplan
from anyplan.kernel.machine import MEGABYTE
from anyplan.worlds.budget import Budget
from anyplan.worlds.resources import Resources
from anyplan_protocol import PlannerError
from road_samples import COSTS, NAMES, Roads
from searching import AMPLE, answer, build_all, keeping, patch, result_of, search_with

both_ways = pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])


def build_landmarks(budget, maps):
    build_all(budget)  # any that searches have ordered for an earlier version
    resources = Resources(budget)
    resources.world = maps.find("kept")
    resources.world.order_tables(resources)
    build_all(budget)
    return resources.world.landmarks.borrow(resources)[0]


def guided(roads):
    maps = keeping(budget := Budget(AMPLE), roads.map)
    assert build_landmarks(budget, maps) is not None
    return budget, maps


def check_trips(roads, budget, maps, count):
    for turn in range(count):
        search = search_with(budget, trip := roads.trip(), ["astar", "auto", "arastar"][turn % 3], maps)
        roads.check(trip, result_of(search), is_final=False)
        roads.check(trip, answer(search))


def survive_patches(roads):
    budget, maps = guided(roads)
    for size in (0, 1, 3, 30, 1, 100):
        patch(maps, edges=roads.change(size))
        check_trips(roads, budget, maps, 9)
        if size >= 30:
            assert build_landmarks(budget, maps).source is maps.find("kept").arcs
            check_trips(roads, budget, maps, 6)


@both_ways
@pytest.mark.parametrize("costs", COSTS)
def test_costs_are_dijkstras_after_patches_with_old_and_new_landmarks(directed, costs):
    survive_patches(Roads(random.Random(costs), directed, costs))


@both_ways
@pytest.mark.parametrize("names", NAMES)
def test_with_any_kind_of_node_and_a_hub_of_several_pages(directed, names):
    survive_patches(Roads(random.Random(names), directed, "real", names, hub=1100))


@both_ways
@pytest.mark.parametrize("seed", range(3))
def test_a_search_keeps_its_version_though_the_landmarks_are_newer(directed, seed):
    roads = Roads(random.Random(seed), directed)
    (budget, maps), old = guided(roads), copy.deepcopy(roads)
    first, trips = maps.find("kept"), [old.trip() for _ in range(20)]
    begun = [search_with(budget, trip, maps=maps) for trip in trips]
    patch(maps, edges=roads.change(300))
    assert build_landmarks(budget, maps).source is not first.arcs

    class Stale:  # as for a search whose set-up began before the patch, and goes on after it
        find = staticmethod(lambda name: first)

    for trip, search in zip(trips, begun, strict=True):
        old.check(trip, answer(search))
        old.check(trip, answer(search_with(budget, trip, maps=Stale)))
        roads.check(trip, answer(search_with(budget, trip, maps=maps)))


@both_ways
def test_landmarks_cut_expansions_and_are_built_again_once_patches_have_spoilt_them(directed):
    roads = Roads(random.Random(1), directed)
    (budget, maps), trips = guided(roads), [roads.trip() for _ in range(40)]

    def expansions(heuristic):
        return sum(answer(search_with(budget, trip, "astar", maps, heuristic)).expanded for trip in trips)

    assert 4 * expansions("best") < expansions("paper")
    patch(maps, edges=[(tail, head, 100 * cost) for tail, head, cost in roads.edges])
    spoilt = expansions("best")
    build_all(budget)
    assert 3 * expansions("best") < spoilt


@both_ways
@pytest.mark.parametrize("names", NAMES)
def test_estimates_and_hints_keep_answers_true(directed, names):
    roads = Roads(draw := random.Random(names), directed, names=names)
    budget, maps = guided(roads)
    for _ in range(6):
        while roads.least_cost(trip := roads.trip()) == math.inf:
            pass
        known = [(node, roads.least_cost(trip | {"start": node})) for node in draw.sample(roads.nodes, 15)]
        informed = trip | {"estimates": [(node, min(cost, 1000)) for node, cost in known]}
        roads.check(trip, best := answer(search_with(budget, informed, "auto", maps)))
        assert search_with(budget, trip, "auto", maps, hint=best.plan).instance.hint.cost == best.cost
        second = best.plan[0] if names != "tuples" else tuple(best.plan[0])
        patch(maps, edges=[(trip["start"], second, None)])
        roads.set_cost(trip["start"], second, None)
        roads.check(trip, hinted := answer(search_with(budget, trip, "auto", maps, hint=best.plan)))
        assert "hint" in hinted.warnings[0]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (("nowhere", 1, 1), r"edges\[2000\]\[0\] .nowhere. is not a node"),
        ((1, "1", 1), r"edges\[2000\]\[1\] .1. is not a node of the graph; it has 1"),
        ((1, 4, -1), r"edges\[2000\]\[2\]"),
        ((1, 4, math.nan), r"edges\[2000\]\[2\]"),
        ((1, 4), r"edges\[2000\]"),
    ],
)
def test_a_partly_wrong_patch_changes_nothing_and_holds_nothing(wrong, cause):
    roads = Roads(random.Random(1), directed=False)
    budget, maps = guided(roads)
    before, held = maps.find("kept"), budget.held
    with pytest.raises(PlannerError, match=cause):
        patch(maps, edges=[*copy.deepcopy(roads).change(2000), wrong])
    gc.collect()
    assert (maps.find("kept"), budget.held) == (before, held)
    check_trips(roads, budget, maps, 12)


LINE = {"edges": [["a", "b", 1], ["b", "c", 1]]}
A_TO_C = {"domain": "graph", "map": "line", "start": "a", "goal": "c"}


@pytest.mark.parametrize(
    ("type", "fields", "cause"),
    [
        ("submit", {"problem": A_TO_C | {"start": "z"}}, "start"),
        ("submit", {"problem": A_TO_C | {"goal": 3}}, "goal 3 is not a node"),
        ("submit", {"problem": A_TO_C | LINE}, "edges"),
        ("submit", {"problem": A_TO_C | {"directed": True}}, "directed"),
        ("submit", {"problem": A_TO_C | {"map": "room"}}, "needs a graph"),
        ("submit", {"problem": A_TO_C | {"map": "lane"}}, "unknown map"),
        ("submit", {"problem": {"domain": "graph", "start": "a", "goal": "c"}}, "'edges' is missing"),
        ("submit", {"problem": {"domain": "grid", "map": "line", "start": [0, 0], "goal": [1, 0]}}, "is a graph"),
        ("patch_map", {"name": "line", "cells": [[0, 0, 0]]}, "is a graph"),
        ("patch_map", {"name": "line", "edges": [["a", "z", 1]]}, "is not a node"),
        ("patch_map", {"name": "room", "edges": [[0, 1, 1]]}, "is a map of cells"),
        ("put_map", {"name": "line", "map": LINE | {"rows": ["."]}}, "cannot have 'edges'"),
    ],
)
async def test_a_mistake_is_named_and_harms_nothing(bench, type, fields, cause):
    bench = bench()
    agent = bench.connect()
    await agent.send("put_map", id=0, name="line", map=LINE)
    await agent.send("put_map", id=0, name="room", map={"rows": [".."]})
    agent.take()
    await agent.send(type, id=1, **fields)
    await bench.until_idle()
    error = agent.answer()
    assert (error["code"], cause in error["message"]) == ("bad_problem", True), error
    await agent.submit(A_TO_C)
    await bench.until_idle()
    assert agent.answer()["plan"] == ["b", "c"]


def test_with_its_own_edges_an_unknown_end_is_only_a_warning():
    problem = {"domain": "graph", "start": "a", "goal": "z", **LINE}
    result = anyplan.solve(problem)
    assert (result.status, len(result.warnings), "goal" in result.warnings[0]) == ("unsolvable", 1, True)
    assert anyplan.solve(problem | {"start": "z"}).status == "optimal"
    assert not anyplan.solve(problem | {"goal": "c"}).warnings


def chain(nodes):
    return {"edges": [(node, node + 1, 1) for node in range(nodes)]}


def test_a_one_edge_query_or_patch_holds_nothing_in_proportion_to_the_graph():
    sizes = []
    for nodes in (300, 60_000):
        maps = keeping(budget := Budget(AMPLE), chain(nodes))
        build_landmarks(budget, maps)
        before = budget.held
        patch(maps, edges=[(7, 8, 0.5)])
        tries = []
        for _ in range(10):  # auto starts another member if the machine holds it up, so the least is what counts
            search = search_with(budget, {"domain": "graph", "map": "kept", "start": 7, "goal": 8}, "auto", maps)
            while not search.stopped:
                search.run(1)
            tries.append((search.bytes_held, search.expanded, budget.held - before))
        sizes.append(min(tries))
    assert sizes[0] == sizes[1]


async def test_a_graph_its_patches_and_its_landmarks_are_counted_until_it_is_dropped(bench):
    bench = bench(memory_bytes=40 * MEGABYTE, share_for_tables=0.25)
    agent, budget, held = bench.connect(), bench.server.shared.budget, []
    await agent.send("put_map", id=0, name="chain", map=chain(10_000))
    await bench.until_idle()
    assert budget.tables.bytes_held >= 16 * 8 * 10_000
    assert budget.held - budget.tables.bytes_held > 24 * 10_000
    for cost in (2, 3, 4):
        await agent.send("patch_map", id=0, name="chain", edges=[(node, node + 1, cost) for node in range(500)])
        await agent.submit({"domain": "graph", "map": "chain", "start": 0, "goal": 9})
        await bench.until_idle()
        assert agent.answers()[-1]["cost"] == 9 * cost
        held.append(budget.held)
    assert held[0] == held[1] == held[2]
    await agent.send("drop_map", id=0, name="chain")
    await bench.until_idle()
    assert budget.held == 0


async def test_a_graph_that_does_not_fit_is_refused_and_one_without_room_for_landmarks_is_served(bench):
    bench = bench(memory_bytes=3 * MEGABYTE, share_for_tables=0.25)
    agent = bench.connect()
    await agent.send("put_map", id=0, name="chain", map=chain(60_000))
    await bench.until_idle()
    assert (agent.answer()["code"], bench.server.shared.budget.held) == ("busy", 0)
    await agent.send("put_map", id=0, name="chain", map=chain(1000))
    await agent.submit({"domain": "graph", "map": "chain", "start": 0, "goal": 900})
    await bench.until_idle()
    assert (agent.answers()[-1]["cost"], bench.server.shared.budget.tables.bytes_held) == (900, 0)
