"""A budget that is full of maps and models still takes changes to them, and still holds."""

import math
import random

import pytest

import anyplan
from anyplan.kernel.machine import MEGABYTE
from anyplan_protocol._steps import finish
from harness import frame

SIDE, NODES = 600, 3000


def floor(value=0):
    return {"width": SIDE, "height": SIDE, "cells": bytes([value]) * SIDE**2}


def ring(cost=1, directed=False):
    return {"edges": [[node, (node + 1) % NODES, cost] for node in range(NODES)], "directed": directed}


def model(verb="press"):
    return {"variables": {"on": "bool"}, "actions": [{"name": f"{verb} {n}", "sets": {"on": True}} for n in range(900)]}


PUTS = {
    "cells": lambda: {"type": "put_map", "map": floor()},
    "rows": lambda: {"type": "put_map", "map": {"rows": ["." * SIDE] * SIDE}},
    "graph": lambda: {"type": "put_map", "map": ring()},
    "arrows": lambda: {"type": "put_map", "map": ring(directed=True)},
    "model": lambda: {"type": "put_model", "model": model()},
}


async def ask(agent, **message):
    """No worker runs, so a change must not count on one to free what came before it."""
    await agent.write(frame(id=0, **message))
    assert agent.budget.held <= agent.budget.size
    answer = agent.answer()
    return answer.get("code", answer["type"])


@pytest.fixture
async def full(bench):
    bench = bench(memory_bytes=8 * MEGABYTE, share_for_tables=0.25)
    agent = bench.agent = bench.connect()
    agent.budget = bench.server.shared.budget
    for name, put in PUTS.items():
        assert await ask(agent, name=name, **put()) == "ok"
    fillers = [PUTS["cells"](), PUTS["model"](), {"type": "put_map", "map": {"rows": ["." * 60] * 60}}]
    for kind, put in enumerate(fillers):
        number = 0
        while (answer := await ask(agent, name=f"{kind}-{number}", **put)) == "ok":
            number += 1
        assert answer == "busy"
    assert agent.budget.held > 0.7 * agent.budget.size
    return bench


@pytest.mark.parametrize("name", PUTS)
async def test_a_world_is_replaced_by_one_of_its_size_again_and_again(full, name):
    assert [await ask(full.agent, name=name, **PUTS[name]()) for _ in range(5)] == ["ok"] * 5


async def test_replacements_that_arrive_together_take_turns(full):
    agents = [full.connect() for _ in range(6)]
    data = b"".join(frame(id=id, name=name, **put()) for id, (name, put) in enumerate(PUTS.items()))
    for first in range(0, len(data), 100_000):
        for agent in agents:
            await agent.write(data[first : first + 100_000])
    assert [each["type"] for agent in agents for each in agent.take()] == ["ok"] * 30


async def test_a_new_map_that_is_on_its_way_does_not_take_the_room_of_a_replacement(full):
    other, data = full.connect(), frame(id=0, name="another", **PUTS["cells"]())
    await other.write(data[:-9])
    for id, (name, put) in enumerate(PUTS.items()):
        await full.agent.write(frame(id=id, name=name, **put()))
    await other.write(data[-9:])
    assert ([each["type"] for each in full.agent.take()], other.answer()["code"]) == (["ok"] * 5, "busy")


async def test_patches_all_over_the_maps_all_take_effect(full):
    draw, names = random.Random(1), ["cells", "rows", "0-0", "0-1", "0-2"]
    expected = {name: bytearray(SIDE**2) for name in names}
    for _ in range(1200):
        name, x, y, value = draw.choice(names), draw.randrange(SIDE), draw.randrange(SIDE), draw.randrange(255)
        assert await ask(full.agent, type="patch_map", name=name, cells=[[x, y, value]]) == "ok"
        expected[name][y * SIDE + x] = value
    expected["0-0"] = draw.randbytes(SIDE**2)
    window = {"x": 0, "y": 0, "width": SIDE, "height": SIDE, "cells": expected["0-0"]}
    assert await ask(full.agent, type="patch_map", name="0-0", window=window) == "ok"
    wrong = [[x, y, 1] for x in range(0, SIDE, 9) for y in range(0, SIDE, 9)] + [[SIDE, 0, 1]]
    assert await ask(full.agent, type="patch_map", name="cells", cells=wrong) == "bad_problem"
    for name in names:
        assert bytes(finish(full.server.shared.shelves["map"].find(name).flattened()).cells) == expected[name]
    assert await ask(full.agent, name="graph", **PUTS["graph"]()) == "ok"


@pytest.mark.parametrize("name", ["graph", "arrows"])
@pytest.mark.parametrize("length", [40, NODES])
async def test_patches_all_over_a_graph_all_take_effect(full, name, length):
    draw, directed = random.Random(2), name == "arrows"
    costs = {(node, (node + 1) % NODES): 1 for node in range(NODES)}
    for _ in range(2 * NODES // length):
        tails = [draw.randrange(NODES) for _ in range(length)]
        edges = [[tail, (tail + 1) % NODES, draw.randint(1, 9)] for tail in tails[length // 4 :]]
        edges += [[tail % 300, tail % 300 + 7, draw.choice([None, 3, 30])] for tail in tails[: length // 4]]
        assert await ask(full.agent, type="patch_map", name=name, edges=edges) == "ok"
        costs |= {(tail, head): cost for tail, head, cost in edges}
    edges = [[*ends, cost] for ends, cost in costs.items() if cost is not None]
    for _ in range(8):
        problem = {"domain": "graph", "start": draw.randrange(300), "goal": draw.randrange(NODES)}
        await full.agent.submit(problem | {"map": name}, algorithm="astar")
        await full.until_idle()
        expected = anyplan.solve(problem | {"edges": edges, "directed": directed}, "astar").cost
        assert math.isclose(full.agent.answer()["cost"], expected)


async def test_searches_on_old_versions_give_way_to_a_change(full):
    keeper = full.connect()
    problem = {"domain": "grid", "map": "cells", "start": [0, 0], "goal": [500, 500]}
    for id in range(8):
        await keeper.submit(problem, id=id, keep=True, max_expansions=1, algorithm="astar", heuristic="paper")
        await full.until_idle()
        assert keeper.answer()["reason"] == "expansions"
        assert await ask(full.agent, type="put_map", name="cells", map=floor(id)) == "ok"
    await keeper.send("resume", id=0)
    assert keeper.answer()["reason"] == "memory"


async def test_a_map_too_large_for_a_second_copy_is_kept_with_a_warning(bench):
    agent = bench(memory_bytes=8 * MEGABYTE).connect()
    await agent.send("put_map", id=0, name="vast", map={"width": 2500, "height": 2500, "cells": bytes(2500**2)})
    await agent.send("patch_map", id=0, name="vast", cells=[[1, 1, 254]])
    kept, patched = agent.take()
    assert "no room for a second copy" in kept["warnings"][0]
    assert patched["type"] == "ok"
