"""The portfolio, its members, and `das`."""

import pytest

import anyplan
import oracle
from anyplan.algorithms.auto import auto
from anyplan.algorithms.auto.neighbourhood import Neighbourhood
from anyplan.kernel.machine import MEGABYTE
from anyplan_protocol.problems import Grid, Pancake, Tiles, Traffic, Vacuum
from harness import EASY, HARD, plain
from searching import search_with, to_the_end

PUZZLE = plain(Tiles.random(1, 5, 5))
ROLES = [auto.BEAM, auto.PROVER, auto.REPAIRER]


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("problem", [Traffic.random(2, 15, 15, 90), Grid.random(1, 40, 40, cost="life")], ids=range(2))
def test_each_complete_member_reaches_the_proof_alone(role, problem):
    search = search_with(None, problem, "auto")
    search.leave_out(*{*ROLES, auto.SPEEDY, auto.SHORTENER} - {role})
    assert (to_the_end(search).status, search.name) == ("optimal", role)
    assert search.incumbent.cost == oracle.least_cost(plain(problem))


@pytest.mark.parametrize("problem", [Tiles.random(1, cost="heavy"), Grid.random(1, 90, 90, 0.3)], ids=range(2))
def test_the_neighbourhood_search_shortens_a_plan_and_claims_no_proof(problem):
    greedy = to_the_end(search_with(None, problem, "gbfs"))
    near = Neighbourhood(greedy.domain, greedy.incumbent, 20 * greedy.incumbent.length)
    first_bound = near.lower_bound
    near.adopt(greedy.incumbent)
    assert to_the_end(near).incumbent.cost < greedy.incumbent.cost
    assert (near.status, near.lower_bound) == ("feasible", first_bound)
    assert oracle.replay(plain(problem), near.domain.actions(near.incumbent)) == (near.incumbent.cost, True)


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


def test_while_the_best_domain_is_prepared_a_stand_in_searches():
    problem = plain(Vacuum.random(1, 400, 400, 60, blocked=0.1))
    search = anyplan.start(problem, max_expansions=30)
    list(search)
    result = search.result()
    assert (result.status, result.expanded) == ("partial", 30)
    assert 0 < len(result.plan) <= 30  # cells, which no leg is
    oracle.check(problem, result)


def test_within_gives_the_bound_more_of_the_time():
    def provers_share(within):
        search = search_with(None, PUZZLE, "auto")
        search.within, search.max_expansions = within, 60_000
        weights = {member.role: search.weight(member) for member in to_the_end(search).members}
        return weights[auto.PROVER] / sum(weights.values())

    assert provers_share(0) < 0.1 < 0.3 < provers_share(1.01)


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


def lattice(**fields):
    edges = [(node, node + step, 1 + node * step % 7) for node in range(40_000) for step in (1, 200)]
    return {"domain": "graph", "edges": edges, "start": 0, "goal": 40_000, **fields}


def weights_after(problem, expansions, seconds_left):
    search = search_with(None, problem, "auto", heuristic="paper")
    search.max_expansions = expansions
    while not search.stopped:
        search.set_deadline(seconds_left)
        search.run(0)
    return {member.role: search.weight(member) for member in search.members}


@pytest.mark.parametrize("seconds_left", [1e-9, 1e6])
def test_without_any_estimate_astar_works_alone(seconds_left):
    assert weights_after(lattice(), 20_000, seconds_left).keys() == {auto.PROVER}


def test_on_a_small_map_astar_has_most_of_the_time_unless_the_deadline_is_near():
    problem = lattice(estimates=[(0, 1)])
    relaxed, hurried = (weights_after(problem, 20_000, seconds) for seconds in (1e6, 1e-9))
    assert relaxed[auto.PROVER] >= 0.75 * sum(relaxed.values())
    assert relaxed.keys() <= auto.RELAXED_WEIGHTS.keys()
    assert auto.BEAM in hurried
    assert hurried[auto.PROVER] < auto.RELAXED_WEIGHTS[auto.PROVER]
