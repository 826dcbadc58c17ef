"""The process that imports users' domains, and the searches that it forks. It ends when the server does."""

import gc
import logging
import os
import pickle
import selectors
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import BinaryIO

import msgpack
from msgspec.structs import replace

from anyplan.algorithms.registry import choose
from anyplan.domains.custom.plugins import find_domains, instantiate
from anyplan.domains.domain import Domain
from anyplan.domains.loading import load_custom_domain
from anyplan.kernel.process_size import private_bytes
from anyplan.search.snapshot import byte_limit
from anyplan.search.startup import Startup
from anyplan.service.logs import SafeFormatter
from anyplan.service.scheduling.job import LocalJob
from anyplan_protocol._steps import Steps

_NICENESS = 19


def main(descriptor: int, modules: list[str]) -> None:
    server = socket.socket(fileno=descriptor)
    try:
        domains = find_domains(modules)
    except BaseException as error:
        server.sendall(pickle.dumps(([], f"{type(error).__name__}: {error}")))
        return
    handler = logging.StreamHandler()
    handler.setFormatter(SafeFormatter())
    logging.getLogger("anyplan").addHandler(handler)
    gc.freeze()  # a collection in a fork would otherwise copy every page
    server.sendall(pickle.dumps((list(domains), None)))
    with selectors.DefaultSelector() as watched:
        watched.register(server, selectors.EVENT_READ)
        try:
            _fork_on_request(server, watched, domains)
        finally:
            for key in watched.get_map().values():
                if key.data:
                    os.kill(key.data, signal.SIGKILL)


def _fork_on_request(server: socket.socket, watched: selectors.BaseSelector, domains: dict[str, type]) -> None:
    while True:
        for key, _ in watched.select():
            if key.data:  # a lifeline has closed
                watched.unregister(key.fd)
                os.close(key.fd)
                os.kill(key.data, signal.SIGKILL)
                os.waitpid(key.data, 0)
                continue
            request, descriptors, _, _ = socket.recv_fds(server, 1, 2)
            if not request:
                return
            with suppress(OSError, ValueError):  # the search sees its channel close, and fails alone
                channel, _ = descriptors
                if (child := os.fork()) == 0:
                    try:
                        server.close()
                        _search(socket.socket(fileno=channel), domains)
                    finally:
                        os._exit(0)
                watched.register(descriptors.pop(), selectors.EVENT_READ, child)
            for descriptor in descriptors:
                os.close(descriptor)


def _search(channel: socket.socket, domains: dict[str, type]) -> None:
    os.nice(_NICENESS)
    _send(channel, (os.getpid(), private_bytes(os.getpid())))  # so that the server can measure it at any moment
    reader: BinaryIO = channel.makefile("rb")
    submit, packed_problem = pickle.load(reader)
    load = partial(_load, packed_problem, domains)
    job = LocalJob(submit, Startup(load, choose(submit.algorithm, submit.params), byte_limit(submit)), 0)
    sent = job.report.snapshot.plan
    while True:
        orders, seconds = pickle.load(reader)
        if orders != job.orders:
            job.orders = orders
        job.run_slice(seconds, 0)
        report, plan = job.report, job.report.snapshot.plan
        if plan is sent:
            report = replace(report, snapshot=replace(report.snapshot, plan=None))
        sent = plan
        sys.stdout.flush()
        _send(channel, (replace(report, can_shrink=False), job.bytes_held))  # a user's states are never freed


def _send(channel: socket.socket, message: object) -> None:
    data = pickle.dumps(message)
    channel.sendall(len(data).to_bytes(4, "big") + data)


def _load(packed_problem: bytes, domains: dict[str, type], watch: Callable[[Domain], None]) -> Steps[Domain]:
    problem, hint = msgpack.unpackb(packed_problem, strict_map_key=False)
    return (yield from load_custom_domain(instantiate(domains[problem["domain"]], problem), watch, hint))


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
