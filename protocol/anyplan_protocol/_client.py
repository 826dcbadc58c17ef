"""The async client, for trio and asyncio.

- One task reads and one writes, so a cancelled caller never leaves half a frame on the wire.
- A caller that is cancelled, or leaves its block, interrupts its search.
"""

import itertools
import math
import os
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import Any

import anyio
from anyio.abc import ByteStream, SocketAttribute

from ._address import DEFAULT_ADDRESS, Address, parse_address
from ._errors import ConnectionLost, PlannerError, error_for
from ._keep_alive import keep_alive
from ._reading import read
from .framing import ReplyReader, encode
from .messages import (
    VERSION,
    Deadline,
    Error,
    Hello,
    Incumbent,
    Interrupt,
    Release,
    Reply,
    Result,
    Resume,
    Stats,
    Welcome,
)
from .problems import Map, Problem

_HELLO_ID = 0  # a welcome has no id, and no request is given this one
_SECONDS_TO_CONNECT = 10
_STREAM_ERRORS = (anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream, OSError)


class _Exchange:
    """What has come back for one id."""

    def __init__(self, id: int) -> None:
        self.id = id
        self.incumbent: Incumbent | None = None
        self.answer: Reply | None = None
        self.lost: str | None = None
        self._changed = anyio.Event()

    @property
    def open(self) -> bool:
        return self.answer is None and self.lost is None

    def wake(self) -> None:
        self._changed.set()
        self._changed = anyio.Event()

    async def change(self) -> None:
        await self._changed.wait()

    async def outcome(self) -> Any:
        while self.open:
            await self.change()
        if isinstance(self.answer, Error):
            raise error_for(self.answer.code, self.answer.message)
        if self.lost is not None:
            raise ConnectionLost(self.lost, self.incumbent)
        return self.answer


class RemoteSearch:
    """A search on the server. Iterate over it for better and better plans.

    A loop that is slower than the search gets the newest plan, not a backlog.
    """

    def __init__(self, planner: "Planner", exchange: _Exchange) -> None:
        self._planner, self._exchange = planner, exchange
        self._seen: Incumbent | None = None

    @property
    def incumbent(self) -> Incumbent | None:
        """The best whole plan streamed so far."""
        return self._exchange.incumbent

    @property
    def result(self) -> Result | None:
        """Set once the search has ended, as it has after its block is left."""
        return self._exchange.answer if isinstance(self._exchange.answer, Result) else None

    async def wait(self) -> Result:
        """Waits until the search ends."""
        result: Result = await self._exchange.outcome()
        return result

    async def interrupt(self) -> Result:
        """Ends the search now."""
        self._planner._interrupt(self._exchange)
        return await self.wait()

    def set_deadline(self, deadline_ms: float) -> None:
        """Sets or moves the deadline, counted from now."""
        # Checked here: the server's refusal would carry the search's id, and look like its end.
        deadline = read({"id": self._exchange.id, "deadline_ms": deadline_ms}, Deadline, "bad_message")
        if self._exchange.open:
            self._planner._send(encode(deadline))

    def resume(self, deadline_ms: float | None = None, max_expansions: int | None = None) -> None:
        """Lets a search that was submitted with `keep=True` go on after its result, to another."""
        limits = {"id": self._exchange.id, "deadline_ms": deadline_ms, "max_expansions": max_expansions}
        resume = read(limits, Resume, "bad_message")
        if self._exchange.open:
            raise RuntimeError("the search is still running; wait for its result first")
        self._planner._begin(self._exchange, encode(resume))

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
        self._stream, self._address = stream, address
        self._ids = itertools.count(1)
        self._exchanges: dict[int, _Exchange] = {}
        self._lost: str | None = None
        self._to_write, self._unwritten = anyio.create_memory_object_stream[bytes](math.inf)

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
        await self._ask({"type": "put_map", "name": name, "map": map}).outcome()

    async def patch_map(self, name: str, cells: Iterable[tuple[int, int, int]]) -> None:
        """Sets each `(x, y, value)` of a kept map, for later searches."""
        await self._ask({"type": "patch_map", "name": name, "cells": list(cells)}).outcome()

    async def drop_map(self, name: str) -> None:
        await self._ask({"type": "drop_map", "name": name}).outcome()

    async def stats(self) -> Stats:
        stats: Stats = await self._ask({"type": "stats"}).outcome()
        return stats

    @contextmanager
    def _submit(self, problem: Problem | dict[str, Any], options: dict[str, Any]) -> Iterator[RemoteSearch]:
        exchange = self._ask({**options, "type": "submit", "problem": problem})
        try:
            yield RemoteSearch(self, exchange)
        finally:
            if options.get("keep") and self._lost is None:
                self._send(encode(Release(exchange.id)))
            else:
                self._interrupt(exchange)

    def _ask(self, message: dict[str, Any]) -> _Exchange:
        exchange = _Exchange(next(self._ids))
        return self._begin(exchange, encode({**message, "id": exchange.id}))

    def _begin(self, exchange: _Exchange, frame: bytes) -> _Exchange:
        if self._lost is not None:
            raise ConnectionLost(self._lost, exchange.incumbent)
        exchange.answer, self._exchanges[exchange.id] = None, exchange
        self._send(frame)
        return exchange

    async def _greet(self, token: str | None) -> None:
        self.welcome = await self._begin(_Exchange(_HELLO_ID), encode(Hello(VERSION, token))).outcome()

    def _interrupt(self, exchange: _Exchange) -> None:
        if exchange.open:
            self._send(encode(Interrupt(exchange.id)))

    def _send(self, frame: bytes) -> None:
        self._to_write.send_nowait(frame)

    async def _write(self) -> None:
        try:
            async for frame in self._unwritten:
                await self._stream.send(frame)
        except _STREAM_ERRORS:
            pass  # the reader reports the loss, after whatever the server said last

    async def _read(self) -> None:
        replies, cause = ReplyReader(), ""
        try:
            while True:
                replies.feed(await self._stream.receive())
                for reply in replies:
                    if isinstance(reply, Error) and reply.id is None:
                        # It is about the connection, which the server now closes.
                        for id in list(self._exchanges):
                            self._deliver(id, reply)
                        raise PlannerError(reply.code, reply.message)
                    self._deliver(getattr(reply, "id", _HELLO_ID), reply)
        except PlannerError as error:
            cause = f": {error}"
        except _STREAM_ERRORS:
            pass
        self._lose(f"lost the connection to the anyplan server at {self._address}{cause}")

    def _deliver(self, id: int, reply: Reply) -> None:
        if exchange := self._exchanges.get(id):
            if isinstance(reply, Incumbent):
                exchange.incumbent = reply
            else:
                exchange.answer = reply
                del self._exchanges[exchange.id]
            exchange.wake()

    def _lose(self, why: str) -> None:
        self._lost = self._lost or why
        while self._exchanges:
            _, exchange = self._exchanges.popitem()
            exchange.lost = why
            exchange.wake()


async def _open(address: Address) -> ByteStream:
    try:
        if address.port is None:
            return await anyio.connect_unix(address.place)
        with anyio.fail_after(_SECONDS_TO_CONNECT):
            stream = await anyio.connect_tcp(address.place, address.port)
        keep_alive(stream.extra(SocketAttribute.raw_socket))
        return stream
    except OSError as error:
        cause = error.__cause__ if isinstance(error.__cause__, OSError) else error
        why = os.strerror(cause.errno) if cause.errno and cause.errno > 0 else str(cause) or "no answer"
        raise ConnectionLost(f"no anyplan server at {address} ({why}); start one with `anyplan-server`") from error


@asynccontextmanager
async def connect(
    address: str | os.PathLike[str] = DEFAULT_ADDRESS, *, token: str | None = None
) -> AsyncIterator[Planner]:
    """Connects to `HOST:PORT`, or to the path of a Unix socket. Leaving the block ends its searches."""
    place = parse_address(address)
    failure: Exception | None = None
    async with await _open(place) as stream, anyio.create_task_group() as tasks:
        planner = Planner(stream, str(place))
        tasks.start_soon(planner._read)
        tasks.start_soon(planner._write)
        try:
            with anyio.move_on_after(_SECONDS_TO_CONNECT) as greeting:
                await planner._greet(token)
            if greeting.cancelled_caught:
                raise ConnectionLost(f"what listens at {place} does not answer as an anyplan server does")
            yield planner
        except Exception as error:
            failure = error  # raised outside the task group, which would wrap it in an ExceptionGroup
        finally:
            planner._lose("the connection is closed: its `async with` block has ended")
            tasks.cancel_scope.cancel()
            planner._to_write.close()
            planner._unwritten.close()
    if failure is not None:
        raise failure
