"""The async client, for trio and asyncio.

- One task reads and one writes, so a cancelled caller never leaves half a frame on the wire.
- A caller that is cancelled, or leaves its block, interrupts its search.
"""

import math
import os
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import Any, Unpack

import anyio
from anyio.abc import ByteStream, SocketAttribute

from .._address import DEFAULT_ADDRESS, Address, parse_address
from .._keep_alive import keep_alive
from ..messages import Incumbent, Result, Stats, Welcome
from ..problems import Map, Model, Problem, Window
from .handle import SearchHandle
from .ledger import SECONDS_TO_CONNECT, Exchange, Ledger, no_server, no_welcome
from .search_options import SearchOptions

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


class RemoteSearch(SearchHandle[_Exchange]):
    """A search on the server, from `Planner.search`. Iterate over it to get each better plan.

    If your loop is slower than the search, it gets the newest plan and skips the older ones. For example:

        async with planner.search(problem, deadline_ms=500) as search:
            async for incumbent in search:
                follow(incumbent.plan)
        print(search.result.status)
    """

    async def wait(self) -> Result:
        """Waits until the search ends, and returns its result.

        It raises PlannerError if the server refused the search, and ConnectionLost if the server has gone.
        """
        result: Result = await self._exchange.outcome()
        return result

    async def interrupt(self) -> Result:
        """Ends the search now, and returns its result, which has the best plan so far."""
        self._ledger.interrupt(self._exchange)
        return await self.wait()

    def __aiter__(self) -> "RemoteSearch":
        return self

    async def __anext__(self) -> Incumbent:
        while (news := self._take_news()) is None:
            if not self._exchange.open:
                await self.wait()
                raise StopAsyncIteration
            await self._exchange.change()
        return news


class Planner:
    """A connection to a server, for programs that use trio or asyncio. `connect` makes one.

    Any number of tasks may use it at once. If a task is cancelled, its search is interrupted. For example:

        async with connect() as planner:
            await planner.put_map("floor", {"rows": ["....", ".##.", "...."]})
            result = await planner.solve({"domain": "grid", "map": "floor", "start": [0, 1], "goal": [3, 1]})
    """

    welcome: Welcome
    """The server's greeting, which lists its algorithms, its domains and its limits."""

    def __init__(self, stream: ByteStream, address: str) -> None:
        self._stream = stream
        self._to_write, self._unwritten = anyio.create_memory_object_stream[bytes](math.inf)
        self._ledger = Ledger(address, self._to_write.send_nowait, _Exchange)

    async def solve(
        self, problem: Problem | dict[str, Any], algorithm_name: str | None = None, **options: Unpack[SearchOptions]
    ) -> Result:
        """Runs one search to its end, and returns its result.

        `problem` is a typed problem, or a dict with a `domain`. `SearchOptions` lists the options. Without a limit
        such as `deadline_ms`, the search runs until its plan is proven optimal or its memory is used up.
        `algorithm_name` lets you give the option `algorithm` as the second argument. It raises InputError if the
        problem or an option is wrong, and gives a `PlannerWarning` for each of the result's `warnings`.
        """
        with self._holding(self._ledger.submit_for_result(problem, algorithm_name, options)) as search:
            return await search.wait()

    @asynccontextmanager
    async def search(
        self, problem: Problem | dict[str, Any], algorithm_name: str | None = None, **options: Unpack[SearchOptions]
    ) -> AsyncIterator[RemoteSearch]:
        """Starts a search for an `async with` block. It takes the same arguments as `solve`.

        Leaving the block interrupts the search if it is still running, so its `result` is set after the block.
        A search that was started with `keep=True` is also freed then.
        """
        with self._holding(self._ledger.submit(problem, algorithm_name, options)) as search:
            yield search
            if search._exchange.open:
                await search.interrupt()

    async def put_map(self, name: str, map: Map | dict[str, Any] | Any) -> None:
        """Asks the server to keep a map, so that the problems of any connection can give `name` as their `map`.

        `map` is a `Map`, a dict with the same fields, a 2-D array, a `RosMap`, or an object that is shaped like a ROS
        `OccupancyGrid`. To keep a graph, give `{"edges": edges}`, a networkx graph or edge view, or a scipy sparse
        matrix. It replaces any map that has the same name.
        """
        await self._ledger.put_map(name, map).outcome()

    async def patch_map(
        self,
        name: str,
        cells: Iterable[tuple[int, int, int]] | None = None,
        *,
        window: Window | dict[str, Any] | Any = None,
        edges: Iterable[tuple[Any, Any, float | None]] | Any = None,
    ) -> None:
        """Changes part of a kept map. Give either `cells` or `window`, or for a graph give `edges`.

        Each item of `cells` is `(x, y, value)`. `window` is a `Window`, a dict with the same fields, or an object that
        is shaped like a ROS `OccupancyGridUpdate`. Places are in cells. The values are of the kind that the map was
        sent with, unless the window has `values` or holds booleans. An `OccupancyGridUpdate` always holds occupancies.

        Each item of `edges` is `(from, to, cost)`. It sets the cost of going that way, and the cost None closes that
        way. Both nodes must exist. `edges` may also have any of the forms that a `Graph` accepts.

        Later searches see the change, and running searches do not. If one item is wrong, nothing is changed.
        """
        await self._ledger.patch_map(name, cells, window, edges).outcome()

    async def drop_map(self, name: str) -> None:
        """Asks the server to forget a kept map, if it has one of this name. Running searches are not affected."""
        await self._ledger.drop_map(name).outcome()

    async def put_model(self, name: str, model: Model | dict[str, Any]) -> None:
        """Asks the server to keep a model, so that the problems of any connection can give `name` as their `model`.

        `model` is a `Model`, or a dict with the same fields. `formats.read_model` reads one from a file. It replaces
        any model that has the same name. It raises InputError if the model is wrong, and then nothing is changed.
        """
        await self._ledger.put_model(name, model).outcome()

    async def drop_model(self, name: str) -> None:
        """Asks the server to forget a kept model, if it has one of this name. Running searches are not affected."""
        await self._ledger.drop_model(name).outcome()

    async def stats(self) -> Stats:
        """Returns what the server holds now, and what it has done since it started."""
        stats: Stats = await self._ledger.stats().outcome()
        return stats

    @contextmanager
    def _holding(self, exchange: _Exchange) -> Iterator[RemoteSearch]:
        try:
            yield RemoteSearch(self._ledger, exchange)
        finally:
            self._ledger.abandon(exchange)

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
    """Connects to a server, and gives a `Planner` to an `async with` block. Leaving the block ends its searches.

    `address` is `HOST:PORT`, or the path of a Unix socket. `token` is needed only if the server was started with one.
    It raises ConnectionLost if no anyplan server answers there.
    """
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
