"""The first plan for a goal at a middling distance on a kept map."""

import math
import random

import pytest

import oracle
from anyplan.worlds.budget import Budget
from robot_oracle import Floor, Refused
from searching import AMPLE, answer, build_all, keeping, result_of, search_with

WIDTH, HEIGHT = 75, 43


def scattered(draw, blocked):
    cells = [254 if draw.random() < blocked else draw.choice([0, 0, 90, 252]) for _ in range(WIDTH * HEIGHT)]
    return {"width": WIDTH, "height": HEIGHT, "cells": cells}


def first_plan(budget, maps, problem):
    search = search_with(budget, problem | {"map": "kept"}, "auto", maps)
    search.run(math.inf)
    return search


@pytest.mark.parametrize("blocked", [0, 0.1, 0.25, 0.38])
@pytest.mark.parametrize("robot", [{}, {"moves": 4}, {"clearance": 2, "path": True}], ids=str)
def test_it_is_legal_however_the_walls_lie_and_the_proof_follows(robot, blocked):
    draw, walked = random.Random(1), 0
    maps = keeping(budget := Budget(AMPLE), map := scattered(draw, blocked))
    for _ in range(40):
        start, *goals = (
            [draw.randrange(x, x + 20), draw.randrange(HEIGHT)] for x in (0, 55, 55)[: draw.choice([2, 3])]
        )
        problem = {"domain": "grid", "map": map, "start": start, "goals": goals, "cost": "terrain", **robot}
        try:
            floor = Floor(problem)
        except Refused:
            continue
        search, optimum = first_plan(budget, maps, problem), oracle.least_cost(floor)
        floor.check(first := result_of(search), optimum)
        cells = [tuple(cell) for cell in [start, *(first.plan or ())]]
        assert len(set(cells)) == len(cells)  # it never doubles back
        walked += search.finder is not None and search.finder.name == "rough route"
        floor.check(result := answer(search), optimum)
        assert result.status == ("unsolvable" if optimum == math.inf else "optimal")
        build_all(budget)
    assert walked > 0


def test_it_looks_easy_with_no_tables_and_then_waits_with_little_memory():
    maps = keeping(budget := Budget(AMPLE), scattered(random.Random(2), 0))
    search = first_plan(budget, maps, {"domain": "grid", "start": [1, 40], "goal": [72, 3], "cost": "terrain"})
    assert search.instance.looks_easy
    assert search.status == "feasible"
    assert search.expanded < 100
    assert search.bytes_held < 20_000  # the two sectors that it has seen, and its plan


def test_a_maze_is_left_to_the_hierarchical_search():
    rows = ["." * 400 if y % 8 else ("#" * 399 + ".")[:: 1 if y % 16 else -1] for y in range(1, 200)]
    maps = keeping(budget := Budget(AMPLE), {"rows": rows})
    search = first_plan(budget, maps, {"domain": "grid", "start": [200, 0], "goal": [200, 198], "moves": 4})
    assert search.finder.name == "hierarchical search"
