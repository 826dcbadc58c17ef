"""`anyplan.LocalPlanner` behaves as a connection to a server does."""

import math
import threading

import msgspec
import numpy as np
import pytest

import anyplan
from anyplan_protocol import ConnectionLost, InputError, connect_blocking
from harness import EASY, HARD

ROWS = {"rows": [".....", ".....", "....."]}
ACROSS = {"domain": "grid", "map": "local floor", "start": [0, 1], "goal": [4, 1]}
REPEATABLE = {"algorithm": "astar", "heuristic": "paper"}


@pytest.fixture
def planner():
    with anyplan.LocalPlanner(workers=1) as planner:
        yield planner


def program(planner):
    results = [planner.solve(EASY, **REPEATABLE)]
    planner.put_map("local floor", np.zeros((3, 5), bool))
    for wall in [(2, 1, 254), (2, 0, 254), (2, 2, 254)]:
        planner.patch_map("local floor", [wall])
        results.append(planner.solve(ACROSS, **REPEATABLE))
    planner.drop_map("local floor")
    with planner.submit(HARD, max_expansions=20, keep=True, **REPEATABLE) as search:
        results.append(search.wait())
        search.resume(max_expansions=30)
        results.append(search.wait())
    with pytest.raises(InputError) as refusal:
        planner.solve(EASY, algorithm="a-star")
    return [msgspec.structs.replace(result, elapsed_ms=0) for result in results], refusal.value.args


@pytest.mark.parametrize("workers", [0, 2])
def test_a_program_gets_the_same_answers_as_from_a_server(address, workers):
    with anyplan.LocalPlanner(workers=workers) as here, connect_blocking(address) as there:
        results, refusal = program(here)
        assert (results, refusal) == program(there)
    assert [result.status for result in results] == ["optimal"] * 3 + ["unsolvable", "partial", "partial"]
    assert results[-1].expanded == 50


def test_a_map_is_kept_patched_and_dropped(planner):
    planner.put_map("local floor", ROWS)
    assert (planner.solve(ACROSS).cost, planner.stats().maps) == (4, 1)
    with pytest.raises(InputError):
        planner.patch_map("local floor", [(2, 1, 254), (9, 9, 254)])
    assert planner.solve(ACROSS).cost == 4
    planner.patch_map("local floor", [(2, 1, 254)])
    assert planner.solve(ACROSS).cost == pytest.approx(2 + 2 * math.sqrt(2))
    planner.drop_map("local floor")
    assert planner.stats().maps == 0
    with pytest.raises(InputError, match="local floor"):
        planner.solve(ACROSS)


def test_two_planners_share_no_maps(planner):
    planner.put_map("local floor", ROWS)
    with anyplan.LocalPlanner(workers=0) as other, pytest.raises(InputError, match="local floor"):
        other.solve(ACROSS)


def test_closing_ends_its_searches_and_its_threads():
    before = set(threading.enumerate())
    planner = anyplan.LocalPlanner(workers=2)
    search = planner.submit(HARD)
    planner.solve(EASY)  # so the workers have begun
    assert planner.stats().running == 1
    assert set(threading.enumerate()) - before
    planner.close()
    assert set(threading.enumerate()) - before == set()
    planner.close()
    for call in (search.wait, planner.stats):
        with pytest.raises(ConnectionLost, match="closed"):
            call()


def test_memory_mb_is_its_budget():
    with anyplan.LocalPlanner(workers=0, memory_mb=32) as planner:
        assert planner.stats().memory_budget_bytes == 32 << 20


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("workers", -1),
        ("workers", 1.5),
        ("workers", "2"),
        ("memory_mb", 0),
        ("memory_mb", math.nan),
        ("memory_mb", "1"),
    ],
)
def test_a_bad_argument_is_named_and_starts_nothing(name, value):
    before = set(threading.enumerate())
    with pytest.raises(InputError, match=name):
        anyplan.LocalPlanner(**{name: value})
    assert set(threading.enumerate()) <= before


def test_a_patch_of_occupancies_to_a_costmap_gets_a_warning():
    with anyplan.LocalPlanner(workers=1) as planner:
        planner.put_map("floor", {"rows": ["..#"]})
        with pytest.warns(anyplan.PlannerWarning, match="the patch looks like an occupancy grid's"):
            planner.patch_map("floor", [(0, 0, 100)])


@pytest.mark.parametrize("row", ["...#", "...."])
@pytest.mark.parametrize(
    ("fields", "is_doubtful"),
    [
        ({"cells": [100, 0], "values": "costmap"}, False),
        ({"cells": [100, 254]}, False),
        ({"cells": [100, 0]}, True),
        ({"cells": [100, 255]}, True),
    ],
)
def test_a_window_that_holds_100_gets_a_warning_only_if_it_may_mean_a_wall(recwarn, row, fields, is_doubtful):
    with anyplan.LocalPlanner(workers=1) as planner:
        planner.put_map("floor", {"rows": [row]})
        planner.patch_map("floor", window={"x": 1, "y": 0, "width": 2, "height": 1, **fields})
        planner.solve({"domain": "grid", "map": "floor", "start": [0, 0], "goal": [1, 0], "cost": "terrain"})
    assert any("occupancy" in str(each.message) for each in recwarn) == is_doubtful
