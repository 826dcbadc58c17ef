"""Files as editors, spreadsheets and other systems save them are read alike, or refused with the cause."""

import shutil
from pathlib import Path

import pytest

from anyplan.cli.main import main
from anyplan_protocol import InputError
from anyplan_protocol.formats import read_footprint, read_map, read_model, read_problem, read_scenarios

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def saved(tmp_path):
    def saved(name, change):
        for beside in ("office.pgm", "rooms.map"):
            shutil.copy(EXAMPLES / beside, tmp_path)
        (tmp_path / name).write_bytes(change((EXAMPLES / name).read_text("utf-8")).encode())
        return tmp_path / name

    return saved


@pytest.mark.parametrize("form", ["\ufeff\ufeff{}", "{}\x1a\r\n"], ids=["two byte-order marks", "Ctrl-Z and CRLF"])
def test_marks_at_the_ends_of_a_file_mean_nothing(saved, form):
    for name, read in {"puzzle.json": read_problem, "rooms.map": read_map, "camp.yaml": read_model}.items():
        assert read(saved(name, form.format)) == read(EXAMPLES / name)


@pytest.mark.parametrize(
    ("name", "read", "old", "new", "cause"),
    [
        ("jugs.json", read_problem, " ", "\xa0", r"special space, U\+00A0, at column 11"),
        ("jugs.json", read_problem, "400", "400,5", "a number has a comma at column"),
        ("rooms.map.scen", read_scenarios, "\t", ",", "line 2: .* by tabs or spaces, not by ','"),
        ("rooms.map.scen", read_scenarios, "\t", ";", "line 2: .* by tabs or spaces, not by ';'"),
    ],
)
def test_a_wrong_separator_is_named(saved, name, read, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(name, lambda text: text.replace(old, new)))


def test_a_file_that_is_named_in_another_case_is_pointed_out(saved):
    image, scenarios = saved("office.yaml", str.upper), saved("rooms.map.scen", str.upper)
    if (image.parent / "OFFICE.PGM").exists():
        pytest.skip("this file system ignores letter case")
    with pytest.raises(InputError, match=r"'office\.pgm' is there, but its letter case differs"):
        read_map(image)
    with pytest.raises(InputError, match=r"'rooms\.map' is beside this file, but its letter case differs"):
        read_scenarios(scenarios.rename(scenarios.with_name("trips.scen")))


def test_a_model_with_capitals_is_not_taken_for_a_ros_map(saved, capsys):
    path = saved("camp.yaml", lambda text: text.replace("variables:", "Variables:"))
    assert main(["solve", str(path), "--goal", '{"fed": true}']) == 2
    assert "unknown field 'Variables'" in capsys.readouterr().err


def test_a_footprint_may_be_in_capitals():
    assert read_footprint("Footprint: 0.8M X 0.5M") == read_footprint("0.8x0.5")
