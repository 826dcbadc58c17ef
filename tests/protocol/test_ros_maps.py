"""ROS maps, pictures and arrays as maps: the readers, and planning in metres."""

import json
import math
import shutil
import struct
import subprocess
import sys
import warnings
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import anyplan
from anyplan.cli.main import main
from anyplan_protocol import InputError, connect
from anyplan_protocol.formats import read_map, read_ros_map
from anyplan_protocol.problems import Grid, Map
from savings import SAVINGS

YAML = (
    "image: m.pgm\nresolution: 0.05\norigin: [-1.0, -2.0, 0]\nnegate: 0\n"
    "occupied_thresh: 0.65\nfree_thresh: 0.196\nmode: trinary\n"
)
GREYS = np.array([[0, 10, 254], [205, 255, 128]], np.uint8)
CELLS = [255, 0, 255, 254, 254, 0]  # the bottom row first
PGM = b"P5\n3 2\n255\n" + GREYS.tobytes()
TEXT_PGM = "P2\n# a comment\n3 2\n255\n0 10 254 # another\n205 255 128\n"
OFFICE = ["office.yaml", "--start", "-3.5,-2", "--goal", "4,-1.5"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("office.yaml", "office.pgm"):
        shutil.copy(Path(__file__).parents[2] / "examples" / name, name)
    Path("m.pgm").write_bytes(PGM)
    Path("m.yaml").write_text(YAML)


@pytest.fixture(params=["here", "on a server"])
def where(request):
    return [] if request.param == "here" else ["--server", request.getfixturevalue("address")]


def edit(**fields):
    lines = dict(line.split(": ") for line in YAML.splitlines()) | fields
    Path("m.yaml").write_text("".join(f"{name}: {value}\n" for name, value in lines.items() if value is not None))
    return "m.yaml"


def cells(**fields):
    return list(read_ros_map(edit(**fields)).map.cells)


def solve(capfd, *arguments):
    code = main(["solve", *arguments, "--json"])
    out, err = capfd.readouterr()
    return code, json.loads(out), err


def test_the_bottom_row_is_row_0_and_unknown_is_blocked_unless_allowed():
    assert read_ros_map("m.yaml").map == Map(None, 3, 2, bytes(CELLS), 0.05, (-1, -2, 0))
    assert list(read_ros_map("m.yaml", allow_unknown=True).map.cells) == [0, 0, 0, 254, 254, 0]


@pytest.mark.parametrize(
    "content",
    [
        TEXT_PGM.encode(),
        TEXT_PGM.replace("comment", "café").replace(" # another", "#Büro\x85 7").encode("latin-1"),
        PGM.replace(b"P5\n", b"P5\n# caf\xe9\n"),
        b"P5\r\n3 2\r\n255\r\n" + GREYS.tobytes() + b"\r\n",
        TEXT_PGM.replace("\n", "\r\n").encode("utf-16"),
        b"P5 # c\n3\t# d\n2\n255\n" + GREYS.tobytes() + b"\n",
        b"P5\r\n3 2\r\n255\r\n" + GREYS.tobytes(),
        PGM.replace(b"\n", b"\r\n"),
        b"P5 3 2 65535\n" + (GREYS.astype(int) * 257).astype(">u2").tobytes(),
        b"P5 3 2 100\n" + bytes([0, 4, 99, 80, 100, 50]),
    ],
)
def test_every_kind_of_pgm(content):
    Path("m.pgm").write_bytes(content)
    assert cells() == CELLS


@pytest.mark.parametrize("name", ["L.png", "RGB.png", "RGBA.png", "LA.png", "P.png", "16.png", "L.bmp", "RGB.bmp"])
def test_every_kind_of_image(name):
    mode = Path(name).stem
    image = Image.fromarray(GREYS.astype(np.uint16) * 257) if mode == "16" else Image.fromarray(GREYS).convert(mode)
    image.save(name)
    assert cells(image=name) == CELLS


def test_colour_counts_by_luma_and_what_is_not_opaque_is_unknown():
    pixels = [(255, 255, 0, 255), (0, 0, 255, 255), (255, 255, 255, 254), (0, 0, 0, 0)]
    Image.fromarray(np.array([pixels], np.uint8)).save("m.png")
    assert cells(image="m.png") == cells(image="m.png", mode="scale") == [0, 254, 255, 255]
    assert cells(image="m.png", mode="raw")[3] == 0
    Image.fromarray(GREYS).convert("P").save("m.png", transparency=255)
    assert cells(image="m.png") == [255, 255, *CELLS[2:]]


def test_modes_and_negate():
    assert cells(negate=1) == cells(negate="True") == [254, 254, 255, 0, 0, 254]
    # Grey 128 is 67% of the way from one threshold to the other.
    assert cells(mode="scale", free_thresh=0.19) == [1, 0, 170, 254, 254, 0]
    Path("m.pgm").write_text("P2 7 1 255 0 1 98 99 100 101 255")
    assert cells(mode="raw") == cells(mode="raw", negate=1) == [0, 1, 249, 253, 254, 255, 255]
    # Grey 90 is 99% of the way, and Nav2's costmap is not told which mode made a 99.
    Path("m.pgm").write_text("P2 2 1 255 91 90")
    assert cells(mode="scale", occupied_thresh=0.652) == [249, 253]


def test_a_grey_on_a_threshold_is_not_unknown():
    assert cells(free_thresh=0, occupied_thresh=1) == [255, 0, 255, 254, 255, 255]


def test_metres_honour_the_origin_and_its_yaw():
    level = read_ros_map("m.yaml")
    assert level.to_metres((2, 1)) == (-0.875, -1.925)
    assert [level.to_cell(x, -2) for x in (-1.001, -1, -0.9)] == [(-1, 0), (0, 0), (2, 0)]
    with pytest.warns(UserWarning, match="m.yaml, line 3: the origin's yaw of 1.5708 .* Nav2's costmap ignores it"):
        turned = read_ros_map(edit(origin=f"[-1, -2, {math.pi / 2}]"))
    assert turned.to_metres((2, 1)) == pytest.approx((-1.075, -1.875))
    assert turned.to_cell(-1.075, -1.875) == (2, 1)


def test_the_image_is_found_from_the_yaml_with_either_slash():
    Path("maps").mkdir()
    Path("maps/m.yml").write_text(YAML.replace("m.pgm", "..\\m.pgm"))
    assert list(read_map("maps/m.yml").cells) == CELLS


@pytest.mark.filterwarnings("default::anyplan.PlannerWarning")
def test_grey_205_read_as_free_is_warned_of(capfd):
    with warnings.catch_warnings(action="error"):
        cells()
    with pytest.warns(UserWarning, match="m.yaml: free_thresh 0.25 makes grey 205"):
        assert cells(free_thresh=0.25)[0] == 0
    code, _, err = solve(capfd, "m.yaml", "--start", "-1,-2", "--goal", "-.95,-2")
    assert code == 0
    assert err.startswith("anyplan: warning: m.yaml: free_thresh 0.25")


@pytest.mark.parametrize("yaw", ["-nan", "nan", "NaN", ".nan", "-nan(ind)", "-1.#IND00"])
def test_a_yaw_that_is_no_number_is_0_with_a_warning(yaw):
    with pytest.warns(UserWarning, match="m.yaml, line 3: the origin's yaw is .* read as 0"):
        assert read_ros_map(edit(origin=f"[-1, -2, {yaw}]")).origin == (-1, -2, 0)


@pytest.mark.parametrize("image", ["/home/ada/m.pgm", "C:\\maps\\m.pgm", "~/m.pgm", "/ada/images/moved.pgm"])
def test_an_image_named_on_another_machine_is_found_with_a_warning(image):
    Path("images").mkdir()
    Path("images/moved.pgm").write_bytes(PGM)
    with pytest.warns(UserWarning, match="m.yaml, line 1: its image .* was not found, so .*pgm' is read instead"):
        assert cells(image=image) == CELLS


def test_an_absolute_image_that_exists_is_preferred_to_one_beside(tmp_path):
    Path("other").mkdir()
    Path("other/m.pgm").write_text("P2 1 1 255 0")
    with warnings.catch_warnings(action="error"):
        assert cells(image=tmp_path / "other/m.pgm") == [254]


def test_a_code_page_outside_a_comment_is_refused():
    Path("m.yaml").write_bytes(("# café\n" + YAML.replace("m.pgm", "m#é.pgm")).encode("latin-1"))
    with pytest.raises(InputError, match="line 2: this is not Unicode"):
        read_ros_map("m.yaml")


def test_an_image_past_pillows_own_guard_is_read_and_the_guard_is_put_back(monkeypatch):
    Image.fromarray(GREYS).save("m.png")
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 2)
    assert cells(image="m.png") == CELLS
    assert Image.MAX_IMAGE_PIXELS == 2


def test_an_image_read_in_pieces_is_whole(monkeypatch):
    monkeypatch.setattr("anyplan_protocol.formats._images._PIXELS_IN_A_BAND", 1)
    monkeypatch.setattr("anyplan_protocol.formats._pgm._BYTES_IN_A_BLOCK", 1)
    Image.fromarray(GREYS).save("m.png", transparency=255)
    assert cells(image="m.png") == [255, 255, *CELLS[2:]]
    Path("m.pgm").write_text("P2 3 2 1000\n0 40\n\n# a comment\n\n996 804\n1000\n502\n \n")
    assert cells() == CELLS
    Path("m.pgm").write_text("P2 3 1 255\n10\n10\n1o\n")
    with pytest.raises(InputError, match="line 4: '1o' is not a grey"):
        cells()


TYPINGS = {
    "Latin-1 comments": lambda text: ("# Büro\x85\n" + text.replace("0.05", "0.05 # 5 cm ± 1")).encode("latin-1"),
    "shouted": lambda text: text.upper().replace("M.PGM", "m.pgm").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "spellings": lambda text: text.replace("0.05", "5e-2").replace("negate: 0", "negate: false # no").encode(),
}


@pytest.mark.parametrize("save", (SAVINGS | TYPINGS).values(), ids=SAVINGS | TYPINGS)
def test_however_the_yaml_is_saved_it_reads_the_same(save):
    Path("saved.yaml").write_bytes(save(YAML))
    assert read_ros_map("saved.yaml") == read_ros_map("m.yaml")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"image": "old/m.pgm"}, ", line 1: its image 'old/m.pgm' was not found; 'm.pgm' is beside"),
        ({"image": "/old/n.pgm"}, ", line 1: its image '/old/n.pgm' was not found"),
        ({"origin": "[nan, 0, 0]"}, ", line 3: origin must be three numbers"),
        ({"origin": "[0, 0, inf]"}, ", line 3: origin must be three numbers"),
        ({"resolution": "0,05"}, ", line 2: resolution must be a number"),
        ({"resolution": 0}, ", line 2: resolution must be"),
        ({"origin": "[0, 0]"}, ", line 3: origin must be three numbers"),
        ({"origin": "[0, 0, 0"}, ", line 4: not YAML"),
        ({"negate": "maybe"}, ", line 4: negate must be"),
        ({"negate": "\0"}, ", line 4: not YAML"),
        ({"occupied_thresh": 65}, ", line 5: occupied_thresh must be from 0 to 1"),
        ({"free_thresh": 0.7}, ", line 6: free_thresh must be at most"),
        ({"mode": "trinery"}, ", line 7: unknown mode 'trinery'; did you mean 'trinary'"),
        ({"Negate": 1}, ", line 8: 'negate' is given twice"),
        ({"origin": None}, ": 'origin' is missing"),
        ({"origin": None, "orgin": "[0, 0, 0]"}, ", line 7: 'origin' is missing; is 'orgin' meant"),
    ],
)
def test_bad_yaml_is_named_with_its_line_and_cause(fields, words):
    with pytest.raises(InputError) as refusal:
        cells(**fields)
    assert str(refusal.value).startswith("m.yaml" + words)


def png_with_no_pixels(width, height):
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0), b"IDAT"]
    packed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(packed)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.pgm", PGM[:-2], "ends after 4 pixels"),
        ("a.pgm", b"P5 3", "a PGM begins with"),
        ("a.pgm", b"P5 30000 30000 255 ", "past the limit map_cells"),
        ("a.pgm", b"P2 1 1 15 16", "a pixel is 16"),
        ("a.pgm", b"P2 1 1 255\n", "ends after 0 pixels"),
        ("a.pgm", TEXT_PGM.replace("205", "2o5").encode(), "line 6: '2o5' is not a grey"),
        ("a.png", b"", "not a PGM, PNG"),
        ("a.png", png_with_no_pixels(3, 2), "cannot be read"),
        ("a.png", png_with_no_pixels(16_000, 16_000), "cannot be read"),  # its size is no obstacle
        ("a.png", png_with_no_pixels(17_000, 17_000), "past the limit map_cells"),
        ("a.pgm", b"P5 16000 16000 255 ", "ends after 0 pixels"),
        ("a.png", png_with_no_pixels(30_000, 30_000), "past the limit map_cells"),
        ("a.npy", b"text", "not a file that numpy.save wrote"),
        ("a.npy", b"\x93NUMPY\x01", "cut short"),
        ("a.yaml", b"", "not a ROS map"),
    ],
)
def test_a_bad_image_or_array_is_named_with_its_cause(name, content, words):
    Path(name).write_bytes(content)
    with pytest.raises(InputError, match=f"^{name}.*{words}"):
        read_map(name)


def test_pictures_and_saved_arrays_have_row_0_at_the_top(capfd):
    Image.fromarray(GREYS).save("a.PNG")
    np.save("a.npy", np.asfortranarray(GREYS < 128))
    for name in ("m.pgm", "a.PNG", "a.npy"):
        assert list(read_map(name).cells) == [254, 254, 0, 0, 0, 0]
        assert solve(capfd, name, "--start", "0,1", "--goal", "2,0")[1]["plan"] == [[1, 1], [2, 1], [2, 0]]


def test_a_pickle_is_not_loaded():
    np.save("a.npy", np.array([[0, 0]], object))
    with pytest.raises(InputError, match="not of plain numbers"):
        read_map("a.npy")


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (np.zeros((2, 2)), "not float64"),
        (np.zeros((2, 2, 3), int), r"shape \(2, 2, 3\)"),
        (np.array([[0, 0], [-1, 0]]), r"cell \[0, 1\] is -1"),
    ],
)
def test_an_array_that_is_no_map_is_refused(array, words):
    with pytest.raises(InputError, match=words):
        anyplan.solve(Grid(array, (0, 0), (1, 1)))


async def test_a_bare_array_is_a_map_here_and_on_a_server(address):
    walls = np.array([[False, True, False], [False, False, False]])
    problem = {"domain": "grid", "map": walls, "start": (0, 0), "goal": (2, 0)}
    vacuum = {"domain": "vacuum", "map": walls * 253, "start": (0, 0), "dirt": np.array([[2, 0]])}
    async with connect(address) as planner:
        await planner.put_map("array", walls)
        assert (await planner.solve(problem | {"map": "array"})).cost == 4
        await planner.drop_map("array")
        for each, cost in ((problem, 4), (Grid(walls, (0, 0), (2, 0)), 4), (vacuum, 5)):
            assert anyplan.solve(each).cost == (await planner.solve(each)).cost == cost


async def test_a_server_keeps_a_ros_map_and_logs_its_warning():
    command = [Path(sys.executable).with_name("anyplan-server"), "--port", "0", "--map", f"m={edit(free_thresh=0.25)}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            async with connect(server.stdout.readline().split()[-1]) as planner:
                assert (await planner.solve(Grid("m", (0, 0), (1, 0)))).cost == 1
        finally:
            server.terminate()
        assert sum("grey 205" in line or "warn(" in line for line in server.stderr) == 1


def test_a_plan_in_metres(capfd, where):
    code, result, _ = solve(capfd, *OFFICE, *where)
    points = result["waypoints"]
    assert (code, points[0], points[-1], len(points)) == (0, [-3.5, -1.9], [4.1, -1.5], len(result["plan"]) + 1)
    assert result["length_m"] == pytest.approx(result["cost"] * 0.2)
    assert result["length_m"] == pytest.approx(sum(map(math.dist, points, points[1:])))


def test_the_radius_is_in_metres(capfd):
    Path("m.pgm").write_text("P2 5 7 1 " + " ".join("11011" + "11111" * 5 + "11011"))
    query = ["m.yaml", "--start", "-1,-1.85", "--goal", "-0.8,-1.85", "--radius"]  # the door's middle is 3 cells in
    assert solve(capfd, *query, "0.149")[1]["length_m"] == 0.2
    result = solve(capfd, *query, "0.15")[1]
    assert (result["status"], result["length_m"], result["waypoints"]) == ("unsolvable", None, None)


def test_snap_is_in_metres_and_unknown_may_be_allowed(capfd):
    query = ["m.yaml", "--start", "-0.95,-2", "--goal", "-1,-2"]
    assert solve(capfd, *query, "--snap", "0.05")[1]["waypoints"] == [[-0.925, -1.975]]
    assert "no free cell is within --snap 0.04 m" in solve(capfd, *query, "--snap", "0.04")[2]
    assert solve(capfd, *query, "--allow-unknown")[1]["length_m"] == 0.05


def test_the_length_is_the_distance_whatever_the_cost(capfd):
    query = [edit(mode="scale", free_thresh=0.19), "--start", "-0.95,-2", "--goal", "-0.9,-2", "--cost", "terrain"]
    result = solve(capfd, *query)[1]
    assert (result["length_m"], result["cost"]) == (0.05, pytest.approx(1 + 2 * 170 / 252))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([*OFFICE, "--start", "-5,0"], "start [-5, 0] m is off the map, which has the corners [-4.8, -3] m"),
        ([*OFFICE, "--goal", "-1.5,0"], "goal [-1.5, 0] m is a blocked cell; give --snap"),
        ([*OFFICE, "--goal", "4,2.5"], "goal [4, 2.5] m is a blocked cell, because it is unknown (--unknown free"),
        ([*OFFICE, "--radius", "0.9"], "start [-3.5, -2] m is within --radius 0.9 m"),
        ([*OFFICE, "--goal", "-1.5,0", "--snap", "0.01"], "no free cell is within --snap 0.01 m"),
        ([*OFFICE, "--start", "-1.5,0", "--goal", "4,2.5"], "start [-1.5, 0] m is a blocked cell"),
        ([*OFFICE, "--goal", "-1.5,0", "--cost", "dear"], "'dear'"),
        ([*OFFICE, "--goal", "-1.5,0", "--algorithm", "magic"], "'magic'"),
        (["office.yaml"], "needs --start X,Y and --goal X,Y, in metres"),
        (["office.pgm", *OFFICE[1:]], "--start -3.5,-2 is not a cell"),
        (["office.pgm", "--allow-unknown"], "is for a ROS map"),
    ],
)
def test_a_refusal_speaks_in_metres(capfd, where, arguments, words):
    code, _, err = solve(capfd, *arguments, *where)
    assert (code, err.count("\n")) == (2, 1)
    assert words in err


@pytest.mark.parametrize("folder_name", [r"C:\maps", r"C:\new\table", r"C:\Users\x", r"C:\\maps", r"\\server\maps"])
@pytest.mark.parametrize("comment", ["", " # mine"])
def test_a_windows_path_in_double_quotes_is_read_as_it_was_meant(folder_name, comment):
    shutil.copy("m.pgm", "a.pgm")
    with pytest.warns(UserWarning, match="so 'a.pgm' is read instead"):
        assert cells(image=f'"{folder_name}\\a.pgm"{comment}') == CELLS


@pytest.mark.parametrize("spelling", [r"maps/caf\xE9.pgm", r"maps\\caf\u00e9.pgm", "maps\\café.pgm"])
def test_the_escapes_that_a_yaml_writer_uses_keep_their_meaning(spelling):
    Path("maps").mkdir()
    shutil.copy("m.pgm", "maps/café.pgm")
    assert cells(image=f'"{spelling}"') == CELLS


@pytest.mark.parametrize("header", ["%YAML:1.0\n", "%YAML:1.0\n---\n", "%YAML 1.1\n---\n"])
def test_opencvs_first_line_is_passed_over_but_still_counted(header):
    Path("m.yaml").write_text(header + YAML)
    assert list(read_map("m.yaml").cells) == CELLS
    Path("m.yaml").write_text(header + YAML.replace("0.05", "fine"))
    with pytest.raises(InputError, match=f"line {len(header.splitlines()) + 2}: resolution"):
        read_map("m.yaml")
