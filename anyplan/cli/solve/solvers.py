"""Solves problems one after another, here or on a server. Ctrl-C ends the present one with its best plan."""

import math
import signal
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import anyio

import anyplan
from anyplan_protocol import Incumbent, Result, connect


class Request(NamedTuple):
    problem: Any
    options: dict[str, Any]
    on_incumbent: Callable[[Incumbent], None]
    on_result: Callable[[Result], None]
    # These are called only for a search in this process: between slices (with the time), and at its end.
    on_progress: Callable[[anyplan.LocalSearch, float], None] = lambda search, elapsed_ms: None
    on_end: Callable[[anyplan.LocalSearch], None] = lambda search: None
    classes: dict[str, Any] | None = None  # in place of the registry's domains
    enough_seconds: float = math.inf  # after this long, a search that has a plan is interrupted


def solve_here(requests: Iterable[Request]) -> None:
    interrupts: list[int] = []
    before = signal.signal(signal.SIGINT, lambda number, frame: interrupts.append(number))
    try:
        for request in requests:
            began, options = time.monotonic(), dict(request.options)
            algorithm = options.pop("algorithm", "auto")
            with anyplan.LocalSearch(request.problem, algorithm, options, request.classes) as search:
                request.on_progress(search, (time.monotonic() - began) * 1000)
                stop_at = math.inf
                while not search.done and not interrupts and time.monotonic() < stop_at:
                    if incumbent := search.run(seconds=0.02):
                        stop_at = began + request.enough_seconds
                        request.on_incumbent(incumbent)
                    else:
                        request.on_progress(search, (time.monotonic() - began) * 1000)
                request.on_result(search.result())
                request.on_end(search)
            if interrupts:
                return
    finally:
        signal.signal(signal.SIGINT, before)


def solve_on_server(requests: Iterable[Request], address: str, token: str | None) -> None:
    try:
        anyio.run(_ask_all, requests, address, token, backend="trio")
    except BaseExceptionGroup as group:
        raise group.exceptions[0] from None


async def _ask_all(requests: Iterable[Request], address: str, token: str | None) -> None:
    listening, interrupted = anyio.CancelScope(), False

    async def watch_for_interrupts() -> None:
        nonlocal interrupted
        with anyio.open_signal_receiver(signal.SIGINT) as signals:
            await anext(signals)
            interrupted = True
            listening.cancel()
            await anext(signals)  # a second one gives up on a server that does not answer
            raise KeyboardInterrupt

    async with connect(address, token=token) as planner, anyio.create_task_group() as tasks:
        tasks.start_soon(watch_for_interrupts)
        for request in requests:
            async with planner.search(request.problem, **request.options) as search:
                began = anyio.current_time()
                with anyio.CancelScope() as listening:
                    async for incumbent in search:
                        listening.deadline = began + request.enough_seconds
                        request.on_incumbent(incumbent)
            request.on_result(await search.wait())
            if interrupted:
                break
        tasks.cancel_scope.cancel()
