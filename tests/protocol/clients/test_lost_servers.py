"""Both Python clients, when their server freezes, or dies and comes back."""

import signal
import time
from contextlib import ExitStack

import anyio
import pytest

import oracle
from anyplan_protocol import ConnectionLost, InputError, connect, connect_blocking, local_server
from anyplan_protocol._clients import watchdog
from harness import EASY, HARD, MEDIUM

GRACE_MS = 300
MIB = 1 << 20
TOO_LARGE_TO_SEND = {"domain": "grid", "map": {"width": 8192, "height": 4096, "cells": bytes(32 * MIB)}}
HALL, ACROSS = {"rows": ["...."]}, {"domain": "grid", "map": "hall", "start": [0, 0], "goal": [3, 0]}


class Server:
    """A real server that can come back at the same address."""

    def __init__(self, stack):
        self._stack = stack
        self.address, self._process = stack.enter_context(local_server("--workers", "1"))
        stack.callback(self.kill)

    def freeze(self):
        self._process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self._process.send_signal(signal.SIGCONT)

    def kill(self):
        self._process.kill()
        self._process.wait()

    def restart(self):
        self.kill()
        port = self.address.rpartition(":")[2]
        self._process = self._stack.enter_context(local_server("--workers", "1", "--port", port)).process

    def revive(self):
        if self._process.poll() is not None:
            self.restart()
        self.thaw()
        with connect_blocking(self.address) as planner:
            planner.stats()


@pytest.fixture(scope="module")
def shared_server():
    with ExitStack() as stack:
        yield Server(stack)


@pytest.fixture
def server(shared_server):
    yield shared_server
    shared_server.revive()


@pytest.fixture(params=["trio", "asyncio"])
def run(request):
    async def bounded(main):
        with anyio.fail_after(60):
            await main()

    return lambda main: anyio.run(bounded, main, backend=request.param)


def frozen():
    return pytest.raises(ConnectionLost, match="seems frozen")


def test_by_default_a_blocking_wait_gives_up(server):
    with connect_blocking(server.address) as planner:
        server.freeze()
        with frozen() as lost:
            planner.submit(EASY, deadline_ms=50).wait(30)
        assert lost.value.incumbent is None


def test_by_default_an_async_solve_gives_up_and_frees_other_tasks(server, run):
    async def main():
        async def wait_for_stats():
            with frozen():
                await planner.stats()

        async with connect(server.address) as planner, anyio.create_task_group() as tasks:
            server.freeze()
            tasks.start_soon(wait_for_stats)
            with frozen():
                await planner.solve(EASY, deadline_ms=50)

    run(main)


def test_each_blocking_wait_with_a_deadline_gives_up(server):
    def poll_with_no_time_left(planner, search):
        while True:
            search.set_deadline(0)
            search.poll()

    def solve_behind_a_patch(planner, search):
        planner.patch_map("hall", [(0, 0, 0)], wait=False)
        planner.solve(EASY, deadline_ms=1)

    waits = [
        lambda planner, search: search.interrupt(),
        lambda planner, search: (search.resume(deadline_ms=1), search.wait()),
        lambda planner, search: planner.solve(TOO_LARGE_TO_SEND, deadline_ms=1),
        poll_with_no_time_left,
        solve_behind_a_patch,
    ]
    for wait in waits:
        with connect_blocking(server.address, grace_ms=GRACE_MS) as planner:
            search = planner.submit(HARD, keep=True, max_expansions=1)
            search.wait()
            server.freeze()
            if wait is not waits[1]:
                search.resume()
            with frozen():
                wait(planner, search)
            server.thaw()


def test_an_async_search_gives_up_with_its_plan_and_so_does_a_blocked_send(server, run):
    async def main():
        async with connect(server.address, grace_ms=GRACE_MS) as planner:
            with frozen() as lost:
                async with planner.search(MEDIUM, algorithm="rectangle") as search:
                    await anext(search)
                    server.freeze()
            oracle.check(MEDIUM, lost.value.incumbent)
        server.thaw()
        async with connect(server.address, grace_ms=GRACE_MS) as planner:
            server.freeze()
            with frozen():
                await planner.solve(TOO_LARGE_TO_SEND, deadline_ms=1)

    run(main)


@pytest.mark.parametrize(("grace_ms", "deadline_ms"), [(None, 1), (1, None), (1, 1e15)])
def test_it_goes_on_waiting_unless_both_a_deadline_and_a_grace_have_passed(server, grace_ms, deadline_ms):
    with connect_blocking(server.address, grace_ms=grace_ms) as planner:
        server.freeze()
        search = planner.submit(EASY, deadline_ms=deadline_ms)
        with pytest.raises(TimeoutError):
            search.wait(0.4)
        server.thaw()
        assert search.wait().id == 1


def test_a_program_that_itself_stood_still_keeps_its_server(address, run):
    async def main():
        async with connect(address, grace_ms=GRACE_MS) as planner, planner.search(EASY, deadline_ms=1) as search:
            await anyio.sleep(0)
            time.sleep(2 * GRACE_MS / 1000)
            await search.wait()
            assert (await planner.solve(EASY)).status == "optimal"

    run(main)


class Watched:
    """A watchdog with a grace of 2 s, on a clock that the test moves."""

    def __init__(self, monkeypatch):
        self.now = 0.0
        monkeypatch.setattr(watchdog, "monotonic", lambda: self.now)
        self.dog = watchdog.Watchdog(2000)

    def gives_up_at(self, each_tenth=lambda: None):
        for tenth in range(1000):
            self.now = tenth / 10
            each_tenth()
            if self.dog.finds_it_frozen():
                return pytest.approx(self.now, abs=0.35)
        return None

    def submit(self, id, size, deadline_ms, sent):
        self.dog.note_queued(id, size)
        self.dog.expect(id, deadline_ms)
        self.dog.note_sent(sent)


@pytest.mark.parametrize(("size", "sent", "seconds"), [(99, 99, 3), (8 * MIB, 8 * MIB, 7), (64 * MIB, 2 * MIB, 4)])
def test_the_grace_grows_with_what_the_server_may_be_loading(monkeypatch, size, sent, seconds):
    watched = Watched(monkeypatch)
    watched.submit(1, size, 1000, sent)
    assert watched.gives_up_at() == seconds


def test_a_slow_upload_is_not_a_frozen_server(monkeypatch):
    watched = Watched(monkeypatch)
    watched.dog.note_queued(1, 50_000)
    watched.submit(2, 100, 1000, sent=0)
    assert watched.gives_up_at(lambda: watched.now <= 50 and watched.dog.note_sent(100)) == 53


def test_a_late_server_that_sends_other_replies_is_not_frozen(monkeypatch):
    watched = Watched(monkeypatch)
    watched.submit(1, 100, 0, sent=100)
    assert watched.gives_up_at(lambda: watched.now <= 50 and watched.dog.note_heard()) == 52


def test_later_requests_do_not_put_off_giving_up(monkeypatch):
    watched, ids = Watched(monkeypatch), iter(range(9999))
    assert watched.gives_up_at(lambda: watched.submit(next(ids), 100, 1000, sent=100)) == 3


def test_a_blocking_client_connects_again_and_puts_its_maps_first(server):
    troubles, calls = [OSError("no map file")], []

    def restore(planner):
        calls.append(planner)
        if troubles:
            raise troubles.pop()
        planner.put_map("hall", HALL)

    with connect_blocking(server.address, reconnect=restore) as planner:
        search = planner.submit(HARD)
        server.kill()
        with pytest.raises(ConnectionLost, match="no anyplan server"):
            planner.solve(ACROSS)
        server.restart()
        with pytest.raises(OSError, match="no map file"):
            planner.solve(ACROSS)
        assert [planner.solve(ACROSS).cost for _ in range(2)] == [3, 3]
        with pytest.raises(ConnectionLost):
            search.wait()
        server.restart()  # between two calls, so no call fails
        assert planner.solve(ACROSS).cost == 3
    with pytest.raises(ConnectionLost, match="closed"):
        planner.stats()
    assert calls == [planner] * 3


def test_lost_patches_are_reported_once_and_a_frozen_server_is_tried_again(server):
    with connect_blocking(server.address, grace_ms=GRACE_MS, reconnect=True) as planner:
        planner.put_map("hall", HALL)
        server.freeze()
        for _ in range(3):
            planner.patch_map("hall", [(0, 0, 0)], wait=False)
        with frozen():
            planner.solve(ACROSS, deadline_ms=1)
        with pytest.raises(ConnectionLost, match=r"does not answer .* or is frozen"):
            planner.solve(ACROSS, deadline_ms=1)
        server.thaw()
        assert planner.solve(ACROSS).cost == 3


def test_an_async_client_connects_again_once_for_all_its_tasks(server, run):
    async def main():
        troubles, calls, costs = [OSError("no map file")], [], []

        async def restore(planner):
            calls.append(planner)
            if troubles:
                raise troubles.pop()
            await anyio.sleep(0.05)
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(planner.put_map, "hall", HALL)

        async def solve():
            costs.append((await planner.solve(ACROSS)).cost)

        async with connect(server.address, reconnect=restore) as planner:
            with pytest.raises(ConnectionLost, match="lost the connection"):
                async with planner.search(HARD) as search:
                    server.kill()
                    await search.wait()
            with pytest.raises(ConnectionLost, match="no anyplan server"):
                await solve()
            server.restart()
            with pytest.raises(OSError, match="no map file"):
                await solve()
            with anyio.move_on_after(0):  # the reconnection outlives the caller that began it
                await solve()
            async with anyio.create_task_group() as tasks:
                for _ in range(5):
                    tasks.start_soon(solve)
        with pytest.raises(ConnectionLost, match="closed"):
            await solve()
        assert (costs, calls) == ([3] * 5, [planner] * 2)

    run(main)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("grace_ms", bad) for bad in (0, -1, float("nan"), "5", True)),
        ("reconnect", "yes"),
        ("reconnect", anyio.sleep),
    ],
)
def test_a_bad_setting_is_named(address, name, value):
    with pytest.raises(InputError, match=name):
        connect_blocking(address, **{name: value})
