"""Each domain's heuristic, generator, sizes and checks."""

import itertools
import math
import random
import sys

import numpy as np
import pytest

import anyplan
import oracle
from anyplan_protocol.formats import read_movingai_map, read_scenarios
from anyplan_protocol.problems import Blocks, Graph, Grid, Map, Pancake, Tiles, Traffic, Vacuum
from harness import EASY, plain

OPEN = {"domain": "grid", "map": {"rows": ["...", ".#."]}, "start": [0, 0], "goal": [2, 1]}
FIELD = {"domain": "traffic", "width": 3, "height": 3, "start": [0, 0], "goal": [2, 2], "obstacles": []}


def paper_h(problem):
    return anyplan.start(problem, "astar", heuristic="paper").lower_bound


@pytest.mark.parametrize(
    ("cost", "h"),
    [("unit", 2), ("heavy", 4), ("sqrt", 1 + 3**0.5), ("inverse", 4 / 3), ("reverse", 4), ("reverse-inverse", 4 / 3)],
)
def test_tiles_h_is_the_weighted_manhattan_distance(cost, h):
    assert paper_h(Tiles(2, 2, [1, 3, 2, 0], cost=cost)) == pytest.approx(h, rel=1e-12)


@pytest.mark.parametrize(("width", "height"), [(2, 2), (4, 1), (1, 4), (3, 2)])
def test_an_unsolvable_board_is_known_without_a_search(width, height):
    draw, boards = random.Random(0), list(itertools.permutations(range(width * height)))
    for _ in range(40):
        problem = plain(Tiles(width, height, list(draw.choice(boards)), list(draw.choice(boards))))
        assert (anyplan.start(problem).result().status == "unsolvable") == (oracle.least_cost(problem) == math.inf)


@pytest.mark.parametrize("side", [5, 10, 17, 32])
def test_large_boards(side):
    board = list(range(side * side))
    for cell in [1, side + 1, side + 2, 2 * side + 2, 2 * side + 1, *range(3 * side + 1, side * side, side)]:
        board[board.index(0)], board[cell] = board[cell], 0
    problem = plain(Tiles(side, side, board, cost="heavy"))
    result = anyplan.solve(problem, "astar")
    oracle.check(problem, result)
    assert (result.status, len(result.plan)) == ("optimal", side + 2)


def test_korfs_easiest_puzzles_come_out_at_their_published_lengths(public_data):
    lines = [line.split() for line in public_data("korf100.txt").read_text().splitlines()]
    for number, *tiles, length in (map(int, line) for line in lines if line and line[0].isdigit()):
        if number in (12, 55, 79):
            assert anyplan.solve(Tiles(4, 4, tiles), "rectangle").cost == length


@pytest.mark.parametrize("variant", [{"moves": 4}, {"moves": 8}, {"cost": "life"}], ids=str)
def test_grid_h_is_exact_on_an_empty_map(variant):
    cells = list(itertools.product(range(0, 14, 3), range(7)))
    for start, goal in random.Random(0).sample(list(itertools.product(cells, cells)), 60):
        problem = {"domain": "grid", "map": {"rows": ["." * 14] * 7}, "start": start, "goal": goal, **variant}
        assert paper_h(problem) == pytest.approx(oracle.least_cost(problem), rel=1e-9)


def test_equal_paths_tie_exactly_so_rounding_costs_no_expansions():
    problem = Grid(Map(width=5000, height=5000, cells=bytes(5000 * 5000)), (0, 0), (4999, 3001))
    result = anyplan.solve(problem, "astar", heuristic="paper")
    assert (result.status, result.expanded) == ("optimal", 4999)
    assert result.cost == pytest.approx(1998 + 3001 * math.sqrt(2), rel=1e-12)


def test_a_plan_longer_than_one_piece_of_tracing():
    rows = [["." * 300, "#" * 299 + ".", "." * 300, "." + "#" * 299][y % 4] for y in range(481)]
    problem = {"domain": "grid", "map": {"rows": rows}, "start": [0, 0], "goal": [299, 480]}
    result = anyplan.solve(problem)
    assert len(result.plan) == result.cost == 241 * 299 + 480
    assert result.plan[-1] == [299, 480]


def test_nothing_squeezes_between_corners():
    assert anyplan.solve({**OPEN, "map": {"rows": [".#", "#."]}, "goal": [1, 1]}).status == "unsolvable"


def test_every_form_of_a_map_gives_the_same_plan():
    cells = [0, 252, 0, 0, 253, 1]
    forms = [{"rows": ["G _", "S@."]}]
    forms += [{"width": 3, "height": 2, "cells": form} for form in (cells, bytes(cells), np.array(cells))]
    assert [anyplan.solve({**OPEN, "map": form}).plan for form in forms] == [[[1, 0], [2, 0], [2, 1]]] * 4


@pytest.mark.parametrize("name", ["arena", "orz100d"])
def test_moving_ai_scenarios_come_out_at_their_published_lengths(public_data, name):
    scenarios = read_scenarios(public_data(f"movingai/{name}.map.scen"))
    map = read_movingai_map(scenarios[0].map_path)
    for scenario in scenarios[:: len(scenarios) // 20]:
        result = anyplan.solve(Grid(map, scenario.start, scenario.goal))
        assert (result.status, result.cost) == ("optimal", pytest.approx(scenario.length, rel=1e-5))


def test_traffic_never_swaps_with_an_obstacle():
    walls = [[x, 1, 0, 0] for x in range(4)]
    corridor = {**FIELD, "width": 4, "height": 2, "goal": [3, 0], "obstacles": [*walls, [3, 0, -1, 0]]}
    assert anyplan.solve(corridor).status == "unsolvable"


@pytest.mark.parametrize(
    ("problem", "h"),
    [
        (Pancake([2, 1, 5, 3, 4]), 3),
        (Pancake([2, 1, 5, 3, 4], "heavy"), 1 + 3 + 4),
        (Blocks([0, 1, 2, 0], [4, 1, 2, 0]), 3),
        (Blocks([0, 1, 2, 0], [4, 1, 2, 0], deep=True), 6),
        (Blocks([0, 1, -1, 0], [0, 1, 2, 3], deep=True), 1 + 2),
        (Vacuum(Map(rows=["......"] * 4), (1, 0), [(0, 0), (5, 0), (5, 3), (5, 3)]), 3 + 1 + 5 + 3),
    ],
)
def test_the_papers_heuristics(problem, h):
    assert paper_h(problem) == h


def test_a_heavy_vacuum_pays_one_more_for_each_dirt_cleaned():
    result = anyplan.solve(Vacuum(Map(rows=["...."]), (0, 0), [(1, 0), (3, 0)], "heavy"))
    assert (result.plan, result.cost) == ([[1, 0], "suck", [2, 0], [3, 0], "suck"], 1 + 1 + 2 + 2 + 1)


def test_unreachable_dirt_is_unsolvable_without_a_search():
    dirt = [(x, 0) for x in range(60)] + [(199, 199)]
    result = anyplan.solve(Vacuum(Map(rows=["." * 198 + "#."] * 200), (5, 5), dirt), heuristic="paper")
    assert (result.status, result.expanded) == ("unsolvable", 0)


@pytest.mark.parametrize(
    "problem",
    [Pancake.random(1, 254, "heavy"), Blocks.random(1, 100, deep=True), Vacuum.random(1, 60, 60, 130, 0.2, "heavy")],
    ids=lambda problem: type(problem).__name__,
)
def test_states_of_many_words(problem):
    result = anyplan.solve(problem, "bead", heuristic="paper", width=4, max_expansions=20_000)
    assert len(result.plan) > 20
    oracle.check(plain(problem), result)


def test_a_hub_is_expanded_in_pages_and_the_plan_does_not_show_it():
    edges = [("hub", spoke, 5) for spoke in range(5000)] + [
        (spoke, "goal", 9 - (spoke == 2600)) for spoke in range(5000)
    ]
    for algorithm in ("astar", "rectangle"):
        result = anyplan.solve(Graph([*edges, ("hub", 2600, 4)], "hub", "goal"), algorithm)
        assert (result.plan, result.cost, result.status) == ([2600, "goal"], 12, "optimal")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (-1, -2),
        (0, sys.hash_info.modulus),
        (2**63, 2**63 + sys.hash_info.modulus),
        (2**63, hash(2**63)),
        ((-1,), (-2,)),
    ],
)
def test_nodes_whose_hashes_collide_stay_apart(one, other):
    assert hash(one) == hash(other)
    edges = [("start", one, 1), (other, "goal", 1)]
    assert anyplan.solve(Graph(edges, "start", "goal")).status == "unsolvable"
    assert anyplan.solve(Graph([*edges, (one, other, 1)], "start", "goal")).plan == [one, other, "goal"]


GENERATORS = [
    lambda seed: Tiles.random(seed, 3, 3),
    lambda seed: Tiles.random(seed, 5, 1),
    lambda seed: Pancake.random(seed, 9),
    lambda seed: Blocks.random(seed, 6),
    lambda seed: Vacuum.random(seed, 20, 15, 4),
    lambda seed: Graph.random(seed, 8),
    lambda seed: Grid.random(seed, 30, 20),
    lambda seed: Traffic.random(seed, 12, 9, 60),
]


@pytest.mark.parametrize("generate", GENERATORS)
def test_generators_are_seeded_and_their_problems_solvable(generate):
    assert generate(1) == generate(1)
    assert len({str(generate(seed)) for seed in range(10)}) > 2
    assert all(anyplan.solve(generate(seed)).status == "optimal" for seed in range(10))


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ({}, "'domain' is missing"),
        ({"domain": "tile"}, "did you mean 'tiles'"),
        ({**EASY, "widht": 3}, "'widht'; did you mean 'width'"),
        ({**EASY, "width": None}, "'width' is missing"),
        ({**EASY, "width": 2.5}, "width must be an integer, not 2.5"),
        ({**EASY, "width": True}, "width must be an integer"),
        ({**EASY, "width": -3, "height": -3}, "width must be at least 1"),
        ({**EASY, "width": 4}, "tiles must hold each of 0 to 11 once"),
        ({**EASY, "tiles": [0, 1, 2, 3, 4, 5, 6, 7, 7]}, "it has 7 2 times"),
        ({**EASY, "tiles": [0, 1, 2, 3, 4, 5, 6, 7, "8"]}, "tiles[8] must be an integer, not '8'"),
        ({**EASY, "goal": [0, 1, 2, 3, 4, 5, 6, 7, 2**63]}, "goal must hold"),
        ({**EASY, "goal": []}, "goal must hold"),
        ({**EASY, "cost": "haevy"}, "did you mean 'heavy'"),
        (Pancake([]), "stack must have at least one"),
        (Pancake([0, 1]), "stack must hold each of 1 to 2 once, but it has 0"),
        (Blocks([0, 1], [0]), "goal has 1 blocks, but on has 2"),
        (Blocks([2, 1, 0], [0, 0, 0]), "on has a cycle"),
        (Blocks([0, 0], [0, 2]), "goal has a cycle"),
        (Blocks([0, 1, 1], [0, 0, 0]), "both block 2 and block 3 on block 1"),
        (Blocks([0, 3], [0, 0]), "on[1] must be 0 (the table) or a block"),
        (Blocks([0, -1], [0, 0]), "on[1] must be 0 (the table) or a block"),
        (Blocks([-1, -1], [0, 0], deep=True), "in the hand"),
        (Blocks([-1, 1], [0, 0], deep=True), "which is held"),
        (Vacuum(Map(rows=[".#"]), (0, 0), [(0, 0), (1, 0)]), "dirt[1] [1, 0] is a blocked cell"),
        (Vacuum(Map(rows=[".#"]), (0, 0), [(5, 0)]), "dirt[0] [5, 0] is off the map"),
        (Graph([(1, 2, -1)], 1, 2), "edges[0][2] must be at least 0"),
        (Graph([(1, 2, math.nan)], 1, 2), "edges[0][2] must be a finite number"),
        (Graph([(1, 2, -math.inf)], 1, 2), "edges[0][2] must be a finite number"),
        (Graph([(1, 2.5, 1)], 1, 2), "edges[0][1] must be an integer or a string"),
        (Graph([(1, 2**70, 1)], 1, 2), "64-bit integer"),
        (Graph([(1, 2, 1)], 1, 2, estimates=[(2, 0.5)]), "the goal, 2, must have 0"),
        ({**OPEN, "start": [1, 1]}, "start [1, 1] is a blocked cell"),
        ({**OPEN, "goal": [1, 2]}, "cells are [x, y]"),
        ({**OPEN, "goal": [-1, 0]}, "goal [-1, 0] is off the map"),
        ({**OPEN, "goal": [1, 0, 0]}, "goal must be a list of 2"),
        ({**OPEN, "goal": [math.nan, 0]}, "goal[0] must be a finite number"),
        ({**OPEN, "goal": [0.5, 0]}, "goal[0] must be an integer"),
        ({**OPEN, "moves": 6}, "moves must be 4 or 8"),
        ({**OPEN, "moves": 8, "cost": "life"}, "moves must be 4"),
        ({**OPEN, "map": "depot"}, "unknown map 'depot'"),
        ({**OPEN, "map": []}, "map must have either"),
        ({**OPEN, "map": {"rows": []}}, "map.rows must have at least one row"),
        ({**OPEN, "map": {"rows": ["...", ".."]}}, "map.rows[1] has 2 cells"),
        ({**OPEN, "map": {"rows": ["...", ".é."]}}, "map.rows[1] has 'é' at x = 1"),
        ({**OPEN, "map": {"rows": ["...", 5]}}, "map.rows[1] must be a string"),
        ({**OPEN, "map": {"width": 3, "height": 2, "cells": bytes(5)}}, "map.cells has 5 cells"),
        ({**OPEN, "map": {"width": 3, "height": 2, "cells": [0] * 5 + [256]}}, "map.cells[5] must be at most 255"),
        ({**OPEN, "map": {"width": 3, "height": 2, "cells": "......"}}, "map.cells must be bin or a list"),
        ({**FIELD, "width": 1}, "width must be at least 2"),
        ({**FIELD, "time": -1}, "time must be at least 0"),
        ({**FIELD, "obstacles": [[1, 1, 0, 0]] * 300 + [[3, 1, 0, 0]]}, "obstacles[300] at [3, 1] is off the map"),
        ({**FIELD, "obstacles": [[1, 1, 2, 0]]}, "obstacles[0][2] must be at most 1"),
        ({**FIELD, "obstacles": [[1, 1]]}, "obstacles[0] must be a list of 4"),
    ],
)
def test_a_bad_problem_names_its_field(problem, words):
    with pytest.raises(anyplan.InputError) as refusal:
        anyplan.start(problem)
    assert refusal.value.code == "bad_problem"
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("problem", "limit"),
    [
        ({**EASY, "width": 10**9}, "tiles_cells of 1024"),
        (Pancake(list(range(1, 256))), "pancakes of 254"),
        (Blocks([0] * 201, [0] * 201), "blocks of 200"),
        (Vacuum(Map(rows=["."]), (0, 0), [(0, 0)] * 257), "vacuum_dirts of 256"),
        ({**FIELD, "width": 10**9}, "traffic_side of 4096"),
        ({**OPEN, "map": {"width": 10**9, "height": 1, "cells": b""}}, "map_side of 32768"),
        ({**OPEN, "map": {"width": 30_000, "height": 30_000, "cells": b""}}, "map_cells of 267386880"),
    ],
)
def test_a_few_bytes_cannot_ask_for_a_huge_world(problem, limit):
    with pytest.raises(anyplan.InputError, match=limit) as refusal:
        anyplan.start(problem)
    assert refusal.value.code == "too_large"
