"""A large graph with no estimates and no landmarks, on which A* has no plan until its proof."""

import random

import pytest

import oracle
from searching import result_of, search_with, to_the_end

SIDE, DICE = 200, random.Random(1)
EDGES = [(node, node + step, DICE.randint(1, 9)) for node in range(SIDE * SIDE) for step in (1, SIDE)]
HUB = [("hub", node, 500) for node in range(3000)]


@pytest.mark.parametrize(("edges", "start"), [(EDGES, 0), (EDGES + HUB, "hub")], ids=["lattice", "hub"])
def test_a_plan_comes_before_the_proof(edges, start):
    problem = {"domain": "graph", "edges": edges, "start": start, "goal": SIDE * SIDE - 1, "directed": True}
    search = search_with(None, problem, "auto")
    search.stop_at_first = True
    first = result_of(to_the_end(search))
    search.stop_at_first = False
    last = result_of(to_the_end(search))
    assert (first.status, last.status) == ("feasible", "optimal")
    assert oracle.replay(problem, first.plan) == (first.cost, True)
    assert first.lower_bound <= last.cost == oracle.least_cost(problem) < first.cost


def test_a_goal_that_is_cut_off_is_unsolvable():
    problem = {"domain": "graph", "edges": EDGES, "start": 1, "goal": 0, "directed": True}
    assert to_the_end(search_with(None, problem, "auto")).status == "unsolvable"
