"""Moving AI scenarios, as they are published and laid out."""

import json
from pathlib import Path

import pytest

from anyplan.cli.main import main
from anyplan_protocol import InputError
from anyplan_protocol.formats import read_scenarios

MAP = "type octile\nheight 2\nwidth 3\nmap\n.W.\n...\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def scen(*queries, map="x.map", size="3 2"):
    return "version 1\n" + "".join(f"0 {map} {size} {query} 4\n" for query in queries or ["0 0 2 0"])


def solve(capfd, *arguments):
    code = main(["solve", *arguments, "--json"])
    out, err = capfd.readouterr()
    return code, json.loads(out), err


@pytest.mark.parametrize("on_a_server", [False, True])
def test_a_row_that_is_blocked_or_off_the_map_is_reported_and_the_rest_are_run(capfd, request, on_a_server):
    write("x.map", MAP)
    write("x.scen", scen("1 0 2 0", "0 0 1 0", "0 0 3 0", "0 0 2 0"))
    code, summary, err = solve(capfd, "x.scen", *["--server", request.getfixturevalue("address")] * on_a_server)
    assert [(row["status"], row.get("fault")) for row in summary.pop("results")] == [
        ("skipped", "start [1, 0] is a blocked cell"),
        ("skipped", "goal [1, 0] is a blocked cell"),
        ("skipped", "goal [3, 0] is off the map, which is 3 wide and 2 high"),
        ("optimal", None),
    ]
    assert summary == {"scenarios": 4, "attempted": 1, "optimal": 1, "at_published_length": 1, "skipped": 3}
    assert code == 0
    assert "x.scen, line 2: start [1, 0] is a blocked cell" in err


@pytest.mark.parametrize(
    ("named", "place"),
    [
        ("maps/dao/x.map", "maps/dao/x.map"),
        ("maps\\dao\\x.map", "maps/dao/x.map"),
        ("x.map", "maps/dao/x.map"),
        ("x.map", "maps/x.map"),
        ("x.map", "x.map"),
    ],
)
def test_the_map_is_found_from_a_folder_above(tmp_path, monkeypatch, named, place):
    write(place, MAP)
    write("scenarios/dao/x.map.scen", scen(map=named))
    assert read_scenarios("scenarios/dao/x.map.scen")[0].map_path == tmp_path / place
    monkeypatch.chdir("scenarios/dao")
    assert read_scenarios("x.map.scen")[0].map_path == tmp_path / place
    write("x.map", MAP)
    assert read_scenarios("x.map.scen")[0].map_path == Path("x.map")


def test_a_flag_names_the_map(capfd):
    write("x.map", MAP.replace("W", "."))
    write("elsewhere/y.map", MAP)
    write("x.scen", scen())
    assert solve(capfd, "x.scen", "--map", "elsewhere/y.map")[1]["results"][0]["cost"] == 4
    assert solve(capfd, "x.scen", "--map", "elsewhere/y.map", "--scenario", "1")[1]["cost"] == 4
    assert "absent.map: No such file" in solve(capfd, "x.scen", "--map", "absent.map")[2]
    assert "--map is for a .scen" in solve(capfd, "x.map", "--map", "x.map")[2]
    write("x.scen", scen() + scen(map="z.map"))
    assert "line 4: 'z.map' is a second map" in solve(capfd, "x.scen", "--map", "x.map")[2]


def test_a_size_that_is_not_the_maps_is_named():
    write("x.map", MAP)
    write("x.scen", scen("0 0 2 0", "0 0 5 3", size="6 4"))
    with pytest.raises(InputError, match=r"line 2: its width and height are 6 × 4, but those of x\.map are 3 × 2"):
        read_scenarios("x.scen")
    write("x.scen", scen(size="2 3"))
    with pytest.warns(UserWarning, match="line 2: its width and height are 2 × 3, but"):
        assert read_scenarios("x.scen")[0].goal == (2, 0)
