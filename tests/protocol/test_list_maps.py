"""A list of lists is a map wherever a numpy array is."""

import json
from array import array

import msgpack
import numpy as np
import pytest

from anyplan.cli.main import main
from anyplan_protocol import InputError, connect, connect_blocking
from anyplan_protocol.formats import read_map
from anyplan_protocol.framing import encode
from anyplan_protocol.messages import PutMap, Submit
from anyplan_protocol.problems import Grid, Map

NUMBERS, BOOLS = [[0, 254, 0], [0, 0, 0]], [[False, True, False], [False, False, False]]
MAP = Map(width=3, height=2, cells=bytes([0, 254, 0, 0, 0, 0]))


def grid(map):
    return {"domain": "grid", "map": map, "start": [0, 0], "goal": [2, 0]}


@pytest.mark.parametrize("rows", [NUMBERS, BOOLS, tuple(map(tuple, NUMBERS)), list(np.array(BOOLS))])
async def test_both_clients_send_it(address, rows):
    vacuum = {"domain": "vacuum", "map": rows, "start": (0, 0), "dirt": [[2, 0]]}
    problems = [grid(rows), Grid(rows, (0, 0), (2, 0)), grid("lists"), vacuum]
    async with connect(address) as planner:
        await planner.put_map("lists", rows)
        assert [(await planner.solve(problem)).cost for problem in problems] == [4, 4, 4, 5]
        await planner.drop_map("lists")
    with connect_blocking(address) as planner:
        planner.put_map("lists", rows)
        assert [planner.solve(problem).cost for problem in problems] == [4, 4, 4, 5]
        planner.drop_map("lists")


def test_typed_messages_carry_it_and_a_users_own_domain_keeps_its_lists():
    assert encode(PutMap(1, "a", NUMBERS)) == encode(PutMap(1, "a", MAP))
    assert encode(Submit(1, grid(NUMBERS))) == encode(Submit(1, grid(MAP)))
    assert b"cells" not in encode(Submit(1, {"domain": "maze", "map": NUMBERS}))


@pytest.mark.parametrize("content", [NUMBERS, BOOLS, {"map": NUMBERS}, grid(NUMBERS), grid(BOOLS)])
def test_a_json_file_holds_it(tmp_path, capfd, content):
    path, picture = tmp_path / "a.json", tmp_path / "a.png"
    path.write_text(json.dumps(content))
    assert read_map(path) == MAP
    assert main(["solve", str(path), "--start", "0,0", "--goal", "2,0", "--json", "--picture", str(picture)]) == 0
    assert json.loads(capfd.readouterr().out)["cost"] == 4


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[0, 0], [0]], "rows of one length"),
        ([[0, 0.5]], "not float"),
        ([[0, 0], [-1, 0]], r"cell \[0, 1\] is -1"),
        ([[0, None]], "must hold bool"),
        ([[]], "two dimensions and a cell"),
    ],
)
def test_lists_that_are_no_map_are_refused_as_the_array_is(tmp_path, rows, words):
    (tmp_path / "a.json").write_text(json.dumps(rows))
    with pytest.raises(InputError, match=f"a.json: .*{words}"):
        read_map(tmp_path / "a.json")
    with pytest.raises(InputError, match=words):
        encode(Submit(1, grid(rows)))


@pytest.mark.parametrize("side", [3, 300])
async def test_on_the_wire_too_in_a_small_frame_or_a_large_one(bench, side):
    bench, cells = bench(), [[0, 254, *[0] * (side - 2)]] + [[0] * side] * (side - 1)
    agent = bench.connect()
    await agent.submit({"domain": "grid", "map": cells, "start": [0, 0], "goal": [2, 0]})
    await agent.send("put_map", id=2, name="uneven", map=[*cells, [0]])
    await bench.until_idle()
    answers = {each["id"]: each for each in agent.answers()}
    assert (answers[1]["cost"], "rows of one length" in answers[2]["message"]) == (4, True)


def test_a_client_sends_a_view_of_wider_numbers_by_value():
    cells = memoryview(array("H", [0, 254]))
    sent = encode({"type": "put_map", "id": 1, "name": "wide", "map": {"width": 2, "height": 1, "cells": cells}})
    assert msgpack.unpackb(sent[4:])["map"]["cells"] == [0, 254]


@pytest.mark.parametrize(
    ("given", "ending"),
    [
        (["..", ".."], '{"rows": ["..#", "..."]}'),
        ([[".", "#"]], '{"rows": ["..#", "..."]}'),
        (np.array(["..", ".."]), '{"rows": ["..#", "..."]}'),
        (np.array([[".", "#"]]), '{"rows": ["..#", "..."]}'),
        ([[0, 256]], "cell [1, 0] is 256"),
        (np.array([[0, 256]]), "cell [1, 0] is 256"),
        ([[0, -1]], 'ROS occupancy grid, give `Map.from_array(array, values="occupancy")`'),
        (np.array([[0, -1]]), 'ROS occupancy grid, give `Map.from_array(array, values="occupancy")`'),
        ([[0, 0.5]], "`[[value > 0.5 for value in row] for row in rows]`"),
        (np.array([[0, 0.5]]), "`array > 0.5`"),
        ([[0, True]], "do not mix the two"),
        ([[None]], "not NoneType"),
    ],
)
def test_a_refusal_has_only_a_hint_that_helps(given, ending):
    with pytest.raises(InputError) as refusal:
        Map.from_array(given)
    assert refusal.value.message.endswith(ending)


def test_other_work_gets_a_turn_after_each_row():
    assert len(list(Map._over_array([[0] * 100] * 50)._raster())) == 50


@pytest.mark.parametrize("map", [MAP, Map(rows=[".#.", "..."]), Map(width=3, height=2, cells=list(MAP.cells))])
def test_every_form_of_map_gives_an_array_of_its_own(map):
    map.to_array()[0, 0] = 9
    assert map.to_array().tolist() == NUMBERS
