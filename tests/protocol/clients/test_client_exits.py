"""A program that ends inside `async with connect()` ends as it would outside."""

import signal
import subprocess
import sys

import anyio
import pytest

from anyplan_protocol import connect
from anyplan_protocol._clients.ledger import Ledger
from harness import HARD

PROGRAM = """
import asyncio, signal, subprocess, sys, trio
from anyplan_protocol import connect

async def main():
    async with connect({address!r}) as planner, planner.search({problem!r}) as search:
        {body}

signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background inherits none
{run}
"""
RUNS = {"trio": "trio.run(main)", "asyncio": "asyncio.run(main())"}
CTRL_C = "signal.raise_signal(signal.SIGINT)"
CTRL_C_FROM_OUTSIDE = "subprocess.Popen(['sh', '-c', 'sleep 0.1; kill -INT $PPID'])"


@pytest.fixture(params=RUNS)
def backend(request):
    return request.param


@pytest.mark.parametrize(
    ("body", "code", "last_words"),
    [
        ("sys.exit(3)", 3, []),
        (f"{CTRL_C}; await search.wait()", -signal.SIGINT, ["KeyboardInterrupt"]),
        (f"{CTRL_C_FROM_OUTSIDE}; await search.wait()", -signal.SIGINT, ["KeyboardInterrupt"]),
    ],
    ids=["exit", "ctrl-c while running", "ctrl-c while waiting"],
)
def test_the_exit_code(address, backend, body, code, last_words):
    program = PROGRAM.format(address=address, problem=HARD, body=body, run=RUNS[backend])
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr.splitlines()[-1:]) == (code, last_words), done.stderr


@pytest.mark.parametrize("cancelled", [False, True])
@pytest.mark.parametrize("error", [SystemExit(3), KeyboardInterrupt(), BaseExceptionGroup("mine", [SystemExit()])])
def test_what_the_block_raises_comes_out_as_it_is(address, backend, error, cancelled):
    async def main():
        with pytest.raises(type(error)) as raised, anyio.CancelScope() as scope:
            async with connect(address):
                if cancelled:
                    scope.cancel()
                raise error
        assert repr(raised.value) == repr(error)  # trio copies a group

    anyio.run(main, backend=backend)


async def test_a_ctrl_c_that_lands_in_the_clients_own_task_is_not_wrapped(address, monkeypatch):
    def interrupted(ledger, data):
        raise KeyboardInterrupt

    monkeypatch.setattr(Ledger, "receive", interrupted)
    with pytest.raises(KeyboardInterrupt):
        async with connect(address):
            pass
