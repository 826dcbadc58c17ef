"""`read_model`, and the clients' calls that keep what it reads."""

import gzip
import json

import msgspec
import pytest

import anyplan
from anyplan_protocol import InputError, PlannerWarning, connect, connect_blocking, local_server
from anyplan_protocol.formats import read_model

YAML = """\
variables:
  wood: {min: -2, max: 010}
  on: bool
  lamp: [off, on, 1, true, null]
actions:
  - &switch
    name: no
    cost: 2e0
    needs: {lamp: {"!=": on}, on: No}
    sets: {lamp: on, on: yes}
  - <<: *switch
    name: 12
    needs:
      lamp: on
      wood: {<: 8}
    sets: {lamp: 1}
    adds: {wood: +3}
"""
MODEL = {
    "variables": {"wood": {"min": -2, "max": 10}, "on": "bool", "lamp": ["off", "on", "1", "true", "null"]},
    "actions": [
        {"name": "no", "cost": 2, "needs": {"lamp": {"!=": "on"}, "on": False}, "sets": {"lamp": "on", "on": True}},
        {
            "name": "12",
            "cost": 2,
            "needs": {"lamp": "on", "wood": {"<": 8}},
            "sets": {"lamp": "1"},
            "adds": {"wood": 3},
        },
    ],
}
PROBLEM = {"domain": "model", "model": "lamps", "start": {}, "goal": {"wood": 1}}
LONG_COMMENT = "# so that the faster parser reads it\n" * 2000
FILES = {
    "a.yaml": YAML.encode(),
    "long.yaml": (YAML + LONG_COMMENT).encode(),
    "windows.YML": YAML.replace("\n", "\r\n").encode("utf-16"),
    "a.yaml.gz": gzip.compress(f"---\n{YAML}---\n".encode(), mtime=0),
    "json.yaml": json.dumps(MODEL, indent=2).encode(),
    "a.json": json.dumps(MODEL).encode("utf-8-sig"),
    "problem.json": json.dumps(PROBLEM | {"model": MODEL}).encode(),
    "problem.yaml": json.dumps(PROBLEM | {"model": MODEL}).encode(),
}


@pytest.mark.parametrize("name", FILES)
def test_every_form_gives_the_same_model(tmp_path, name):
    (tmp_path / name).write_bytes(FILES[name])
    model = msgspec.to_builtins(read_model(tmp_path / name))
    assert model == MODEL
    assert model["actions"][0]["sets"]["on"] is True


BAD = [
    (YAML.replace("  on: bool", "  wood: bool"), ", line 3: 'wood' is given twice; it is also on line 2"),
    (YAML.replace("    adds", "    add"), ", line 17: model.actions[1]: unknown field 'add'; did you mean 'adds'?"),
    (YAML.replace("2e0", "-1"), ", line 8: model.actions[0].cost must be at least 0"),
    (YAML.replace("    name: no\n", ""), ", line 6: the field 'model.actions[0].name' is missing"),
    (YAML.replace("actions", "acions"), ", line 5: model: unknown field 'acions'"),
    (YAML.replace("{<: 8}", "{>=: 8}"), ', line 15: a comparison is a map whose key is in quotes, such as {">=": 2}'),
    (YAML.replace("{<: 8}", ">= 8"), ", line 15: a comparison is a map"),
    (YAML.replace("{<: 8}", "!= 8"), ", line 15: a comparison is a map"),
    (YAML.replace('"!=": on', "!=: on"), ", line 9: a comparison is a map"),
    (YAML.replace("      lamp: on", "      lamp: !on"), ", line 14: the tag '!on' means nothing"),
    (YAML.replace("      lamp: on", "      lamp: ! on"), ", line 14: the tag '!' means nothing"),
    ("# 灯 é\n" + YAML.replace("on: No", "on: ! true"), ", line 10: the tag '!' means nothing"),
    (YAML.replace("*switch", "*swich"), ", line 11: not YAML: found undefined alias"),
    (YAML + "---\n" + YAML.replace("switch", "b"), ", line 19: a second document"),
    ("variables: &a {<<: *a}", ": a map is merged into itself"),
    ("- " * 5000, ": not YAML"),
    ("# nothing\n", ": the file is empty"),
    ("[1, 2]", ": a model is a map with 'variables' and 'actions'"),
]


@pytest.mark.parametrize(("text", "words"), BAD, ids=[words for _, words in BAD])
@pytest.mark.parametrize("padding", ["", "\n" + LONG_COMMENT], ids=["short", "long"])
def test_a_fault_is_named_with_its_line(tmp_path, text, words, padding):
    (path := tmp_path / "a.yaml").write_text(text + padding)
    with pytest.raises(InputError) as refusal:
        read_model(path)
    assert str(refusal.value).startswith(f"{path}{words}")


def test_a_local_planner_keeps_warns_of_and_drops_a_model():
    with anyplan.LocalPlanner(workers=1) as planner:
        with pytest.warns(PlannerWarning, match="'never' can never apply"):
            planner.put_model("lamps", MODEL | {"actions": [{"name": "never", "needs": {"wood": 99}}]})
        planner.put_model("lamps", MODEL)
        assert planner.solve(PROBLEM).plan == ["no", "12"]
        with pytest.raises(InputError, match="read_model"):
            planner.put_model("lamps", "lamps.yaml")
        planner.drop_model("lamps")
        assert planner.stats().models == 0


async def test_the_async_client_keeps_and_drops_a_model(address):
    async with connect(address) as planner:
        await planner.put_model("lamps", MODEL)
        assert (await planner.solve(PROBLEM)).plan == ["no", "12"]
        await planner.drop_model("lamps")
        with pytest.raises(InputError, match="unknown model 'lamps'"):
            await planner.solve(PROBLEM)


def test_a_server_keeps_a_model_from_its_start(tmp_path):
    (tmp_path / "a.yaml").write_text(YAML)
    with local_server("--model", f"lamps={tmp_path / 'a.yaml'}") as server, connect_blocking(server.address) as planner:
        assert planner.solve(PROBLEM).plan == ["no", "12"]
