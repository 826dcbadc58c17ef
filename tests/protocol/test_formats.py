"""Files, clean and as people save them."""

import json

import pytest

from anyplan.cli.main import main
from anyplan_protocol import InputError
from anyplan_protocol.formats import read_movingai_map, read_problem, read_scenarios, read_token
from harness import EASY
from savings import SAVINGS

MAP = "type octile\nheight 2\nwidth 3\nmap\n.@.\n..T\n"
SCEN = "version 1\n0\tmaps/dao/my room.map\t3\t2\t0\t0\t1\t1\t2.0\n"


@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_however_a_file_is_saved_it_reads_the_same(tmp_path, save):
    for name, text in {"my room.map": MAP, "a.scen": SCEN, "a.json": json.dumps(EASY, indent=1)}.items():
        (tmp_path / name).write_bytes(save(text))
    assert read_movingai_map(tmp_path / "my room.map").rows == [".@.", "..T"]
    assert [each[:4] for each in read_scenarios(tmp_path / "a.scen")] == [(tmp_path / "my room.map", (0, 0), (1, 1), 2)]
    assert read_problem(tmp_path / "a.json") == EASY
    (tmp_path / "token").write_bytes(save("secret\n"))
    assert read_token(tmp_path / "token") == "secret"


@pytest.mark.parametrize(
    ("read", "content", "words"),
    [
        (read_problem, None, "bad: No such file"),
        (read_problem, '{\n"a": 1,\n}', "not JSON: a comma follows the last item"),
        (read_problem, '{"a": [1,]}', "a comma follows the last item"),
        (read_problem, "// mine\n{}", "line 1: not JSON: there is a comment at column 1"),
        (read_problem, '{"map": [[True]]}', "'True' at column 11; JSON has"),
        (read_problem, "\n", "the file is empty"),
        (read_problem, '{"a" 1}', "Expecting ':' delimiter at column 6"),
        (read_problem, "[]", "a problem is a JSON object"),
        (read_problem, '{"a": 1, "a": 2}', "'a' is given twice"),
        (read_problem, '{"width": NaN}', "the field 'width' is NaN"),
        (read_problem, '{"a": 1' + "0" * 5000 + "}", "too large"),
        (read_problem, "[" * 100_000, "nested too deeply"),
        (read_problem, b'{\n"a": "\xe9"}', "line 2: this is not Unicode"),
        (read_movingai_map, "", "not a Moving AI map"),
        (read_movingai_map, MAP.replace("height 2", "height two"), "line 2: expected"),
        (read_movingai_map, MAP.replace("..T", ".."), "line 6: this row has 2 cells, but the width is 3"),
        (read_movingai_map, MAP.replace("..T", ".x."), "line 6: 'x' at x = 1"),
        (read_movingai_map, MAP + "...\n", "line 7: this row is past the height"),
        (read_movingai_map, MAP[:-4], "ends after 1 rows"),
        (read_scenarios, "version 1\n", "no scenarios"),
        (read_scenarios, SCEN.replace("2.0", "2,0"), "line 2: the length must be a number of 0 or more, such as 12.5"),
        (read_scenarios, SCEN.replace("2.0", "-1"), "the length must be a number of 0 or more, such as 12.5, not '-1'"),
        (read_scenarios, SCEN.replace("2.0", "2.0\t7"), "goal y, length), but this line has 10"),
        (read_scenarios, SCEN.replace("2.0", "2\t7"), "but this line has 10"),
        (read_scenarios, SCEN.replace("2.0", "2\t7").replace("\t", " "), "but this line has 10"),
        (read_scenarios, SCEN.replace("2.0", "2\t7").replace(".map", ""), "but this line has 10"),
        (read_scenarios, SCEN.replace("\t2.0", ""), "but this line has 8"),
        (read_scenarios, SCEN.replace("\t1\t1", "\t1.5\t1"), "with whole numbers for all but"),
        (read_scenarios, SCEN, "line 2: its map 'maps/dao/my room.map' was not found"),
    ],
)
def test_a_bad_file_is_named_with_its_line_and_cause(tmp_path, read, content, words):
    if content is not None:
        (tmp_path / "bad").write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(InputError) as refusal:
        read(tmp_path / "bad")
    assert str(refusal.value).startswith(str(tmp_path / "bad"))
    assert words in str(refusal.value)


def test_a_scenario_with_a_negative_coordinate_is_skipped_and_the_rest_are_run(tmp_path, capfd):
    (tmp_path / "my room.map").write_text(MAP)
    (tmp_path / "a.scen").write_text(SCEN.replace("\t0\t0", "\t-1\t0") + SCEN)
    assert main(["solve", str(tmp_path / "a.scen"), "--json"]) == 0
    skipped, solved = json.loads(capfd.readouterr().out)["results"]
    assert (skipped["status"], solved["status"]) == ("skipped", "optimal")
    assert skipped["fault"].startswith("start [-1, 0] is off the map")
