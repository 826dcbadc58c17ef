"""`path`, `plan: false`, warnings and errors, as an agent gets them."""

import pytest

import anyplan
import oracle
from robot_oracle import Floor


def strip(*values, **fields):
    """A map of one row. Its last cells have these values."""
    return {"width": 8, "height": 1, "cells": [0] * (8 - len(values)) + list(values), **fields}


def hop(map, **fields):
    return {"domain": "grid", "map": map, "start": [0, 0], "goal": [2, 0], **fields}


def in_metres(**fields):
    map = strip(255, 254, resolution=0.5, origin=[10, 20, 0])
    return hop(map, units="metres", start=[10.1, 20.1], goal=[11.2, 20.3]) | fields


async def replies(bench, problem, **options):
    agent = bench.connect()
    await agent.submit(problem, **options)
    await bench.until_idle()
    return agent.take()


@pytest.mark.parametrize(
    ("doubtful", "words", "good"),
    [
        (hop(strip(100)), "looks like an occupancy grid", hop(strip(100, values="occupancy"))),
        (hop(strip(100, 255)), "looks like an occupancy grid", hop(strip(100, values="costmap"), cost="unit")),
        (hop(strip(lethal=50)), "lethal has no effect", hop(strip(lethal=50, values="occupancy"))),
        (hop(strip(), radius=0.3), "give units 'metres'", hop(strip(), radius=1)),
        (in_metres(radius=0.3), "a cell is 0.5 m wide", in_metres(radius=0.5)),
        (hop(strip(253, 254), radius=1), "inflates it again", hop(strip(253, 254))),
        (hop(strip(), clearance=2, cost="unit"), "clearance has no effect", hop(strip(), clearance=2)),
        (hop(strip(7)), "default cost 'unit' ignores", hop(strip(7), cost="terrain")),
        (hop(strip(7)), "default cost 'unit' ignores", hop(strip(7), cost="unit")),
    ],
)
async def test_each_warning_comes_for_doubtful_input_and_not_for_good(bench, doubtful, words, good):
    bench = bench()
    [warning] = (await replies(bench, doubtful))[-1]["warnings"]
    assert words in warning
    with pytest.warns(anyplan.PlannerWarning, match=words):
        assert anyplan.solve(doubtful).warnings == [warning]
    assert "warnings" not in (await replies(bench, good))[-1]
    assert anyplan.solve(good).warnings == []


async def test_a_kept_map_is_warned_about_when_it_is_sent_and_after_a_patch(bench):
    bench = bench()
    agent = bench.connect()
    await agent.send("put_map", id=0, name="floor", map=strip(100))
    assert "occupancy" in agent.answer()["warnings"][0]
    await agent.send("put_map", id=0, name="floor", map=strip())
    assert agent.answer() == {"type": "ok", "id": 0}
    await agent.send("patch_map", id=0, name="floor", cells=[[7, 0, 9]])
    assert "cells with costs" in (await replies(bench, hop("floor")))[-1]["warnings"][0]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (in_metres(start=[9.9, 20.1]), "start [9.9, 20.1] m is off the map"),
        (in_metres(goal=None, goals=[[11, 20], [14, 20]]), "goals[1] [14, 20] m is off the map"),
        (in_metres(goal=[14, 20], tolerance=9), "goal [14, 20] m is off the map"),
        (in_metres(goal=[13.7, 20.1]), "goal [13.7, 20.1] m is a blocked cell"),
        (in_metres(goal=[13.2, 20.1]), "because it is unknown"),
        (in_metres(goal=[13.7, 20.1], snap=0.6), "within snap 0.6 m"),
        (in_metres(start=[12.6, 20.1], radius=0.5), "within radius 0.5 m of a blocked cell; give escape"),
        (in_metres(map=strip()), "needs a map that has a resolution"),
        (hop(strip(), goal=[2.5, 0]), "goal[0] must be an integer, not 2.5; for a point in metres"),
        (hop(strip(101, values="occupancy")), "cells[7]"),
    ],
)
async def test_an_error_names_the_field_in_the_units_that_were_sent(bench, problem, words):
    [error] = await replies(bench(), problem)
    assert (error["code"], words in error["message"]) == ("bad_problem", True), error


async def test_with_plan_false_only_the_plan_is_missing(bench):
    bench, problem = bench(), in_metres(goal=[13.7, 20.1], tolerance=2)
    whole, bare = await replies(bench, problem), await replies(bench, problem, plan=False)
    Floor(problem).check(whole[-1], 2.5)
    assert [each["plan"] for each in bare] == [None] * len(whole)
    expected = whole[-1]["path"], 2.5, 1
    assert {(each["path"], each["cost"], each["short_by"]) == expected for each in bare} == {True}
    result = anyplan.solve(problem, plan=False)
    assert (result.plan, result.path, result.cost, result.short_by) == (None, *expected)


@pytest.mark.parametrize("plan", [True, False])
async def test_a_long_path_reaches_a_slow_reader_whole(bench, nursery, plan):
    rows = ["...", "##.", "...", ".##"] * 2500
    cells = [254 * (mark == "#") for mark in "".join(rows)]
    problem = hop({"width": 3, "height": len(rows), "cells": cells}, goal=[0, len(rows) - 1], path=True)
    bench, expected = bench(), anyplan.solve(problem)
    slow = bench.connect(reads=False)
    await slow.submit(problem, plan=plan)
    await bench.until_idle()
    nursery.start_soon(slow.read)
    await bench.until(lambda: slow.has("result"))
    received = slow.take()
    assert len(expected.path) > 10_000
    assert all((each["path"], each["plan"]) == (expected.path, expected.plan if plan else None) for each in received)
    oracle.check(problem, expected)
    await bench.until_idle()
    assert bench.server.shared.budget.held == 0
