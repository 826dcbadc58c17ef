"""Kept models, and models so large that their frames are decoded in pieces."""

import msgpack
import pytest

import anyplan
from anyplan.bench.load.inputs import long_lists, switches, task, wide_actions
from anyplan.service.settings import Limits
from anyplan.service.wire.decoding import LargeFrame
from anyplan.service.wire.packed import Packed
from harness import EASY, frame

SMALL, WIDE = switches(3, 3), wide_actions(1500, 2)
NAMES = list(WIDE["variables"])


async def ask(bench, agent, type, **fields):
    await agent.send(type, id=1, **fields)
    await bench.until(lambda: any(map(agent.has, ("ok", "error", "result"))))
    return agent.answer()


async def test_a_model_is_kept_for_all_connections_apart_from_the_maps_until_it_is_dropped(bench):
    bench = bench()
    owner, other, problem = bench.connect(), bench.connect(), task("a", {"switch 2": True})
    await ask(bench, owner, "put_map", name="a", map={"rows": ["."]})
    await ask(bench, owner, "put_model", name="a", model=SMALL)
    assert (await ask(bench, other, "put_model", name="a", model={**SMALL, "variables": {}}))["code"] == "bad_problem"
    assert (await ask(bench, other, "submit", problem=problem))["plan"] == ["press 0", "press 1", "press 2"]
    await other.send("stats", id=0)
    assert {"maps": 1, "models": 1}.items() <= other.answer().items()
    await ask(bench, other, "drop_model", name="a")
    assert "unknown model 'a'" in (await ask(bench, owner, "submit", problem=problem))["message"]
    await other.send("stats", id=0)
    assert {"maps": 1, "models": 0}.items() <= other.answer().items()


async def test_the_models_have_a_limit_and_are_freed_with_the_server(bench):
    bench = bench(limits=Limits(models=1))
    agent = bench.connect()
    answers = [await ask(bench, agent, "put_model", name=name, model=SMALL) for name in "aab"]
    assert [answer.get("code") for answer in answers] == [None, None, "busy"]
    assert "limit models of 1" in answers[2]["message"]
    assert bench.server.shared.budget.held > 0
    bench.server.free_all()
    assert bench.server.shared.budget.held == 0


LARGE = {
    "long start, goal and costs": (
        switches(1000, 3000),
        {
            "start": {f"switch {number}": True for number in range(998)},
            "goal": {f"switch {number}": True for number in range(1000)},
            "costs": {f"press {number}": 9 - number // 1000 for number in range(3000)},
        },
        ["press 2998", "press 2999"],
    ),
    "actions larger than value_bytes": (
        wide_actions(5000, 2),
        {"goal": {"stock 4999": 2}, "costs": {"deliver 0": 2}},
        ["deliver 1"] * 2,
    ),
    "a few long lists": (long_lists(4, 4000), {"goal": {"robot 0": "place 0/1"}}, ["go"]),
}


@pytest.mark.parametrize(("model", "fields", "plan"), LARGE.values(), ids=LARGE)
async def test_a_large_model_gives_the_same_plan_kept_inline_and_in_process(bench, model, fields, plan):
    bench, options = bench(), {"algorithm": "astar", "heuristic": "paper"}
    agent = bench.connect()
    assert (await ask(bench, agent, "put_model", name="a", model=model))["type"] == "ok"
    for given in ("a", model):
        assert (await ask(bench, agent, "submit", problem=task(given, **fields), **options))["plan"] == plan
    assert anyplan.solve(task(model, **fields), **options).plan == plan


def unpacked(value):
    if isinstance(value, Packed):
        pieces = list(value.pieces())
        assert max(map(len, pieces)) < 500
        whole = {name: item for piece in pieces for name, item in piece.items()} if is_map(pieces) else sum(pieces, [])  # noqa: RUF017
        assert unpacked(whole) == msgpack.unpackb(value.packed())
        value = whole
    if isinstance(value, dict):
        return {name: unpacked(item) for name, item in value.items()}
    return list(map(unpacked, value)) if isinstance(value, list) else value


def is_map(pieces):
    return isinstance(pieces[0], dict)


@pytest.mark.parametrize("size", [7, 4099, 1 << 20])
def test_a_frame_is_decoded_alike_wherever_it_is_cut(size):
    model = {**WIDE, "actions": [*SMALL["actions"], WIDE["actions"][0], ["x" * 20_000], *SMALL["actions"]]}
    message = {"problem": task(model, dict.fromkeys(NAMES, 1)), "id": 1}
    body = msgpack.packb(message)
    large = LargeFrame(len(body), Limits())
    for first in range(0, len(body), size):
        large.feed(body[first : first + size])
    assert isinstance(large.message["problem"]["model"]["variables"], Packed)
    assert unpacked(large.message) == message


def inline(model=WIDE, **fields):
    return frame(type="submit", id=7, problem=task(model, **{"goal": {}, **fields}))


def with_action(**fields):
    return inline({**WIDE, "actions": [{"name": "a", **fields}]})


def last_as_first(data):
    """Two keys of a map become the same, which a dict could not show."""
    head, _, tail = data.rpartition(b"stock 1499")
    return head + b"stock 1000" + tail


ONES = dict.fromkeys(NAMES, 1)
BAD = {
    "a variable twice": (last_as_first(inline({**WIDE, "actions": []})), "has 'stock 1000' twice"),
    "a need twice": (last_as_first(with_action(needs=ONES)), "needs['stock 1000'] is given twice"),
    "a goal twice": (last_as_first(inline(goal=ONES)), "goal has 'stock 1000' twice"),
    "set and added to": (with_action(sets=ONES, adds={"stock 9": 1}), "adds['stock 9'] is in 'sets' too"),
    "a misspelt variable": (with_action(sets=ONES | {"stok 1234": 1}), "did you mean 'stock 1234'?"),
    "no such variable": (with_action(adds=ONES | {5: 1}), "adds: unknown variable 5"),
    "a misspelt field": (with_action(needs=ONES, set={}), "actions[0]: unknown field 'set'; did you mean 'sets'?"),
    "a list as needs": (with_action(needs=NAMES * 2), "actions[0].needs must be a map"),
    "a list as start": (inline(start=NAMES), "start must be a map, not a list of 1500 items"),
    "a wrong cost": (inline(switches(2, 900), costs={f"press {n}": 800 - n for n in range(900)}), "'press 801'"),
    "a list as a key": (inline(start=ONES | {(1,): 1}), "could not be decoded"),
    "a long map for a cell": (
        frame(type="submit", id=7, problem={"domain": "grid", "map": "a", "start": ONES, "goal": ONES}),
        "start must be a list of 2 items, not a map of 1500 entries",
    ),
    "too many variables": (inline(switches(16_385, 1)), "model_variables of 16384"),
}


@pytest.mark.parametrize(("data", "words"), BAD.values(), ids=BAD)
async def test_a_fault_in_a_long_map_is_named_and_all_else_goes_on(bench, data, words):
    bench = bench()
    agent = bench.connect()
    await agent.write(data)
    await bench.until(lambda: agent.has("error") or agent.has("result"))
    assert words in agent.answer()["message"]
    assert (await ask(bench, agent, "submit", problem=EASY))["status"] == "optimal"
