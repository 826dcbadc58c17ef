"""Starts a server in a process of its own, for demos, benchmarks and tests."""

import importlib.util
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from ._clients.connection_lost import ConnectionLost

_READY = "listening on "


class LocalServer(NamedTuple):
    """A server that `local_server` has started.

    - `address` is where the server listens. Pass it to `connect` or `connect_blocking`.
    - `process` is the server's process.
    """

    address: str
    process: "subprocess.Popen[str]"


@contextmanager
def local_server(*flags: str, log: int | IO[str] | None = subprocess.DEVNULL) -> Iterator[LocalServer]:
    """Starts a server in a new process, and stops it when the `with` block ends.

    This suits demonstrations and tests. It needs the `anyplan` package, which holds the planner.

    `flags` are the command-line flags of `anyplan-server`. Unless they say otherwise, the server listens on a free
    port that only this machine can reach. `log` is an open file for the server's log. By default the log is
    discarded, and with `None` it goes to this program's standard error.

    It raises `ConnectionLost` if the server does not start.

        with local_server("--workers", "1") as server, connect_blocking(server.address) as planner:
            result = planner.solve({"domain": "pancake", "stack": [2, 3, 1]})
    """
    if importlib.util.find_spec("anyplan") is None:
        raise ConnectionLost(
            "a server cannot be started here, because only anyplan's client is installed; "
            "give the address of a running server, or install the whole of anyplan"
        )
    port = () if "--unix" in flags else ("--port", "0")
    command = [sys.executable, "-P", "-m", "anyplan.cli.server", *port, *flags]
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
