"""What one forked process does: it waits for a search, and then runs a slice of it whenever the server asks."""

import io
import math
import os
import pickle
import select
import socket
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import BinaryIO

import msgpack
from msgspec.structs import replace

from anyplan.algorithms.registry import choose
from anyplan.domains.custom.plugins import instantiate, parameters_of
from anyplan.domains.loading import load_custom_instance
from anyplan.kernel.process_size import private_bytes
from anyplan.search.driver import SearchLimits
from anyplan.search.instance import Instance
from anyplan.service.scheduling.job import LocalJob
from anyplan_protocol._steps import Steps
from anyplan_protocol.messages import Submit

_NICENESS = 19


def serve(channel: socket.socket, domains: dict[str, type]) -> None:
    os.nice(_NICENESS)
    channel.set_inheritable(False)
    waiting = select.poll()
    waiting.register(channel, select.POLLIN)
    if not waiting.poll(0):
        rehearse(domains)
    greeting = os.getpid(), private_bytes(os.getpid())  # so that the server can measure it at any moment
    _search(channel.makefile("rb"), channel.sendall, domains, greeting)


def rehearse(domains: dict[str, type]) -> None:
    """Runs a search that has none of the user's code.

    A fork copies each page when it first writes to it, which is most of the time that a short search takes.
    A spare does that here, while nobody waits.
    """
    for rules in domains.values():
        with suppress(TypeError, ValueError):  # its search will report that
            parameters_of(rules)
    problem = msgpack.packb(({"domain": "walk", "length": 3}, None))
    for algorithm in ("astar", "auto"):
        requests = [(Submit(0, {}, algorithm=algorithm), problem), *[(SearchLimits(turn=1), 1.0)] * 2]
        with suppress(EOFError):
            _search(io.BytesIO(b"".join(map(pickle.dumps, requests))), len, {"walk": _Walk}, (0, 0))


def _search(
    reader: BinaryIO, write: Callable[[bytes], object], domains: dict[str, type], greeting: tuple[int, int]
) -> None:
    submit, packed_problem = pickle.load(reader)
    write(_framed(greeting))  # until this, none of the user's code has run, so the server may try another process
    load = partial(_load, packed_problem, domains)
    job = LocalJob(submit, load, choose(submit.algorithm, submit.params), 0, math.inf)
    sent = job.report.snapshot.plan
    while True:
        limits, seconds = pickle.load(reader)
        if limits != job.limits:
            job.limits = limits
        end = time.perf_counter() + seconds
        while not job.run_slice(seconds, 0) and (seconds := end - time.perf_counter()) > 0:
            pass  # a search returns with each new plan, which is not worth a round trip unless it is streamed
        report, plan = job.report, job.report.snapshot.plan
        if plan is sent:
            report = replace(report, snapshot=replace(report.snapshot, plan=None))
        sent = plan
        sys.stdout.flush()
        write(_framed((replace(report, can_shrink=False), job.bytes_held)))  # a user's states are never freed


def _framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return len(data).to_bytes(4, "big") + data


def _load(packed_problem: bytes, domains: dict[str, type], watch: Callable[[Instance], None]) -> Steps[Instance]:
    problem, hint = msgpack.unpackb(packed_problem, strict_map_key=False)
    return (yield from load_custom_instance(instantiate(domains[problem["domain"]], problem), watch, hint))


class _Walk:
    start = (0, 0)

    def __init__(self, length: int) -> None:
        self.length = length

    def successors(self, place: tuple[int, int]) -> list[tuple[str, tuple[int, int], int]]:
        return [("on", (place[0] + 1, place[1]), 1), ("aside", (place[0], place[1] + 1), 1)]

    def is_goal(self, place: tuple[int, int]) -> bool:
        return place[0] == self.length

    def h(self, place: tuple[int, int]) -> int:
        return max(0, self.length - place[0] - 1)
