"""`anyplan solve`."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import oracle
from anyplan.cli.main import main
from harness import EASY, MEDIUM


@pytest.fixture(params=["here", "on a server"])
def where(request):
    return [] if request.param == "here" else ["--server", request.getfixturevalue("address")]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("easy.json").write_text(json.dumps(EASY))
    Path("medium.json").write_text(json.dumps(MEDIUM))
    Path("bad.json").write_text(json.dumps({**EASY, "width": 2}))
    Path("room.map").write_text("type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n")
    Path("room.map.scen").write_text("version 1\n0 room.map 3 2 0 0 2 0 4\n0 room.map 3 2 0 0 0 1 9\n")


def solve(capfd, *arguments):
    code = main(["solve", *arguments])
    return code, *capfd.readouterr()


def test_with_json_the_output_is_the_result_alone(files, capfd, where):
    code, out, err = solve(
        capfd, "easy.json", "--json", "--algorithm", "rectangle", "--params", '{"aspect": 9}', *where
    )
    result = json.loads(out)
    assert (code, result["type"], result["status"], result["algorithm"]) == (0, "result", "optimal", "rectangle")
    oracle.check(EASY, result)
    assert " ms   cost " in err


def test_a_map_with_a_start_and_a_goal(files, capfd, where):
    code, out, _ = solve(capfd, "room.map", "--start", "0,0", "--goal", "2,0", *where)
    assert code == 0
    assert "optimal: cost 4," in out
    assert "[[0,1],[1,1],[2,1],[2,0]]" in out


def test_scenarios_are_compared_with_their_published_lengths(files, capfd, where):
    summary = json.loads(solve(capfd, "room.map.scen", "--json", *where)[1])
    assert (summary["scenarios"], summary["optimal"], summary["at_published_length"]) == (2, 2, 1)
    assert [row["cost"] for row in summary["results"]] == [4, 1]
    assert json.loads(solve(capfd, "room.map.scen", "--scenario", "2", "--json", *where)[1])["plan"] == [[0, 1]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["bad.json"], "bad.json: tiles must hold"),
        (["absent.json"], "absent.json: No such file"),
        (["room.map"], "needs --start X,Y and --goal X,Y"),
        (["room.map", "--start", "1,0", "--goal", "0,0"], "room.map: start [1, 0] is a blocked cell"),
        (["easy.json", "--algorithm", "astr"], "did you mean 'astar'"),
        (["room.map.scen", "--scenario", "3"], "has 2 scenarios"),
    ],
)
def test_bad_input_is_one_line_and_exit_code_2(files, capfd, where, arguments, words):
    code, out, err = solve(capfd, *arguments, "--json", *where)
    assert (code, err.count("\n"), json.loads(out)["type"]) == (2, 1, "error")
    assert words in err


def test_ctrl_c_prints_the_best_plan_so_far(files, where):
    command = [Path(sys.executable).with_name("anyplan"), "solve", "medium.json", "--algorithm=rectangle", "--json"]
    with subprocess.Popen([*command, *where], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "cost" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    result = json.loads(out)
    assert (process.returncode, result["status"], result["reason"]) == (0, "feasible", "interrupt")
    assert "Traceback" not in err
    oracle.check(MEDIUM, result)
