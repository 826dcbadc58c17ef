"""`anyplan solve --picture` and `--plot`."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from anyplan.cli.main import main
from anyplan.cli.solve import picture
from harness import EASY

OFFICE = ["office.yaml", "--start", "-3.5,-2", "--goal", "4,0.5"]
ROWS = {"rows": [".#.", ".#.", "..."]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.open(Path(__file__).parents[2] / "examples/office.pgm").save("office.png")
    shutil.copy(Path(__file__).parents[2] / "examples/office.yaml", ".")
    Path("office.yaml").write_text(Path("office.yaml").read_text().replace(".pgm", ".png"))
    Path("easy.json").write_text(json.dumps(EASY))
    Path("rows.json").write_text(json.dumps(ROWS))
    Path("named.json").write_text(json.dumps({"domain": "grid", "map": "kept", "start": [0, 0], "goal": [1, 1]}))
    Path("vacuum.json").write_text(json.dumps({"domain": "vacuum", "map": ROWS, "start": [0, 0], "dirt": [[2, 1]]}))


def draw(*arguments):
    """The picture without its caption."""
    assert main(["solve", *arguments, "--picture", "out.png"]) == 0
    return np.asarray(Image.open("out.png"))[: -picture._CAPTION_HEIGHT]


def middle(pixels, colour):
    ys, xs = np.nonzero((pixels == colour).all(2))
    return np.array([xs.mean(), ys.mean()])


def test_a_ros_map_lies_as_its_image_does(address):
    pixels = draw(*OFFICE, "--server", address)
    centres = pixels[picture._BORDER + 10 :: 20, picture._BORDER + 10 :: 20][:30, :48]
    assert np.array_equal((centres == picture.WALL).all(2), np.asarray(Image.open("office.png")) == 0)
    assert [tuple(centres[29 - y, x]) for x, y in ((6, 5), (44, 17))] == [picture.START, picture.GOAL]
    assert (centres == picture.PLAN).all(2).sum() > 38


def test_other_maps_have_row_0_at_the_top():
    pixels = draw("vacuum.json")
    assert middle(pixels, picture.DIRT) - middle(pixels, picture.START) == pytest.approx([80, 40], abs=1)
    assert middle(pixels, picture.WALL) - middle(pixels, picture.START) == pytest.approx([40, 20], abs=1)


def test_expansions_are_coloured_from_first_to_last():
    pixels = draw("rows.json", "--start", "0,0", "--goal", "2,0", "--expansions")
    cells = (0, 0), (2, 1), (2, 0)
    start, before_goal, goal = (pixels[picture._BORDER + 40 * y + 1, picture._BORDER + 40 * x + 1] for x, y in cells)
    assert [tuple(start), tuple(before_goal), tuple(goal)] == [*picture.EARLY_TO_LATE[::2], picture.FREE]


def test_an_unsolvable_problem_is_drawn_with_no_plan():
    Path("rows.json").write_text('{"rows": [".#."]}')
    pixels = draw("rows.json", "--start", "0,0", "--goal", "2,0", "--plot", "plot.png")
    assert (pixels == picture.GOAL).all(2).any()
    assert not (pixels == picture.PLAN).all(2).any()
    assert Image.open("plot.png").format == "PNG"


def test_the_plot_has_each_plan_and_a_bound_that_meets_the_last(capfd, monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, path: figures.append(figure))
    assert (
        main(["solve", *OFFICE, "--algorithm", "rectangle", "--heuristic", "paper", "--plot", "p.png", "--json"]) == 0
    )
    out, err = capfd.readouterr()
    lines = {line.get_label(): list(line.get_ydata()) for line in figures[0].axes[0].lines}
    costs, bounds = lines["cost of the best plan"], lines["lower bound"]
    assert len(costs) == err.count(" ms   cost ")
    assert bounds == sorted(bounds)
    assert costs[-1] == bounds[-1] == pytest.approx(json.loads(out)["length_m"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["easy.json", "--picture", "out.png"], "draws grid and vacuum problems, not 'tiles'"),
        (["named.json", "--picture", "out.png"], "only names it"),
        ([*OFFICE, "--picture", "office.png"], "would overwrite the map's own image"),
        (["office.png", "--start", "3,3", "--goal", "4,4", "--plot", "office.png"], "would overwrite the map;"),
        ([*OFFICE, "--expansions"], "--picture FILE.png"),
        ([*OFFICE, "--picture", "out.png", "--expansions", "--algorithm", "auto"], "a named algorithm"),
    ],
)
def test_what_cannot_be_drawn_is_refused_before_the_search(capfd, arguments, words):
    assert main(["solve", *arguments]) == 2
    out, err = capfd.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert words in err


def test_a_missing_extra_says_what_to_install(capfd, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert main(["solve", "easy.json", "--plot", "plot.png"]) == 1
    assert "pip install matplotlib" in capfd.readouterr().err


def test_a_picture_that_cannot_be_written_does_not_lose_the_result(capfd):
    Path("out.png").mkdir()
    assert main(["solve", *OFFICE, "--picture", "out.png", "--json"]) == 1
    out, err = capfd.readouterr()
    assert json.loads(out)["status"] == "optimal"
    assert "out.png was not written" in err
