"""The server's end of the process that has users' domains loaded, and forks one process for each search.

A user's code never runs in the server. So it may be slow, hold the GIL, collect garbage, hang or
crash, and other agents notice nothing. `forker_main` is the other end.
"""

import pickle
import socket
import subprocess
import sys
import threading

from anyplan_protocol import PlannerError


class Forker:
    def __init__(self, modules: list[str]) -> None:
        """Waits until the modules are imported. Raises PlannerError if one cannot be."""
        self.searches = 0
        self._lock = threading.Lock()
        self._socket, theirs = socket.socketpair()
        with theirs:
            command = [
                sys.executable,
                "-P",
                "-m",
                "anyplan.service.processes.forker_main",
                str(theirs.fileno()),
                *modules,
            ]
            # What a domain prints goes to the log. In a session of its own, Ctrl-C is for the server to handle.
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=2, pass_fds=[theirs.fileno()], start_new_session=True
            )
        with self._socket.makefile("rb") as reader:
            try:
                names, failure = pickle.load(reader)
            except EOFError:
                names, failure = [], "the process that imports them has died"
        if failure:
            self.close()
            raise PlannerError("internal", f"--domain: {failure}")
        self.domain_names: list[str] = names
        self._socket.setblocking(False)

    def fork(self, limit: int) -> tuple[socket.socket, socket.socket]:
        """A channel to a new process, and its lifeline. Never waits. Give both to `end`."""
        with self._lock:
            if self.searches >= limit:
                raise PlannerError("busy", f"the server is at the limit custom_searches of {limit}")
            (channel, their_channel), (lifeline, their_lifeline) = socket.socketpair(), socket.socketpair()
            with their_channel, their_lifeline:
                try:
                    socket.send_fds(self._socket, [b"f"], [their_channel.fileno(), their_lifeline.fileno()])
                except OSError as error:
                    channel.close()
                    lifeline.close()
                    code = "busy" if isinstance(error, BlockingIOError) else "internal"
                    raise PlannerError(code, f"no process could be started for the search: {error}") from None
            self.searches += 1
        channel.setblocking(False)
        return channel, lifeline

    def end(self, channel: socket.socket, lifeline: socket.socket) -> None:
        """The process is killed, whatever it is doing."""
        channel.close()
        lifeline.close()
        with self._lock:
            self.searches -= 1

    def close(self) -> None:
        self._socket.close()
        self._process.wait()
