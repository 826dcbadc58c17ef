"""Work that grows with the number of searches or names goes in pieces, with other agents' turns in between."""

import difflib
from contextlib import nullcontext
from itertools import pairwise
from types import SimpleNamespace

import pytest
import trio

from anyplan.kernel.machine import MEGABYTE
from anyplan.service import connection
from anyplan.service.scheduling import alarms
from anyplan_protocol._spelling import nearest_name
from anyplan_protocol.messages import PatchMap
from harness import EASY, frame

MANY = 60


async def with_many_searches(bench, **options):
    agent = bench.connect()
    await agent.write(b"".join(frame(type="submit", id=id, problem=EASY, **options) for id in range(MANY)))
    return agent


async def states_seen(probe, action, is_over):
    """Each value of `probe` that another task sees while the server deals with the action."""
    seen = set()
    await action
    while not is_over(probe()):
        seen.add(probe())
        await trio.lowlevel.checkpoint()
    return seen


async def test_a_disconnect_frees_its_searches_in_turns(bench, monkeypatch):
    bench = bench()
    agent, counts = await with_many_searches(bench), bench.server.shared.counts
    monkeypatch.setattr(connection, "_LONGEST_TURN", 0)
    seen = await states_seen(lambda: counts.searches, agent.stream.aclose(), lambda searches: searches == 0)
    assert len(seen) > MANY / 2


async def test_searches_give_way_to_a_patch_in_turns(bench):
    bench = bench(memory_bytes=28 * MEGABYTE)
    patcher, budget = bench.connect(), bench.server.shared.budget
    await patcher.send("put_map", id=0, name="floor", map={"width": 3400, "height": 3400, "cells": bytes(3400**2)})
    await with_many_searches(bench, keep=True, max_expansions=0, algorithm="astar")
    await bench.until_idle()  # so that all are set up, and hold their memory
    in_every_sector = [(x, y, 9) for x in range(0, 3400, 64) for y in range(0, 3400, 64)]
    steps, sizes = bench.server.shared.shelves["map"].patch("floor", PatchMap(0, "floor", in_every_sector)), []
    for _ in steps:
        sizes.append(budget.held)
    assert sum(after < before for before, after in pairwise(sizes)) > 10
    assert sizes[-1] <= budget.size


async def test_when_many_deadlines_are_due_each_connection_takes_its_turn(mock_clock):
    clock, rung = alarms.Alarms(nullcontext()), []
    for owner in ["crowd"] * MANY + ["other"]:
        clock.set(trio.current_time(), SimpleNamespace(peer=owner, ring=lambda owner=owner: rung.append(owner)))
    while len(rung) <= MANY:
        clock.ring_due()
    assert rung.index("other") == 1


@pytest.mark.parametrize("slip", [0, 100, 199])
def test_among_many_long_names_the_nearest_is_found_without_comparing_each(monkeypatch, slip):
    names = [f"{'warehouse/' * 10}{number:04}{'/floor' * 16}" for number in range(0, 3000, 3)]
    meant = names[500]
    monkeypatch.delattr(difflib, "get_close_matches")
    assert nearest_name(meant[:slip] + "?" + meant[slip:], names) == meant
    assert nearest_name("x" * 200, names) is None
