"""Maps and patches in the forms that ROS gives them, and the warnings that come back."""

import math
import pickle
import traceback
import warnings
from array import array
from types import SimpleNamespace as Message

import numpy as np
import pytest

import anyplan
from anyplan_protocol import InputError, PlannerWarning, connect
from anyplan_protocol.formats import RosMap, read_map, read_ros_map
from anyplan_protocol.problems import Grid, Map, Window
from harness import EASY

DATA = [0, 100, 0, 0, -1, 0, 0, 0, 0]
AROUND = [[0, 1], [0, 2], [1, 2], [2, 2], [2, 1], [2, 0]]
KINDS = [list, tuple, lambda data: array("b", data), np.int8, np.int64, lambda data: np.int8(data).reshape(-1, 3)]
DOUBTFUL = {"domain": "grid", "map": {"rows": ["..."]}, "start": [0, 0], "goal": [2, 0], "radius": 0.3}


@pytest.fixture(scope="module")
def planner():
    with anyplan.LocalPlanner(workers=0) as planner:
        yield planner


def occupancy_grid(data, yaw=0.0, resolution=0.05):
    turn = Message(x=0.0, y=0.0, z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    origin = Message(position=Message(x=1.0, y=2.0, z=0.0), orientation=turn)
    return Message(info=Message(width=3, height=3, resolution=float(np.float32(resolution)), origin=origin), data=data)


def across(map):
    return {"domain": "grid", "map": map, "start": [0, 0], "goal": [2, 0]}


@pytest.mark.parametrize("kind", KINDS)
def test_an_occupancy_grid_brings_its_frame_everywhere(planner, kind):
    grid = occupancy_grid(kind(DATA), yaw=math.pi / 2)
    fields = {"start": (0.975, 2.025), "goal": (0.975, 2.125), "units": "metres"}
    planner.put_map("ros", grid)
    results = [planner.solve(Grid("ros", **fields))]
    for solve in (planner.solve, anyplan.solve):
        results += [solve(Grid(grid, **fields)), solve({"domain": "grid", "map": grid, **fields})]
    for result in results:
        assert (result.plan, result.cost) == (AROUND, pytest.approx(0.3, abs=1e-12))


@pytest.mark.parametrize("kind", KINDS)
def test_cells_may_be_any_array(planner, kind):
    fields = {"width": 3, "height": 3, "cells": kind(DATA)}
    for solve in (planner.solve, anyplan.solve):
        assert solve(across(Map(**fields, values="occupancy"))).plan == AROUND
        with pytest.raises(InputError, match=r"cells\[4\].* -1.*occupancy"):
            solve(across(fields))
        with pytest.raises(InputError, match="-2"):
            solve(across(occupancy_grid(kind([*DATA[:8], -2]))))


def test_wrong_shapes_are_named(planner):
    with pytest.raises(InputError, match="2 rows and 3 columns, but width is 2"):
        anyplan.solve(across(Map(width=2, height=3, cells=np.zeros((2, 3), np.uint8))))
    with pytest.raises(InputError, match=r"OccupancyGrid.*origin"):
        planner.put_map("ros", Message(info=Message(width=1), data=[0]))
    with pytest.raises(InputError, match=r"Window\.from_array"):
        planner.patch_map("ros", window=np.zeros((2, 2)))
    with pytest.raises(InputError, match="window="):
        planner.patch_map("ros", Window(0, 0, 1, 1, b"\0"))


@pytest.mark.parametrize("kind", [list, np.int8])
def test_from_array_takes_a_frame_and_occupancies(kind):
    map = Map.from_array(kind([[0, -1, 70]]), resolution=0.5, origin=[1, 2, 0], values="occupancy", lethal=65)
    assert (map.resolution, map.origin, map.to_array().tolist()) == (0.5, (1, 2, 0), [[0, 255, 254]])
    assert Map.from_array([[False, True]], values="occupancy").to_array().tolist() == [[0, 254]]
    with pytest.raises(InputError, match='values="occupancy"'):
        Map.from_array(kind([[0, -1]]))


def test_a_ros_map_brings_its_frame(planner, tmp_path):
    (tmp_path / "m.pgm").write_bytes(b"P5 3 1 255\n" + bytes([254, 254, 205]))
    settings = "image: m.pgm\nresolution: 0.5\norigin: [1, 2, 0]\nnegate: 0\nfree_thresh: 0.196\noccupied_thresh: 0.65"
    (path := tmp_path / "m.yaml").write_text(settings)
    assert read_map(path) == Map(None, 3, 1, bytes([0, 0, 255]), 0.5, (1, 2, 0))
    for map in (read_ros_map(path), RosMap(Map(rows=[".."]), 0.5, (1, 2, 0))):
        for solve in (planner.solve, anyplan.solve):
            assert solve(Grid(map, (1.25, 2.25), (1.75, 2.25), units="metres")).cost == 0.5


WINDOWS = [
    Window.from_array(1, 0, np.int8([[100], [-1]])),
    Window.from_array(1, 0, [[100], [-1]]),
    Window(1, 0, 1, 2, bytes([100, 255])),
    Window(1, 0, 1, 2, array("b", [100, 100])),
    {"x": 1, "y": 0, "width": 1, "height": 2, "cells": [100, -1]},
    {"x": 1, "y": 0, "cells": np.int8([[100], [-1]])},
    Message(x=1, y=0, width=1, height=2, data=array("b", [100, -1])),
]


@pytest.mark.parametrize("window", WINDOWS)
async def test_a_window_patches_a_map(planner, address, window):
    planner.put_map("ros", occupancy_grid([0] * 9))
    planner.patch_map("ros", window=window)
    assert planner.solve(across("ros")).plan == AROUND
    async with connect(address) as remote:
        await remote.put_map("ros", occupancy_grid([0] * 9))
        await remote.patch_map("ros", window=window)
        assert (await remote.solve(across("ros"))).plan == AROUND
        await remote.drop_map("ros")


def test_each_warning_comes_once_and_points_at_the_call(planner):
    def polled():
        with planner.submit(DOUBTFUL, keep=True) as search:
            while search.result is None:
                search.poll()
            search.resume()
            search.wait()

    def started():
        with anyplan.start(DOUBTFUL) as search:
            search.result()
            search.interrupt()

    def put():
        planner.put_map("doubtful", {"width": 2, "height": 1, "cells": [0, 100]})

    for call in (polled, started, put, lambda: planner.solve(DOUBTFUL), lambda: anyplan.solve(DOUBTFUL)):
        with pytest.warns(anyplan.PlannerWarning) as caught:
            call()
        assert [warning.filename for warning in caught] == [__file__]


async def test_a_warning_that_is_an_error_leaves_the_connection_whole(planner, address):
    async with connect(address) as remote:
        with pytest.warns(PlannerWarning) as caught:
            await remote.solve(DOUBTFUL)
        assert [warning.filename for warning in caught] == [__file__]
        with warnings.catch_warnings(action="error", category=PlannerWarning):
            with pytest.raises(PlannerWarning, match="radius"):
                await remote.solve(DOUBTFUL)
            with pytest.raises(PlannerWarning, match="radius"):
                planner.solve(DOUBTFUL)
            assert (await remote.solve(EASY)).status == planner.solve(EASY).status == "optimal"


def test_the_algorithm_may_be_the_second_argument(planner):
    assert planner.solve(EASY, "rectangle", params={"aspect": 5}).algorithm == "rectangle"
    with pytest.raises(InputError, match=r"params=\{'aspect'"):
        planner.solve(EASY, "rectangle", aspect=5)
    with pytest.raises(InputError, match="twice"):
        planner.solve(EASY, "rectangle", algorithm="astar")


def test_an_object_of_a_users_domain_is_sent_to_the_right_function(planner):
    with pytest.raises(InputError, match=r"anyplan\.solve or anyplan\.start") as caught:
        planner.solve(Message(successors=list, is_goal=bool))
    assert traceback.format_exception_only(caught.value)[0].startswith("anyplan_protocol.InputError: ")
    assert pickle.loads(pickle.dumps(caught.value)).args == caught.value.args


PLACE = {"x": 1, "y": 0, "width": 1, "height": 2}
WALLS_ON_ANY_MAP = [
    Message(**PLACE, data=array("b", [100, -1])),
    {"header": {"frame_id": "map"}, **PLACE, "data": [100, 100]},
    Window(1, 0, 1, 2, [100, -1], "occupancy"),
    Window(1, 0, 1, 2, [254, 254], "costmap"),
    Window.from_array(1, 0, np.int8([[100], [-1]]), values="occupancy"),
    Window.from_array(1, 0, [[True], [True]]),
    {**PLACE, "cells": [True, True]},
    {**PLACE, "cells": np.ones(2, bool)},
    {"x": 1, "y": 0, "cells": np.ones((2, 1), bool)},
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("map", [{"rows": ["..."] * 3}, occupancy_grid([0] * 9)])
@pytest.mark.parametrize("window", WALLS_ON_ANY_MAP)
def test_a_window_that_says_what_it_holds_suits_any_map(planner, map, window):
    planner.put_map("ros", map)
    planner.patch_map("ros", window=window)
    assert planner.solve(across("ros")).plan == AROUND
    planner.patch_map("ros", window={**PLACE, "cells": [False, False]})
    assert planner.solve(across("ros")).cost == 2


def test_an_update_keeps_the_maps_lethal(planner):
    planner.put_map("ros", Map.from_occupancy_grid(occupancy_grid([0] * 9), lethal=65))
    planner.patch_map("ros", window=Message(**PLACE, data=[65, 65]))
    assert planner.solve(across("ros")).plan == AROUND


@pytest.mark.parametrize("kind", KINDS)
def test_a_map_converts_between_metres_and_cells(kind):
    map = Map.from_occupancy_grid(occupancy_grid(kind(DATA), yaw=math.pi / 2))
    assert (map.to_cell(0.975, 2.125), map.to_metres((2, 0))) == ((2, 0), (0.975, 2.125))
    assert anyplan.solve(across(map)).plan == AROUND
    with pytest.raises(InputError, match="needs a resolution"):
        Map(rows=["."]).to_cell(0, 0)


def test_a_patch_in_metres_is_told_to_use_cells(planner):
    planner.put_map("ros", occupancy_grid(DATA))
    for patch in ({"cells": [(1, 0.5, 100)]}, {"window": {**PLACE, "x": 0.5, "cells": [0, 0]}}):
        with pytest.raises(InputError, match="a patch is in cells"):
            planner.patch_map("ros", **patch)


def test_a_turned_map_names_its_four_corners():
    with pytest.raises(InputError) as caught:
        anyplan.solve(Grid(occupancy_grid(DATA, math.pi / 4), (0, 0), (1, 2), units="metres"))
    assert str(caught.value).endswith("[1, 2] m, [1.1061, 2.1061] m, [1, 2.2121] m and [0.8939, 2.1061] m")


@pytest.mark.parametrize("axis", "xy")
def test_a_grid_that_is_not_level_is_refused(axis):
    grid = occupancy_grid(DATA)
    setattr(grid.info.origin.orientation, axis, 0.1)
    with pytest.raises(InputError, match="must be level"):
        anyplan.solve(across(grid))


def test_the_readers_warnings_point_at_the_call(tmp_path):
    (tmp_path / "m.pgm").write_bytes(b"P5 1 1 255\n" + bytes([205]))
    settings = "image: m.pgm\nresolution: 0.5\norigin: [1, 2, 1]\nnegate: 0\nfree_thresh: 0.25\noccupied_thresh: 0.65"
    (path := tmp_path / "m.yaml").write_text(settings)
    for read in (read_map, read_ros_map):
        with pytest.warns(PlannerWarning) as caught:
            read(path)
        assert [(warning.category, warning.filename) for warning in caught] == [(PlannerWarning, __file__)] * 2


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        *(({name: 0}, f"'{name}'; it is an option of submit or solve") for name in ("plan", "hint", "deadline_ms")),
        ({"unknown": True}, "'blocked' or 'free'"),
    ],
)
def test_a_misplaced_option_and_a_wrong_choice_are_explained(planner, fields, message):
    for solve in (planner.solve, anyplan.solve):
        with pytest.raises(InputError, match=message):
            solve(DOUBTFUL | fields)
