"""However an agent leaves, each change that it sent in full takes effect, and one that was cut short does not."""

import pytest
import trio
import trio.testing

from anyplan.service.wire import backlog
from anyplan.service.wire.link import Link
from harness import HARD, frame

FLOOR = {"width": 50, "height": 2000, "cells": bytes(50 * 2000)}
MODEL = {"variables": {"on": "bool"}, "actions": [{"name": f"press {n}", "sets": {"on": True}} for n in range(900)]}


def wall(id, name, cells):
    return frame(type="patch_map", id=id, name=name, cells=[[5, y, 254] for y in range(cells)])


CHANGES = [
    frame(type="put_map", id=1, name="new", map=FLOOR),
    wall(2, "new", 1),
    wall(3, "floor", 2000),
    frame(type="put_model", id=4, name="new", model=MODEL),
    frame(type="drop_map", id=5, name="old"),
    frame(type="drop_model", id=6, name="old"),
]


class EndingLink(Link):
    """Gives its pieces, and then ends or is reset. With `is_broken`, every write fails."""

    def __init__(self, pieces, is_reset, is_broken):
        async def send():
            if is_broken:
                raise trio.BrokenResourceError

        receiver = trio.testing.MemoryReceiveStream()
        receiver.put_eof()
        super().__init__(trio.StapledStream(trio.testing.MemorySendStream(send), receiver))
        self._pieces, self._is_reset = iter(pieces), is_reset

    async def receive(self):
        await trio.lowlevel.checkpoint()
        if not (piece := next(self._pieces, b"")) and self._is_reset:
            raise trio.BrokenResourceError
        return piece, trio.current_time(), trio.current_time()


@pytest.fixture
async def stocked(bench, monkeypatch):
    monkeypatch.setattr(backlog, "_PIECE", 0)  # so that every change waits, however fast the machine is
    bench = bench()
    owner = bench.connect()
    for name in ("floor", "old"):
        await owner.send("put_map", id=0, name=name, map=FLOOR)
    await owner.send("put_model", id=0, name="old", model=MODEL)
    assert [each["type"] for each in owner.take()] == ["ok"] * 3
    return bench


def check_changed(shared):
    assert (
        shared.shelves["map"].find("new").cells.value(5, 0),
        shared.shelves["map"].find("floor").cells.value(5, 1999),
    ) == (254, 254)
    assert shared.shelves["model"].find("new").is_kept
    assert (
        len(shared.shelves["map"]),
        len(shared.shelves["model"]),
        shared.counts.searches,
        shared.counts.connections,
    ) == (2, 1, 0, 1)


@pytest.mark.parametrize("is_reset", [False, True], ids=["closed", "reset"])
@pytest.mark.parametrize("is_broken", [False, True], ids=["replies written", "replies fail"])
async def test_changes_take_effect_after_the_agent_has_gone(stocked, is_reset, is_broken):
    before = [frame(type="hello", version=1), frame(type="submit", id=9, problem=HARD), *[frame(type="x")] * 9]
    await stocked.server.serve(EndingLink(before + CHANGES, is_reset, is_broken), "leaver")
    check_changed(stocked.server.shared)


async def test_an_agent_that_closes_its_sending_half_gets_the_answers_to_its_changes(stocked, nursery, mock_clock):
    agent = stocked.connect(reads=False)
    await agent.stream.send_all(frame(type="submit", id=9, problem=HARD) + b"".join(CHANGES))
    await agent.stream.send_eof()
    await stocked.pass_ms(3000)
    check_changed(stocked.server.shared)
    nursery.start_soon(agent.read)
    await stocked.slices()
    assert ([(each["type"], each["id"]) for each in agent.take()], agent.closed) == (
        [("ok", id) for id in range(1, 7)],
        True,
    )


async def test_changes_behind_unread_replies_take_effect_when_the_agent_closes(stocked):
    agent = stocked.connect(reads=False)
    await agent.write(frame(type="nonsense") * 6000 + b"".join(CHANGES))
    await agent.close()
    check_changed(stocked.server.shared)


async def test_changes_before_a_frame_that_ends_the_connection_take_effect(stocked):
    agent = stocked.connect()
    await agent.write(b"".join(CHANGES) + b"\xff\xff\xff\xff")
    assert [each.get("code") for each in agent.take()] == [None] * 6 + ["too_large"]
    check_changed(stocked.server.shared)


@pytest.mark.parametrize("is_reset", [False, True], ids=["closed", "reset"])
@pytest.mark.parametrize(("cells", "end"), [(1, 2), (1, 4), (1, -1), (2000, -1)])
async def test_a_change_that_is_cut_short_is_logged_and_has_no_effect(stocked, caplog, is_reset, cells, end):
    whole = frame(type="patch_map", id=1, name="floor", cells=[[5, y, 254] for y in range(cells)] * 2)
    await stocked.server.serve(EndingLink([whole[:end]], is_reset, False), "leaver")
    came = "2 of the 4 bytes" if end == 2 else f"{len(whole[4:end])} of its {len(whole) - 4} bytes"
    assert f"leaver: the connection ended in the middle of a frame, after {came}" in caplog.text
    assert stocked.server.shared.shelves["map"].find("floor").cells.value(5, 0) == 0
