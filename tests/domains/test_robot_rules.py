"""Every mix of the fields of `grid`, on maps that are sent with the problem and on kept maps that are patched."""

import math
import random
import runpy
from collections import Counter

import pytest

import anyplan
import oracle
from anyplan.worlds.budget import Budget
from anyplan_protocol import InputError
from harness import plain
from robot_oracle import Floor, Refused
from robot_samples import Site
from searching import AMPLE, answer, build_all, keeping, patch, result_of, search_with, to_the_end

EXACT = ["auto", "auto", "auto", "astar", "rectangle", "arastar"]


def solvable_or_not(seeds):
    """The problems that the rules accept. The planner must refuse the others."""
    for seed in seeds:
        site = Site(random.Random(seed))
        problem = site.problem(site.ends())
        try:
            floor = Floor(problem)
        except Refused as refusal:
            with pytest.raises(InputError, match=f"^{refusal}"):
                anyplan.start(problem)
        else:
            yield site.draw, floor, oracle.least_cost(floor)


def check_final(floor, result, optimum):
    floor.check(result, optimum)
    assert result.status == ("unsolvable" if optimum == math.inf else "optimal")


def test_each_result_is_optimal_and_has_a_legal_path():
    seen = Counter()
    for draw, floor, optimum in solvable_or_not(range(350)):
        for heuristic in ("best", "paper"):
            result = anyplan.solve(floor.problem, draw.choice(EXACT), heuristic=heuristic, deadline_ms=10**7)
            check_final(floor, result, optimum)
        seen.update([result.status, floor.model])
        seen["escapes"] += floor.start not in floor.free and bool(result.plan)
        seen["ends short"] += bool(result.short_by)
        seen["cuts corners"] += bool(result.path) and len(result.path) < len(result.plan) / 3
    assert len(seen) == 8 and min(seen.values()) >= 10, seen


def test_all_claims_are_true_at_each_expansion_limit():
    seen = Counter()
    for draw, floor, optimum in solvable_or_not(range(1000, 1200)):
        algorithm, heuristic = draw.choice([*EXACT, "beam", "wastar", "gbfs"]), draw.choice(["best", "best", "paper"])
        search, bound = search_with(None, floor.problem, algorithm, heuristic=heuristic), 0
        for limit in (0, 1, 2, 3, 5, 8, 13, 30, 70, 200):
            search.max_expansions = limit
            floor.check(result := result_of(to_the_end(search)), optimum)
            assert result.expanded <= limit and search.lower_bound >= bound
            bound = search.lower_bound
            seen[result.status] += bool(result.plan)
            if result.reason != "expansions":
                break
    assert seen["partial"] > 100 and seen["optimal"] > 50, seen


@pytest.mark.parametrize("first_seed", [0, 30])
def test_a_patched_map_is_the_same_map_sent_afresh_and_each_search_keeps_its_version(first_seed):
    checked = 0
    for seed in range(first_seed, first_seed + 30):
        site, budget = Site(draw := random.Random(seed)), Budget(AMPLE)
        maps, ends = keeping(budget, site.map()), site.ends()
        for _ in range(6):
            ends = draw.choice([ends, ends | {"start": site.point()}, site.ends()])
            problem, how = site.problem(ends), (draw.choice(EXACT), maps, draw.choice(["best", "best", "paper"]))
            try:
                floor = Floor(problem)
            except Refused:
                with pytest.raises(InputError):
                    search_with(budget, problem | {"map": "kept"}, *how)
                patch(maps, **site.patch())
                continue
            search, optimum = search_with(budget, problem | {"map": "kept"}, *how), oracle.least_cost(floor)
            patch(maps, **site.patch())
            check_final(floor, answer(search), optimum)
            check_final(floor, answer(search_with(None, problem)), optimum)
            build_all(budget)
            checked += 1
    assert checked > 80


@pytest.mark.parametrize("fields", [{"radius": 257}, {"radius": 290.5, "escape": True, "start": [280, 1]}])
def test_a_radius_may_be_hundreds_of_cells(fields):
    map, budget = {"width": 700, "height": 3, "cells": [254] + [0] * 2099}, Budget(AMPLE)
    problem = {"domain": "grid", "map": map, "start": [300, 2], "goal": [699, 0], "tolerance": 500, **fields}
    maps = keeping(budget, map)
    for value in (0, 254, 0):
        patch(maps, cells=[[699, 1, value]])
        map["cells"][1399] = value
        floor = Floor(problem)
        for sent in (problem, problem | {"map": "kept"}):
            check_final(floor, answer(search_with(budget, sent, "auto", maps)), oracle.least_cost(floor))
        assert (floor.short_by is not None) == (value == 254)


def test_an_outside_checker_agrees_with_the_oracle_and_accepts_the_paths(shared_folder):
    source = shared_folder / "tools" / "robot_rules.py"
    if not source.exists():
        pytest.skip(f"there is no outside checker at {source}")
    checker, compared = runpy.run_path(str(source))["RobotGrid"], 0
    for _, floor, optimum in solvable_or_not(range(2000, 2150)):
        if "snap" not in floor.problem and floor.model != "life" and optimum < math.inf:
            theirs = checker(floor.problem)
            for cell in floor.goals:
                assert theirs.is_goal(cell)
            result, here = anyplan.solve(floor.problem | {"path": True}, "astar"), floor.start
            for there in map(tuple, result.plan):
                costs = {child: cost for _, cost, child in theirs.moves(here)}
                assert costs == pytest.approx({child: cost for cost, child in floor.steps(here).values()})
                here = there
            assert not theirs.path_fault(plain(result))
            compared += 1
    assert compared > 20


@pytest.mark.parametrize("wall_row", [0, 1])
def test_a_path_between_points_on_an_edge_does_not_run_along_a_wall(wall_row):
    cells = [254 * (y == wall_row and 2 <= x <= 5) for y in range(3) for x in range(8)]
    map = {"width": 8, "height": 3, "cells": cells, "resolution": 1}
    problem = {"domain": "grid", "map": map, "units": "metres", "start": [0.5, 1], "goal": [7.5, 1]}
    floor = Floor(problem)
    check_final(floor, anyplan.solve(problem), oracle.least_cost(floor))
