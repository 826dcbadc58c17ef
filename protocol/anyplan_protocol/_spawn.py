"""Starts a server in a process of its own, for demos, benchmarks and tests."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from ._clients.connection_lost import ConnectionLost

_READY = "listening on "


class LocalServer(NamedTuple):
    address: str
    process: "subprocess.Popen[str]"


@contextmanager
def local_server(*flags: str, log: int | IO[str] | None = subprocess.DEVNULL) -> Iterator[LocalServer]:
    """A server on a free loopback port, unless the flags say otherwise, for the length of the block."""
    place = () if "--unix" in flags else ("--port", "0")
    command = [sys.executable, "-P", "-m", "anyplan.cli.server", *place, *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as process:
        try:
            assert process.stdout is not None
            line = process.stdout.readline()
            if not line.startswith(_READY):
                raise ConnectionLost("the anyplan server did not start; run `anyplan-server` to see why")
            yield LocalServer(line.removeprefix(_READY).strip(), process)
        finally:
            process.terminate()
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()
