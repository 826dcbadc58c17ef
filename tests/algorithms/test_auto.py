"""The portfolio, its members, and `das`."""

from types import SimpleNamespace

import pytest

import anyplan
import oracle
from anyplan import Traits
from anyplan.algorithms import auto
from anyplan.domains.model.best.neighbourhood import Neighbourhood
from anyplan.kernel.machine import MEGABYTE
from anyplan_protocol.problems import Grid, Pancake, Tiles, Traffic
from harness import EASY, HARD, plain
from searching import search_with, to_the_end

PUZZLE = plain(Tiles.random(1, 5, 5))
DETOUR = {
    "domain": "model",
    "model": {
        "variables": {"at": ["home", "shop", "work"]},
        "actions": [
            {"name": "taxi", "sets": {"at": "work"}, "cost": 9},
            {"name": "walk", "needs": {"at": "home"}, "sets": {"at": "shop"}},
            {"name": "walk on", "needs": {"at": "shop"}, "sets": {"at": "work"}},
        ],
    },
    "start": {"at": "home"},
    "goal": {"at": "work"},
}
COMPLETE = [auto.BEAM, auto.A_STAR, auto.ARA_STAR]


@pytest.mark.parametrize("member", COMPLETE, ids=lambda member: member.algorithm)
@pytest.mark.parametrize("problem", [Traffic.random(2, 15, 15, 90), Grid.random(1, 40, 40, cost="life")], ids=range(2))
def test_each_complete_member_reaches_the_proof_alone(member, problem):
    search = search_with(None, problem, "auto", without={other.name for other in auto.FOR_MAPS} - {member.name})
    assert (to_the_end(search).status, search.name) == ("optimal", member.algorithm)
    assert search.incumbent.cost == oracle.least_cost(plain(problem))


def test_the_neighbourhood_search_shortens_a_plan_and_claims_no_proof():
    problem = DETOUR
    greedy = to_the_end(search_with(None, problem, "gbfs", heuristic="paper"))
    near = Neighbourhood(greedy.instance, greedy.incumbent, 200 * greedy.incumbent.length)
    near.adopt(greedy.incumbent)
    assert to_the_end(near).incumbent.cost < greedy.incumbent.cost
    assert (near.status, near.lower_bound) == ("feasible", 0)
    assert oracle.replay(plain(problem), near.instance.actions(near.incumbent)) == (near.incumbent.cost, True)


def test_at_its_memory_limit_it_carries_on_far_past_a_search_that_cannot_shrink():
    stuck = anyplan.solve(PUZZLE, "rectangle", memory_mb=4)
    search = anyplan.start(PUZZLE, memory_mb=4, max_expansions=4 * stuck.expanded)
    while not search.done:
        search.run(seconds=0.001)
        assert search._search.bytes_held < 6.5 * MEGABYTE
    result = search.result()
    assert (stuck.reason, result.reason, result.status) == ("memory", "expansions", "feasible")
    oracle.check(PUZZLE, result)


@pytest.mark.parametrize("memory_mb", [0.01, 1])
def test_with_nothing_left_to_try_in_its_memory_it_ends(memory_mb):
    result = anyplan.solve(PUZZLE, memory_mb=memory_mb)
    assert result.reason == "memory"
    oracle.check(PUZZLE, result)


async def test_at_the_servers_budget_it_shrinks_and_goes_on(bench):
    bench = bench(memory_bytes=10 * MEGABYTE)
    agent, peak = bench.connect(), 0
    await agent.submit(plain(Pancake.random(1, 200, "heavy")), max_expansions=30_000)
    while not agent.has("result"):
        await bench.slices(20)
        peak = max(peak, bench.server.shared.stats(0).memory_bytes)
    assert agent.answer()["reason"] == "expansions"
    assert 8 * MEGABYTE < peak < 13 * MEGABYTE


async def test_an_idle_server_builds_the_table_that_a_search_wanted_and_counts_it(bench):
    bench = bench(share_for_tables=0.25)
    agent, bounds = bench.connect(), []
    for _ in range(2):
        await agent.submit(plain(Tiles.random(1, 4, 3)), algorithm="astar", max_expansions=0)
        await bench.until_idle()
        bounds.append(agent.answer()["lower_bound"])
    stats = bench.server.shared.stats(0)
    assert bounds[0] < bounds[1]
    assert stats.memory_bytes == stats.table_bytes > MEGABYTE


def weights(search):
    return {slot.member: search.weight(slot) for slot in search.running}


def test_within_gives_the_bound_more_of_the_time():
    def share_of_a_star(within):
        search = search_with(None, PUZZLE, "auto", hint=anyplan.solve(PUZZLE, stop_at_first=True).plan)
        search.within = within
        search.set_deadline(-1)  # so that no proof counts as near
        for _ in auto.FOR_BEAMS:  # a member joins before each turn
            search.run(0)
        return weights(search)[auto.A_STAR] / sum(weights(search).values())

    assert share_of_a_star(0) < 0.1 < 0.3 < share_of_a_star(1.01)


def test_within_stops_it_once_the_bound_is_near_enough():
    result = anyplan.solve(Tiles.random(2), within=1.15)
    assert result.reason in ("within", "finished")
    assert result.cost <= 1.15 * result.lower_bound


def test_a_partial_plan_leads_to_the_nearest_state_by_the_cheaper_of_equal_ways():
    edges = [("s", "dear", 9), ("s", "cheap", 2), ("s", "far", 1), ("dear", "x", 1), ("cheap", "x", 9), ("x", "g", 9)]
    problem = {"domain": "graph", "edges": edges, "start": "s", "goal": "g", "directed": True}
    problem["estimates"] = [("s", 8), ("dear", 5), ("cheap", 5), ("far", 7)]
    for algorithm in ("auto", "astar", "rectangle"):
        assert anyplan.solve(problem, algorithm, max_expansions=1).plan == ["cheap"]


def test_das_needs_a_deadline():
    with pytest.raises(anyplan.InputError, match="needs a deadline"):
        anyplan.solve(EASY, "das")


@pytest.mark.parametrize("algorithm", ["auto", "das"])
@pytest.mark.parametrize("seconds", [1e-9, 0.001, 0.02])
def test_a_deadline_that_proves_false_costs_no_truth(algorithm, seconds):
    problem = Tiles.random(3, 4, 3, "heavy")
    search = search_with(None, problem, algorithm)
    while not search.stopped:
        search.set_deadline(seconds)  # it keeps moving, so the search keeps hurrying
        search.run(0.001)
    assert (search.status, search.incumbent.cost) == ("optimal", anyplan.solve(problem, "astar").cost)


def test_it_answers_on_a_board_too_large_for_any_table():
    oracle.check(HARD, anyplan.solve(HARD, max_expansions=20_000))


def rows_that_start(members, traits, used, seconds_left):
    """Asks the rows themselves, about a moment with no plan, so that no real time passes."""
    instance = SimpleNamespace(traits=traits)
    portfolio = SimpleNamespace(instance=instance, used=used, seconds_left=seconds_left, incumbent=None, within=0)
    portfolio.expanded, portfolio.is_over = 10**6, lambda member: False
    portfolio.is_near_a_proof = lambda slot, grows_exponentially: False
    slot = SimpleNamespace(progress=lambda: 1)
    started = [member for member in members if member.starts_when(portfolio, slot)]
    return {
        member.name: member.weight(portfolio, slot) if callable(member.weight) else member.weight for member in started
    }


@pytest.mark.parametrize("seconds_left", [0, 1e6])
def test_without_any_estimate_astar_is_the_only_best_first_search(seconds_left):
    problem = {"domain": "graph", "edges": [(0, 1, 1)], "start": 0, "goal": 1}
    members = auto.members_of(search_with(None, problem).instance)
    assert rows_that_start(members, Traits.SMALL_MAP, 1, seconds_left).keys() == {"A*", "breadth-first search"}


def test_on_a_small_map_astar_has_most_of_the_time_unless_the_deadline_is_near():
    at_first, relaxed, hurried = (
        rows_that_start(auto.FOR_MAPS, Traits.SMALL_MAP, used, seconds_left)
        for used, seconds_left in [(0.001, 10), (0.1, 10), (0.1, 0.1)]
    )
    assert at_first.keys() == {"A*"}
    assert relaxed["A*"] >= 0.75 * sum(relaxed.values())
    assert hurried.keys() - relaxed.keys() == {"beam"}
    assert hurried["A*"] < relaxed["A*"]
