"""A client that closes delivers the changes that it was asked for, or says that it could not."""

import signal

import anyio
import numpy as np
import pytest

from anyplan_protocol import PlannerWarning, connect, connect_blocking, local_server
from anyplan_protocol.problems import Window

SIDE = 3000  # more than a socket takes at once
ACROSS = {"domain": "grid", "map": "closing", "start": [0, 1], "goal": [2, 1]}


def test_a_large_patch_is_delivered(address):
    cells = np.zeros((SIDE, SIDE), np.uint8)
    with connect_blocking(address) as planner:
        planner.put_map("closing", cells)
        cells[1, 1] = 254
        with connect_blocking(address) as other:
            other.patch_map("closing", window=Window.from_array(0, 0, cells), wait=False)
        assert planner.solve(ACROSS).cost > 2
        planner.drop_map("closing")


def test_a_refused_patch_gives_a_warning(address):
    with pytest.warns(PlannerWarning, match="was refused"), connect_blocking(address) as planner:
        planner.patch_map("absent", [(0, 0, 0)], wait=False)


def test_a_frozen_server_gives_a_warning():
    with local_server("--workers", "1") as (address, process):
        planner = connect_blocking(address, grace_ms=100)
        process.send_signal(signal.SIGSTOP)
        try:
            planner.patch_map("absent", [(0, 0, 0)], wait=False)
            with pytest.warns(PlannerWarning, match=r"got no reply.*100 ms"):
                planner.close()
        finally:
            process.kill()


async def test_the_change_of_a_task_that_outlives_the_block_is_delivered(address):
    async with anyio.create_task_group() as tasks, connect(address) as planner:
        tasks.start_soon(planner.put_map, "closing", np.zeros((SIDE, SIDE), np.uint8))
        while not planner._link.ledger._exchanges:
            await anyio.sleep(0)
    async with connect(address) as planner:
        assert (await planner.solve(ACROSS)).cost == 2
        await planner.drop_map("closing")
