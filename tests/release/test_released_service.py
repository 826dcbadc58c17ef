"""Conversations recorded from the released server, and the released ways to use its clients."""

import json
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import anyio
import msgspec
import pytest
from releases import cases, files, recorded

import anyplan
from anyplan_protocol import (
    ConnectionLost,
    InputError,
    PlannerWarning,
    connect,
    connect_blocking,
    formats,
    framing,
    local_server,
    messages,
    problems,
)

PANCAKES = problems.Pancake([3, 1, 2])
PATIENCE = 60  # seconds; only a failing test waits for it


@contextmanager
def serving(release, flags):
    command = [Path(sys.executable).with_name("anyplan-server"), "--port", "0", "--workers", "1", *flags.split()]
    with subprocess.Popen(command, cwd=files(release), stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().removeprefix("listening on ").strip()
            server.terminate()
            assert server.wait(PATIENCE) == 0
        finally:
            server.kill()


@contextmanager
def all_servers():
    with (
        serving("3eb99ca", "--domain released_domain.py --map rooms=rooms.map") as usual,
        serving("3eb99ca", "--token-file token.txt --memory-mb 8") as guarded,
        serving(
            "eb5de52",
            "--domain released_domain.py --map yard=yard.yaml --map roads=roads.csv --model bakery=bakery.yaml",
        ) as stocked,
    ):
        yield {"usual": usual, "guarded": guarded, "stocked": stocked}


@pytest.fixture(scope="module")
def servers():
    with all_servers() as addresses:
        yield addresses


@contextmanager
def wire_to(address):
    host, _, port = address.rpartition(":")
    with socket.create_connection((host, int(port)), PATIENCE) as link, link.makefile("rwb") as wire:
        yield wire


def send(wire, request):
    """A string is raw bytes in hexadecimal. A map's `cells` given as a number is that many zeros, as bin."""
    if isinstance(request, str):
        wire.write(bytes.fromhex(request))
    else:
        if isinstance(size := request.get("map", {}).get("cells"), int):
            request = request | {"map": request["map"] | {"cells": bytes(size)}}
        body = msgspec.msgpack.encode(request)
        wire.write(len(body).to_bytes(4, "big") + body)
    wire.flush()


def receive(wire, wants_incumbent):
    """How many incumbents come depends on timing, so those not asked for are passed over."""
    while header := wire.read(4):
        reply = msgspec.msgpack.decode(wire.read(int.from_bytes(header, "big")))
        if wants_incumbent or reply["type"] != "incumbent":
            return reply
    return {"type": "closed"}


def to_rounding(value):
    if isinstance(value, list):
        return [to_rounding(item) for item in value]
    return pytest.approx(value, rel=1e-9) if isinstance(value, float) else value


def check(reply, released):
    """A recorded "<float>" or the like stands for any value of that type."""
    for name, value in released.items():
        now = reply[name]
        if name == "limits":  # they may only rise; memory_bytes depends on the machine, so it is recorded as 1
            assert {limit: now[limit] for limit in value if now[limit] < value[limit]} == {}
        elif name in ("algorithms", "domains"):
            assert set(value) <= set(now)
        elif isinstance(value, str) and value.startswith("<"):
            assert f"<{type(now).__name__}>" == value, (name, reply)
        else:
            assert type(now) is type(value), (name, reply)
            assert now == to_rounding(value), (name, reply)


@pytest.mark.parametrize(("release", "name", "conversation"), cases("conversations"))
def test_a_conversation_goes_as_recorded(servers, release, name, conversation):
    with wire_to(servers[conversation["server"]]) as wire:
        for request, released in conversation["steps"]:
            if request is not None:
                send(wire, request)
            if released is not None:
                check(receive(wire, released["type"] == "incumbent"), released)


def test_the_public_framing_talks_to_the_server(servers):
    reader = framing.ReplyReader()
    with wire_to(servers["usual"]) as wire:
        send(wire, framing.encode(messages.Submit(7, msgspec.to_builtins(PANCAKES), stream=False)).hex())
        header = wire.read(4)
        reader.feed(header + wire.read(int.from_bytes(header, "big")))
    assert [(type(reply), reply.id, reply.cost) for reply in reader] == [(messages.Result, 7, 2)]


def test_the_blocking_client_is_used_as_released(servers, tmp_path):
    with connect_blocking(servers["guarded"], token="sesame") as planner:
        assert planner.welcome.version == 1
        assert planner.solve(PANCAKES, algorithm="rectangle", params={"aspect": 5}, deadline_ms=60_000).cost == 2
        with pytest.raises(InputError) as refusal:
            planner.solve({"domain": "pancake", "stack": [1, 1]})
        assert (refusal.value.code, type(refusal.value.message)) == ("bad_problem", str)
    with pytest.raises(ConnectionLost) as lost, connect_blocking(str(tmp_path / "absent.sock")):
        pass
    assert lost.value.incumbent is None


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_the_async_client_is_used_as_released(servers, backend):
    async def use():
        async with connect(servers["usual"]) as planner:
            await planner.put_map(backend, {"rows": ["...", "..."]})
            await planner.patch_map(backend, [(1, 0, 254)])
            assert (await planner.solve(problems.Grid(backend, (0, 0), (2, 0)))).cost == 4
            await planner.drop_map(backend)
            async with planner.search(PANCAKES) as search:
                assert all([incumbent.cost >= 2 async for incumbent in search])
            assert (search.result.status, planner.welcome.version) == ("optimal", 1)
            assert (await planner.stats()).connections >= 1

    anyio.run(use, backend=backend)


def a_started_server():
    with local_server("--workers", "1") as server, connect_blocking(server.address) as planner:
        yield planner


@pytest.mark.parametrize("make", [anyplan.LocalPlanner, contextmanager(a_started_server)], ids=["local", "served"])
def test_a_blocking_planner_keeps_maps_graphs_and_models_as_released(make):
    with make() as planner:
        planner.put_map("floor", problems.Map.from_array([[0, 0, 0], [0, 0, 0]], resolution=0.5))
        planner.patch_map("floor", window=problems.Window.from_array(1, 0, [[True]]), wait=False)
        trip = problems.Grid("floor", (0.25, 0.25), (1.25, 0.25), units="metres")
        result = planner.solve(trip, "astar", plan=False)
        assert (result.cost, result.plan, result.path[-1], result.warnings) == (2, None, [1.25, 0.25], [])
        with pytest.warns(PlannerWarning):
            assert planner.solve(trip, hint=[[1, 0], [2, 0]]).cost == 2

        planner.put_map("town", {"edges": [((0, 0), "mill", 1), ("mill", 7, 2), ((0, 0), 7, 5)]})
        planner.patch_map("town", edges=[("mill", 7, None)])
        with planner.submit(problems.Graph(map="town", start=7, goal="mill")) as search:
            assert search.wait(PATIENCE).plan == [(0, 0), "mill"]

        planner.put_model("door", problems.Model({"open": "bool"}, [problems.Action("push", sets={"open": True})]))
        errand = problems.ModelProblem("door", {}, {"open": True}, costs={"push": 3})
        assert (planner.solve(errand).cost, planner.stats().models) == (3, 1)
        planner.drop_model("door")
        with pytest.raises(InputError):
            planner.solve(errand)


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_the_async_client_keeps_graphs_and_models_as_released(servers, backend):
    async def use():
        async with connect(servers["stocked"]) as planner:
            await planner.put_map(backend, {"edges": [(1, 2, 4)], "directed": True})
            await planner.patch_map(backend, edges=[(2, 1, 9)])
            assert (await planner.solve(problems.Graph(map=backend, start=2, goal=1), hint=[1])).cost == 9
            await planner.put_model(backend, formats.read_model(files("eb5de52") / "bakery.yaml"))
            assert (await planner.solve(problems.ModelProblem(backend, {}, {"at": "mill"}))).plan == ["go to mill"]
            await planner.drop_model(backend)

    anyio.run(use, backend=backend)


def test_the_commands_reach_a_server(servers):
    def printed(*words):
        flags = ["--server", servers["guarded"], "--token-file", "token.txt", "--json"]
        command = [Path(sys.executable).with_name("anyplan"), *words, *flags]
        return json.loads(subprocess.check_output(command, cwd=files("3eb99ca"), timeout=PATIENCE))

    assert printed("solve", "rooms.map", "--start", "0,0", "--goal", "1,0")["plan"] == [[1, 0]]
    [(_, stats)] = recorded("3eb99ca", "conversations")["stats"]["steps"]
    assert stats.keys() <= printed("stats").keys()
