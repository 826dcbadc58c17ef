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

from anyplan_protocol import ConnectionLost, InputError, connect, connect_blocking, framing, messages, problems

DATA = Path(__file__).parent / "data"
CONVERSATIONS = json.loads((DATA / "conversations.json").read_text())
PANCAKES = problems.Pancake([3, 1, 2])
PATIENCE = 60  # seconds; only a failing test waits for it


@contextmanager
def serving(*flags):
    command = [Path(sys.executable).with_name("anyplan-server"), "--port", "0", "--workers", "1", *flags]
    with subprocess.Popen(command, cwd=DATA / "files", stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().removeprefix("listening on ").strip()
            server.terminate()
            assert server.wait(PATIENCE) == 0
        finally:
            server.kill()


@contextmanager
def both_servers():
    with (
        serving("--domain", "released_domain.py", "--map", "rooms=rooms.map") as usual,
        serving("--token-file", "token.txt", "--memory-mb", "8") as guarded,
    ):
        yield {"usual": usual, "guarded": guarded}


@pytest.fixture(scope="module")
def servers():
    with both_servers() as addresses:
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
            assert now == (pytest.approx(value, rel=1e-9) if isinstance(value, float) else value), (name, reply)


@pytest.mark.parametrize("name", CONVERSATIONS)
def test_a_conversation_goes_as_recorded(servers, name):
    with wire_to(servers[CONVERSATIONS[name]["server"]]) as wire:
        for request, released in CONVERSATIONS[name]["steps"]:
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


def test_the_commands_reach_a_server(servers):
    def printed(*words):
        flags = ["--server", servers["guarded"], "--token-file", "token.txt", "--json"]
        command = [Path(sys.executable).with_name("anyplan"), *words, *flags]
        return json.loads(subprocess.check_output(command, cwd=DATA / "files", timeout=PATIENCE))

    assert printed("solve", "rooms.map", "--start", "0,0", "--goal", "1,0")["plan"] == [[1, 0]]
    [(_, stats)] = CONVERSATIONS["stats"]["steps"]
    assert stats.keys() <= printed("stats").keys()
