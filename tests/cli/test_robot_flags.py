"""`anyplan solve` for a robot: metres, the flags for a robot's fields, hints and warnings."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import anyplan
from anyplan.cli.main import main
from anyplan_protocol import connect_blocking
from anyplan_protocol.formats import read_ros_map
from harness import EASY

OFFICE = ["office.yaml", "--start", "-3.5,-2", "--goal", "4,-1.5"]
IN_METRES = {"domain": "grid", "units": "metres", "start": (-3.5, -2), "goal": (4, -1.5)}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("office.yaml", "office.pgm"):
        shutil.copy(Path(__file__).parents[2] / "examples" / name, name)


@pytest.fixture(params=["here", "on a server"])
def where(request):
    return [] if request.param == "here" else ["--server", request.getfixturevalue("address")]


def solve(capfd, *arguments):
    code = main(["solve", *arguments, "--json"])
    out, err = capfd.readouterr()
    return code, json.loads(out), err


@pytest.mark.parametrize(
    ("flags", "fields"),
    [
        ("--radius 0.3 --clearance 0.5", {"radius": 0.3, "clearance": 0.5}),
        ("--radius 0.3 --start -4.3,-2 --escape", {"radius": 0.3, "start": (-4.3, -2), "escape": True}),
        ("--goal 3.1,-0.7 --tolerance 1", {"goal": (3.1, -0.7), "tolerance": 1}),
        ("--start 4,2.5 --goal 4.5,2 --unknown free", {"start": (4, 2.5), "goal": (4.5, 2), "unknown": "free"}),
    ],
)
def test_each_flag_reaches_the_planner_in_metres(capfd, where, flags, fields):
    expected = anyplan.solve({**IN_METRES, "map": read_ros_map("office.yaml"), **fields})
    code, result, _ = solve(capfd, *OFFICE, *flags.split(), *where)
    assert (code, result["status"], result.get("short_by")) == (0, "optimal", expected.short_by)
    assert result["cost_m"] == result["lower_bound_m"] == pytest.approx(expected.cost)
    assert result["cost"] == result["lower_bound"] == pytest.approx(expected.cost / 0.2)
    assert [result["path"][0], result["path"][-1]] == [expected.path[0], expected.path[-1]]


@pytest.mark.parametrize("cells", range(1, 14))
def test_a_whole_number_of_cells_is_printed_whole(capfd, cells):
    assert solve(capfd, *OFFICE, "--start", "-4.3,-2", "--goal", f"{-4.3 + 0.2 * cells},-2")[1]["cost"] == cells


def test_a_ros_map_takes_cells_when_asked(capfd):
    in_metres = solve(capfd, *OFFICE, "--radius", "0.3")[1]
    query = ["office.yaml", "--units", "cells", "--start", "6,5", "--goal", "44,7", "--radius", "1.5"]
    in_cells = solve(capfd, *query)[1]
    assert in_cells.get("path") is None
    assert in_cells["waypoints"] == in_metres["waypoints"]
    for name in ("cost", "cost_m", "length_m"):
        assert in_cells[name] == pytest.approx(in_metres[name])
    assert solve(capfd, *query, "--path")[1]["path"][0] == [6, 5]


def test_a_json_map_or_problem_may_be_in_metres(capfd):
    map = {"rows": ["...."], "resolution": 0.5}
    Path("map.json").write_text(json.dumps(map))
    Path("problem.json").write_text(json.dumps({**IN_METRES, "map": map}))
    for file in (["map.json", "--units", "metres"], ["problem.json"]):
        result = solve(capfd, *file, "--start", "0.1,0.25", "--goal", "1.7,0.25")[1]
        assert (result["cost"], result["path"]) == (1.5, [[0.1, 0.25], [1.7, 0.25]])


def test_the_words_give_the_path_and_how_short_it_ends(capfd, where):
    assert main(["solve", *OFFICE, "--goal", "-1.5,0", "--tolerance", "1", "--no-plan", *where]) == 0
    out = capfd.readouterr().out
    assert "optimal: cost" in out
    assert "ends 0.2 m short" in out
    assert "points, in metres: [[-3.5,-2" in out
    assert "waypoints" not in out


def test_no_plan_leaves_out_only_what_comes_from_the_plan(capfd, where):
    whole, result = solve(capfd, *OFFICE)[1], solve(capfd, *OFFICE, "--no-plan", *where)[1]
    assert (result["plan"], result["waypoints"], result["length_m"]) == (None, None, None)
    assert (result["cost"], result["path"]) == (whole["cost"], whole["path"])


@pytest.mark.parametrize("problem", [OFFICE, ["easy.json"]])
def test_a_hint_is_json_or_a_file_or_an_earlier_output(capfd, where, problem):
    Path("easy.json").write_text(json.dumps(EASY))
    first = solve(capfd, *problem)[1]
    Path("result.json").write_text(json.dumps(first))
    Path("plan.json").write_text(json.dumps(first["plan"]))
    hurried = [*problem, "--algorithm", "astar", "--heuristic", "paper", "--max-expansions", "1", *where]
    assert solve(capfd, *hurried)[1]["status"] == "partial"
    for hint in ("result.json", "plan.json", json.dumps(first["plan"])):
        assert solve(capfd, *hurried, "--hint", hint)[1]["plan"] == first["plan"]


@pytest.mark.parametrize(
    ("hint", "words"), [("[1,", "is not JSON"), ("absent.json", "No such file"), ('{"plan": null}', "holds no plan")]
)
def test_a_hint_that_cannot_be_read_is_refused(capfd, hint, words):
    with pytest.raises(SystemExit, match="2"):
        main(["solve", *OFFICE, "--hint", hint])
    assert words in capfd.readouterr().err


def test_each_warning_is_one_plain_line(capfd, where):
    code, result, err = solve(capfd, *OFFICE, "--radius", "0.1", "--hint", "[[0, 0]]", *where)
    assert (code, len(result["warnings"])) == (0, 2)
    assert [line for line in err.splitlines() if "arning" in line] == [
        f"anyplan: warning: {warning}" for warning in result["warnings"]
    ]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--start -5,0", "start [-5, 0] m is off the map, which has the corners [-4.8, -3] m and [4.8, 3] m"),
        ("--start -1.5,0", "start [-1.5, 0] m is a blocked cell"),
        ("--goal -1.5,0", "goal [-1.5, 0] m is a blocked cell; give --snap or --tolerance"),
        ("--goal 4,2.5", "goal [4, 2.5] m is a blocked cell, because it is unknown (--unknown free"),
        ("--radius 0.9", "start [-3.5, -2] m is within --radius 0.9 m of a blocked cell; give --escape"),
        ("--units cells --start 16,15 --goal 6,5", "start [16, 15] is a blocked cell"),
        ("--units cells", "--start -3.5,-2 is not a cell"),
    ],
)
def test_an_error_is_in_the_units_that_the_user_wrote(capfd, where, flags, words):
    code, _, err = solve(capfd, *OFFICE, *flags.split(), *where)
    assert (code, err.count("\n")) == (2, 1)
    assert words in err


def test_a_map_that_the_server_loads_keeps_its_frame():
    command = [Path(sys.executable).with_name("anyplan-server"), "--port", "0", "--map", "office=office.yaml"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            with connect_blocking(server.stdout.readline().split()[-1]) as planner:
                result = planner.solve({**IN_METRES, "map": "office"})
        finally:
            server.terminate()
    assert (result.path[0], result.path[-1], result.plan[-1]) == ([-3.5, -2], [4, -1.5], [44, 7])
