"""The async client, for trio and asyncio.

- One task reads and one writes, so a cancelled caller never leaves half a frame on the wire.
- A caller that is cancelled, or leaves its block, interrupts its search.
"""

import math
import os
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import Any

import anyio
from anyio.abc import ByteStream, SocketAttribute

from .._address import DEFAULT_ADDRESS, Address, parse_address
from .._keep_alive import keep_alive
from ..messages import Incumbent, Result, Stats, Welcome
from ..problems import Map, Problem
from .ledger import SECONDS_TO_CONNECT, Exchange, Ledger, no_server, no_welcome

_STREAM_ERRORS = (anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream, OSError)


class _Exchange(Exchange):
    """An exchange that tasks can wait for."""

    def __init__(self, id: int) -> None:
        super().__init__(id)
        self._changed = anyio.Event()

    def wake(self) -> None:
        self._changed.set()
        self._changed = anyio.Event()

    async def change(self) -> None:
        await self._changed.wait()

    async def outcome(self) -> Any:
        while self.open:
            await self.change()
        return self.answer_or_raise()


class RemoteSearch:
    """A search on the server. Iterate over it for better and better plans.

    A loop that is slower than the search gets the newest plan, not a backlog.
    """

    def __init__(self, ledger: Ledger[_Exchange], exchange: _Exchange) -> None:
        self._ledger, self._exchange = ledger, exchange
        self._seen: Incumbent | None = None

    @property
    def incumbent(self) -> Incumbent | None:
        """The best whole plan streamed so far."""
        return self._exchange.incumbent

    @property
    def result(self) -> Result | None:
        """Set once the search has ended, as it has after its block is left."""
        return self._exchange.result

    async def wait(self) -> Result:
        """Waits until the search ends."""
        result: Result = await self._exchange.outcome()
        return result

    async def interrupt(self) -> Result:
        """Ends the search now."""
        self._ledger.interrupt(self._exchange)
        return await self.wait()

    def set_deadline(self, deadline_ms: float) -> None:
        """Sets or moves the deadline, counted from now."""
        self._ledger.set_deadline(self._exchange, deadline_ms)

    def resume(self, deadline_ms: float | None = None, max_expansions: int | None = None) -> None:
        """Lets a search that was submitted with `keep=True` go on after its result, to another."""
        self._ledger.resume(self._exchange, deadline_ms, max_expansions)

    def __aiter__(self) -> "RemoteSearch":
        return self

    async def __anext__(self) -> Incumbent:
        while self.incumbent is self._seen and self._exchange.open:
            await self._exchange.change()
        if self.incumbent is None or self.incumbent is self._seen:
            await self.wait()
            raise StopAsyncIteration
        self._seen = self.incumbent
        return self._seen


class Planner:
    """A connection to a server, from `connect`. Any number of tasks may use it at once."""

    welcome: Welcome
    """What the server offers, and its limits."""

    def __init__(self, stream: ByteStream, address: str) -> None:
        self._stream = stream
        self._to_write, self._unwritten = anyio.create_memory_object_stream[bytes](math.inf)
        self._ledger = Ledger(address, self._to_write.send_nowait, _Exchange)

    async def solve(self, problem: Problem | dict[str, Any], **options: Any) -> Result:
        """Runs one search to its end. The options are those of `submit`, such as `deadline_ms`."""
        with self._submit(problem, {"stream": False, **options}) as search:
            return await search.wait()

    @asynccontextmanager
    async def search(self, problem: Problem | dict[str, Any], **options: Any) -> AsyncIterator[RemoteSearch]:
        """Starts a search that lasts until it ends or the block is left. A kept one is then released."""
        with self._submit(problem, options) as search:
            yield search
            if search._exchange.open:
                await search.interrupt()

    async def put_map(self, name: str, map: Map | dict[str, Any]) -> None:
        """Has the server keep a map, which any connection's problems can then name."""
        await self._ledger.ask("put_map", {"name": name, "map": map}).outcome()

    async def patch_map(self, name: str, cells: Iterable[tuple[int, int, int]]) -> None:
        """Sets each `(x, y, value)` of a kept map, for later searches."""
        await self._ledger.ask("patch_map", {"name": name, "cells": list(cells)}).outcome()

    async def drop_map(self, name: str) -> None:
        await self._ledger.ask("drop_map", {"name": name}).outcome()

    async def stats(self) -> Stats:
        stats: Stats = await self._ledger.ask("stats", {}).outcome()
        return stats

    @contextmanager
    def _submit(self, problem: Problem | dict[str, Any], options: dict[str, Any]) -> Iterator[RemoteSearch]:
        exchange = self._ledger.ask("submit", {"problem": problem, **options})
        try:
            yield RemoteSearch(self._ledger, exchange)
        finally:
            self._ledger.abandon(exchange, bool(options.get("keep")))

    async def _write(self) -> None:
        try:
            async for frame in self._unwritten:
                await self._stream.send(frame)
        except _STREAM_ERRORS:
            pass  # the reader reports the loss, after whatever the server said last

    async def _read(self) -> None:
        try:
            while self._ledger.lost is None:
                self._ledger.receive(await self._stream.receive())
        except _STREAM_ERRORS:
            self._ledger.lose_server()


async def _open(address: Address) -> ByteStream:
    try:
        if address.port is None:
            return await anyio.connect_unix(address.place)
        with anyio.fail_after(SECONDS_TO_CONNECT):
            stream = await anyio.connect_tcp(address.place, address.port)
        keep_alive(stream.extra(SocketAttribute.raw_socket))
        return stream
    except OSError as error:
        raise no_server(address, error) from error


@asynccontextmanager
async def connect(
    address: str | os.PathLike[str] = DEFAULT_ADDRESS, *, token: str | None = None
) -> AsyncIterator[Planner]:
    """Connects to `HOST:PORT`, or to the path of a Unix socket. Leaving the block ends its searches."""
    place = parse_address(address)
    # A task group wraps what passes through it in an ExceptionGroup, so the failure is carried round it.
    failure: BaseException | None = None
    try:
        async with await _open(place) as stream, anyio.create_task_group() as tasks:
            planner = Planner(stream, str(place))
            tasks.start_soon(planner._read)
            tasks.start_soon(planner._write)
            try:
                with anyio.move_on_after(SECONDS_TO_CONNECT) as greeting:
                    planner.welcome = await planner._ledger.greet(token).outcome()
                if greeting.cancelled_caught:
                    raise no_welcome(place)
                yield planner
            except anyio.get_cancelled_exc_class():
                raise
            except BaseException as error:
                failure = error
            finally:
                planner._ledger.lose("the connection is closed: its `async with` block has ended")
                tasks.cancel_scope.cancel()
                planner._to_write.close()
                planner._unwritten.close()
    except BaseExceptionGroup as group:
        # A signal's handler runs in whichever task is running, which may be the reader or the writer.
        if (exits := group.subgroup((KeyboardInterrupt, SystemExit))) is None:
            raise
        failure = exits.exceptions[0]
    finally:
        if failure is not None:  # even if the caller is cancelled meanwhile
            raise failure
