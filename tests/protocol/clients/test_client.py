"""The async client against a real server, under trio and asyncio."""

import asyncio
import functools
import socket

import anyio
import msgpack
import numpy as np
import pytest

import oracle
from anyplan_protocol import ConnectionLost, InputError, connect
from anyplan_protocol._address import parse_address
from anyplan_protocol._spawn import local_server
from anyplan_protocol.framing import ReplyReader, encode
from anyplan_protocol.messages import Interrupt, Ok
from anyplan_protocol.problems import Grid, Map, Tiles
from harness import EASY, HARD, MEDIUM, frame


def on_both(test):
    @pytest.mark.parametrize("backend", ["trio", "asyncio"])
    def run(address, backend):
        anyio.run(functools.partial(test, address), backend=backend)

    return run


@on_both
async def test_many_tasks_share_a_connection(address):
    results = {}

    async def solve(seed):
        results[seed] = await planner.solve(Tiles.random(seed, 3, 2))

    async with connect(address) as planner, anyio.create_task_group() as tasks:
        for seed in range(30):
            tasks.start_soon(solve, seed)
    for seed in range(30):
        problem = {"domain": "tiles", "width": 3, "tiles": Tiles.random(seed, 3, 2).tiles}
        oracle.check(problem, results[seed], oracle.least_cost(problem))
        assert results[seed].status == "optimal"


@on_both
async def test_leaving_the_block_interrupts(address):
    async with connect(address) as planner, planner.search(MEDIUM, algorithm="rectangle") as search:
        incumbent = await anext(search)
    assert search.result.reason == "interrupt"
    assert search.result.cost <= incumbent.cost


@on_both
async def test_a_deadline_can_be_set_later(address):
    async with connect(address) as planner, planner.search(HARD) as search:
        with pytest.raises(InputError, match="deadline_ms"):
            search.set_deadline(-1)
        search.set_deadline(1)
        assert (await search.wait()).reason == "deadline"


@on_both
async def test_cancelling_a_task_interrupts_its_search(address):
    async with connect(address) as planner:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(planner.solve, HARD)
            while (await planner.stats()).running == 0:
                pass
            tasks.cancel_scope.cancel()
        assert (await planner.stats()).running == 0


def test_asyncios_own_cancellation_interrupts_too(address):
    async def main():
        async with connect(address) as planner:
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(planner.solve(HARD), 0.01)
            assert (await planner.stats()).running == 0

    asyncio.run(main())


@on_both
async def test_a_refusal_is_a_plain_exception_and_the_connection_goes_on(address):
    with pytest.raises(InputError, match="did you mean 'deadline_ms'"):
        async with connect(address) as planner:
            with pytest.raises(InputError, match="tiles must hold"):
                async with planner.search({**EASY, "width": 2}) as search:
                    await anext(search)
            assert (await planner.solve(EASY)).status == "optimal"
            await planner.solve(EASY, deadline=5)


@on_both
async def test_a_kept_map_and_numpy_numbers(address):
    async with connect(address) as planner:
        await planner.put_map("hall", Map(rows=["...."]))
        assert (await planner.solve(Grid("hall", np.array([0, 0]), (np.int64(3), 0)))).cost == 3


async def test_a_unix_socket_and_no_workers(tmp_path):
    with local_server("--unix", str(tmp_path / "a.sock"), "--workers", "0") as server:
        assert server.address == str(tmp_path / "a.sock")
        async with connect(tmp_path / "a.sock") as planner:
            assert (await planner.solve(HARD, deadline_ms=5)).reason == "deadline"


async def test_an_absent_server_is_named():
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{bound.getsockname()[1]}"
        with pytest.raises(ConnectionLost, match=f"no anyplan server at {address} .Connection refused"):
            async with connect(address):
                pass


async def test_a_lost_server_leaves_the_last_incumbent():
    with local_server() as server:
        async with connect(server.address) as planner:
            with pytest.raises(ConnectionLost, match="lost the connection") as lost:
                async with planner.search(MEDIUM, algorithm="rectangle") as search:
                    async for _ in search:
                        server.process.kill()
            oracle.check(MEDIUM, lost.value.incumbent)
            assert lost.value.incumbent is search.incumbent
            with pytest.raises(ConnectionLost):
                await planner.solve(EASY)


def test_framing_skips_what_it_does_not_know_wherever_the_bytes_are_cut():
    data = frame(type="novelty", id=1) + frame(type="ok", id=2, novelty=[3]) + encode(Ok(4))
    for cut in range(len(data)):
        reader, replies = ReplyReader(), []
        for part in (data[:cut], data[cut:]):
            reader.feed(part)
            replies += reader
        assert replies == [Ok(2), Ok(4)]


def test_a_frame_is_a_length_and_a_map():
    data = encode(Interrupt(5))
    assert int.from_bytes(data[:4], "big") == len(data) - 4
    assert msgpack.unpackb(data[4:]) == {"type": "interrupt", "id": 5}


@pytest.mark.parametrize(
    ("text", "parts"),
    [("robot:80", ("robot", 80)), ("robot", ("robot", 7683)), ("[::1]:9", ("::1", 9)), ("run/a", ("run/a", None))],
)
def test_addresses(text, parts):
    assert parse_address(text) == parts


@on_both
async def test_a_kept_search_resumes_and_is_released_with_its_block(address):
    async with connect(address) as planner:
        assert "rectangle" in planner.welcome.algorithms
        async with planner.search(HARD, keep=True, max_expansions=10) as search:
            assert (await search.wait()).expanded == 10
            search.resume(max_expansions=5)
            assert (await search.wait()).expanded == 15
            assert (await planner.stats()).kept == 1
        assert (await planner.stats()).kept == 0


async def test_a_plan_larger_than_the_sockets_buffers(address):
    rows = [["." * 1000, "#" * 999 + ".", "." * 1000, "." + "#" * 999][y % 4] for y in range(1001)]
    async with connect(address) as planner, planner.search(Grid(Map(rows=rows), (0, 0), (999, 1000))) as search:
        result = await search.wait()
    assert len(result.plan) == result.cost == 501 * 999 + 1000
    assert search.incumbent.plan == result.plan
