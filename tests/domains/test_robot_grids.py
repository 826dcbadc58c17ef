"""`terrain`, `radius`, `snap`, `goals` and `patch_map`, and the traps that planners for robots are known for."""

import math
import random

import pytest

import anyplan
import oracle
import samples
from anyplan.kernel.bytemap import OVERLAY_BYTES
from anyplan.worlds.budget import Budget
from anyplan_protocol import InputError
from anyplan_protocol.messages import PatchMap
from anyplan_protocol.problems import Map
from searching import keeping

ROOMS = ["....#....", "....#....", "....#....", ".........", "....#....", "....#....", "....#...."]


def grid(rows, start, goal=None, **fields):
    map = rows if isinstance(rows, str) else {"rows": rows}
    return {"domain": "grid", "map": map, "start": start, "goal": goal, **fields}


def boxed(side, box):
    """An empty map, but for a closed box in its last corner."""
    rows = ["." * side] * (side - box - 1) + ["." * (side - box - 1) + "#" * (box + 1)]
    return rows + ["." * (side - box - 1) + "#" + "." * box] * box


@pytest.mark.parametrize("heuristic", ["best", "paper"])
def test_exactly_what_the_rules_forbid_is_refused_and_the_rest_is_optimal(heuristic):
    refused = 0
    for seed in range(600):
        problem = {"domain": "grid", **samples.any_robot_grid(random.Random(seed))}
        try:
            optimum = oracle.least_cost(problem)
        except ValueError:
            refused += 1
            with pytest.raises(InputError, match="blocked cell"):
                anyplan.solve(problem, heuristic=heuristic)
        else:
            result = anyplan.solve(problem, heuristic=heuristic)
            oracle.check(problem, result, optimum)
            assert result.status == ("unsolvable" if optimum == math.inf else "optimal")
    assert 100 < refused < 450


def test_start_equal_to_goal_is_an_empty_optimal_plan():
    result = anyplan.solve(grid(ROOMS, [1, 1], goals=[[8, 0], [1, 1]]), deadline_ms=0)
    assert (result.status, result.plan, result.cost) == ("optimal", [], 0)


@pytest.mark.parametrize("heuristic", ["best", "paper"])
def test_nothing_squeezes_between_two_corners(heuristic):
    assert anyplan.solve(grid([".#", "#."], [0, 0], [1, 1]), heuristic=heuristic).status == "unsolvable"


def test_a_robot_wider_than_the_only_door_cannot_pass():
    assert anyplan.solve(grid(ROOMS, [0, 3], [8, 3], radius=0.99)).cost == 8
    assert anyplan.solve(grid(ROOMS, [0, 3], [8, 3], radius=1)).status == "unsolvable"


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"goal": [2, 8]}, r"goal \[2, 8\] is off the map.*cells are \[x, y\]"),
        ({"goals": [[0, 0], [2, 8]]}, r"goals\[1\] \[2, 8\] is off the map"),
        ({"goal": [4, 0]}, r"goal \[4, 0\] is a blocked cell; give snap"),
        ({"goal": [4, 0], "snap": 0.5}, "no free cell is within snap 0.5"),
        ({"goal": [3, 0], "radius": 1}, "within radius 1 of a blocked cell; give snap"),
        ({"goal": [8, 0], "radius": 1e15}, r"start \[0, 0\] is within radius"),
        ({"goal": [8, 0], "radius": -1}, "radius"),
        ({"goal": [8, 0], "snap": math.nan}, "snap"),
        ({"goal": [8, 0], "terrain_weight": -1}, "terrain_weight"),
        ({"goal": [8, 0], "goals": [[1, 1]]}, "not both"),
        ({"goals": []}, "at least one cell"),
        ({}, "needs the field 'goal'"),
    ],
)
def test_a_refusal_says_what_to_do(fields, words):
    with pytest.raises(InputError, match=words):
        anyplan.solve(grid(ROOMS, [0, 0], **fields))


def test_a_goal_in_a_small_pocket_needs_no_search():
    result = anyplan.solve(grid(boxed(300, 20), [0, 0], goals=[[299, 299], [290, 290]], moves=4))
    assert (result.status, result.expanded) == ("unsolvable", 0)


def test_a_short_query_holds_nothing_in_proportion_to_the_map():
    held = []
    for side in (100, 1600):
        with anyplan.start(grid(["." * side] * side, [50, 50], [53, 50], cost="terrain")) as search:
            assert next(iter(search)).cost == 3
            held.append(search._search.bytes_held - side * side)
    assert held[1] < 2 * held[0]


async def test_a_deadline_that_passes_is_not_no_path(bench, mock_clock):
    bench = bench()
    agent = bench.connect()
    await agent.submit(grid(boxed(300, 100), [0, 0], [299, 0], radius=2), deadline_ms=5)
    await bench.pass_ms(5)
    assert {"status": "partial", "reason": "deadline"}.items() <= agent.answer().items()


@pytest.mark.parametrize("fields", [{}, {"moves": 4}, {"radius": 1}])
async def test_no_table_of_the_old_map_outlives_a_patch(bench, fields):
    bench = bench(share_for_tables=0.25)
    agent, rows = bench.connect(), boxed(60, 40)

    async def ask():
        await agent.submit(grid("floor", [0, 59], [59, 59], **fields))
        await bench.until_idle()
        return agent.answers()[-1]

    await agent.send("put_map", id=0, name="floor", map={"rows": rows})
    for _ in range(2):  # the second orders a table for its goal, if the first has not, and idle time builds it
        await ask()
    assert {"status": "unsolvable", "expanded": 0}.items() <= (await ask()).items()
    for value, mark in ((0, "."), (254, "#"), (7, ".")):
        await agent.send("patch_map", id=0, name="floor", cells=[[19, y, value] for y in (30, 31, 32)])
        rows[30:33] = [row[:19] + mark + row[20:] for row in rows[30:33]]
        problem = grid(rows, [0, 59], [59, 59], **fields)
        result, optimum = await ask(), oracle.least_cost(problem)
        oracle.check(problem, result, optimum)
        assert result["status"] == ("unsolvable" if value == 254 else "optimal")


async def test_a_running_search_keeps_the_map_that_it_began_on(bench):
    bench = bench()
    agent = bench.connect()
    await agent.send("put_map", id=0, name="rooms", map={"rows": ROOMS})
    await agent.submit(grid("rooms", [0, 3], [8, 3]), id=1)
    await agent.send("patch_map", id=0, name="rooms", cells=[[4, 3, 255]])
    await agent.submit(grid("rooms", [0, 3], [8, 3]), id=2)
    await bench.until_idle()
    assert {each["id"]: each.get("status") for each in agent.answers()} == {0: None, 1: "optimal", 2: "unsolvable"}


@pytest.mark.parametrize(
    ("name", "bad", "code", "words"),
    [
        ("room", [0, 1, 0], "bad_problem", "'rooms'"),
        ("rooms", [2, 8, 0], "bad_problem", "cells[1] [2, 8] is off the map"),
        ("rooms", [-1, 0, 0], "bad_problem", "off the map"),
        ("rooms", [0, 1, 256], "bad_message", "cells[1]"),
        ("rooms", [0, 1], "bad_message", "cells[1]"),
    ],
)
async def test_a_bad_patch_changes_nothing(bench, name, bad, code, words):
    bench = bench()
    agent = bench.connect()
    await agent.send("put_map", id=0, name="rooms", map={"rows": ROOMS})
    await agent.send("patch_map", id=5, name=name, cells=[[4, 3, 255], bad])
    error = agent.take()[-1]
    assert (error["id"], error["code"], words in error["message"]) == (5, code, True)
    assert bench.server.shared.shelves["map"].find("rooms").cells.value(4, 3) == 0
    assert bench.server.shared.stats(0).memory_bytes == 63


def test_patches_that_overlap_in_time_are_all_kept_and_an_abandoned_one_blocks_none():
    budget = Budget(1 << 30)
    maps = keeping(budget, Map(width=1000, height=1000, cells=bytes(10**6)), "floor")
    patches = [maps.patch("floor", PatchMap(0, "floor", [(x, 0, 9)])) for x in range(4)]
    next(patches[0])
    del patches[0]
    while patches:
        patches = [patch for patch in patches if next(patch, "done") is None]
    assert [maps.find("floor").cells.value(x, 0) for x in range(5)] == [0, 9, 9, 9, 0]
    assert budget.held == 10**6 + OVERLAY_BYTES
