"""The server's end of the process that has users' domains loaded, and forks one process for each search.

A user's code never runs in the server. So it may be slow, hold the GIL, collect garbage, hang or
crash, and other agents notice nothing. `forker_main` is the other end.
"""

import logging
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress
from typing import NamedTuple

from anyplan_protocol import PlannerError

log = logging.getLogger("anyplan")


class Fork(NamedTuple):
    channel: socket.socket
    lifeline: socket.socket

    def kill(self) -> None:
        """The process ends, whatever it is doing."""
        self.channel.close()
        self.lifeline.close()


class Forker:
    def __init__(self, modules: list[str]) -> None:
        """Waits until the modules are imported. Raises PlannerError if one cannot be."""
        self._modules = modules
        self._lock = threading.Lock()
        self._start()
        with self._socket.makefile("rb") as reader:
            try:
                names, failure = pickle.load(reader)
            except EOFError:
                names, failure = [], "the process that imports them has died"
        if failure:
            self.close()
            raise PlannerError("internal", f"--domain: {failure}")
        self.domain_names: list[str] = names

    def fork(self, may_restart: bool) -> Fork:
        """Never waits for the process. Raises OSError, which is BlockingIOError if it is worth asking again soon."""
        with ExitStack() as theirs, ExitStack() as ours, self._lock:
            ends, descriptors = [], []
            for _ in Fork._fields:
                mine, other = socket.socketpair()
                ends.append(ours.enter_context(mine))
                descriptors.append(theirs.enter_context(other).fileno())
                mine.setblocking(False)
            self._socket.setblocking(False)
            try:
                socket.send_fds(self._socket, [b"f"], descriptors)
            except ConnectionError:
                if not may_restart:
                    raise
                self._restart()
                socket.send_fds(self._socket, [b"f"], descriptors)  # it is read once the modules are imported
            ours.pop_all()
        return Fork(*ends)

    def close(self) -> None:
        self._socket.close()
        self._process.wait()

    def _start(self) -> None:
        mine, theirs = socket.socketpair()
        with theirs:
            module = "anyplan.service.processes.forker_main"
            command = [sys.executable, "-P", "-m", module, str(theirs.fileno()), *self._modules]
            # What a domain prints goes to the log. In a session of its own, Ctrl-C is for the server to handle.
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=2, pass_fds=[theirs.fileno()], start_new_session=True
            )
        self._socket = mine

    def _restart(self) -> None:
        log.warning("the process that forks users' domains has died, so it is started again")
        dead, its_socket = self._process, self._socket
        self._start()
        its_socket.close()
        with suppress(OSError):  # nothing else could end its forks now. It is not reaped yet, so the id is still its
            os.killpg(dead.pid, signal.SIGKILL)
        threading.Thread(target=dead.wait, name="anyplan reaper", daemon=True).start()
