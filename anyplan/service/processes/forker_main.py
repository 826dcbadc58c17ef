"""The process that imports users' domains, and forks a process for each search. It ends when the server does.

It never runs a user's search itself, so every fork starts from the same state.
"""

import gc
import logging
import os
import pickle
import selectors
import signal
import socket
import sys
from contextlib import suppress

from anyplan.domains.custom.plugins import find_domains
from anyplan.kernel.machine import allow_open_files
from anyplan.service.logs import SafeFormatter
from anyplan.service.processes.fork_main import rehearse, serve

_BETWEEN_REAPINGS = 0.02  # seconds. A killed process takes a while to end, and forking must not wait for that
_OPEN_FILES = 8192  # one for each process, at the highest limit
_REHEARSALS = 10  # after so many calls Python has specialised a function, so that each fork need not


def main(descriptor: int, modules: list[str]) -> None:
    server = socket.socket(fileno=descriptor)
    server.set_inheritable(False)  # or a program that a module starts would hide this process's death
    try:
        domains = find_domains(modules)
    except BaseException as error:
        server.sendall(pickle.dumps(([], f"{type(error).__name__}: {error}")))
        return
    handler = logging.StreamHandler()
    handler.setFormatter(SafeFormatter())
    logging.getLogger("anyplan").addHandler(handler)
    allow_open_files(_OPEN_FILES)
    for _ in range(_REHEARSALS):
        rehearse(domains)
    sys.stdout.flush()  # or each fork would print it again
    gc.freeze()  # a collection in a fork would otherwise copy every page
    server.sendall(pickle.dumps((list(domains), None)))
    with selectors.DefaultSelector() as watched:
        watched.register(server, selectors.EVENT_READ)
        try:
            with suppress(ConnectionError):
                _fork_on_request(server, watched, domains)
        finally:
            for key in watched.get_map().values():
                if key.data:
                    os.kill(key.data, signal.SIGKILL)


def _fork_on_request(server: socket.socket, watched: selectors.BaseSelector, domains: dict[str, type]) -> None:
    dying: list[int] = []
    while True:
        dying = [child for child in dying if os.waitpid(child, os.WNOHANG)[0] == 0]
        for key, _ in watched.select(_BETWEEN_REAPINGS if dying else None):
            if key.data:  # a lifeline has closed
                watched.unregister(key.fd)
                os.close(key.fd)
                os.kill(key.data, signal.SIGKILL)
                dying.append(key.data)
                continue
            request, descriptors, _, _ = socket.recv_fds(server, 1, 2)
            if not request:
                return
            with suppress(OSError, ValueError):  # the search sees its channel close, and fails alone
                channel, lifeline = descriptors
                if (child := os.fork()) == 0:
                    try:
                        _close_all_but_the_channel(server, watched, lifeline)
                        serve(socket.socket(fileno=channel), domains)
                    finally:
                        os._exit(0)
                watched.register(descriptors.pop(), selectors.EVENT_READ, child)
            for descriptor in descriptors:
                os.close(descriptor)


def _close_all_but_the_channel(server: socket.socket, watched: selectors.BaseSelector, lifeline: int) -> None:
    """The files that a user's module has opened stay open."""
    for descriptor in [lifeline, *(key.fd for key in watched.get_map().values() if key.data)]:
        os.close(descriptor)
    watched.close()
    server.close()


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
