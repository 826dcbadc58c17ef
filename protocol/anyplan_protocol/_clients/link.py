"""Moves bytes between a ledger and a stream, for the async client.

One task reads and one writes, so a cancelled caller never leaves half a frame on the wire.
"""

import math
from typing import Any

import anyio
from anyio.abc import ByteStream, SocketAttribute, TaskGroup

from .._address import Address
from .._keep_alive import keep_alive
from ..messages import Welcome
from .ledger import Exchange, Ledger, no_server, no_welcome
from .settings import Settings

_STREAM_ERRORS = (anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream, OSError)
_CHUNK = 1 << 16  # a large frame goes in pieces, so that the watchdog sees it move


class AsyncExchange(Exchange):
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


class Link:
    welcome: Welcome

    def __init__(self, stream: ByteStream, settings: Settings) -> None:
        self._stream, self._running = stream, anyio.CancelScope()
        self._to_write, self._unwritten = anyio.create_memory_object_stream[bytes](math.inf)
        self.ledger = Ledger(str(settings.address), self._to_write.send_nowait, AsyncExchange, settings.grace_ms)

    async def run(self) -> None:
        async with self._stream:
            with self._running:
                async with anyio.create_task_group() as tasks:
                    tasks.start_soon(self._read)
                    tasks.start_soon(self._write)
                    while self.ledger.lost is None:
                        await anyio.sleep(self.ledger.watchdog.seconds_to_next_look())
                        self.ledger.lose_a_frozen_server()
                    self.close()

    def close(self, why: str = "the connection is closed") -> None:
        self.ledger.lose(why)
        self._running.cancel()
        self._to_write.close()
        self._unwritten.close()

    async def _write(self) -> None:
        try:
            async for frame in self._unwritten:
                for start in range(0, len(frame), _CHUNK):
                    await self._stream.send(piece := frame[start : start + _CHUNK])
                    self.ledger.watchdog.note_sent(len(piece))
        except _STREAM_ERRORS:
            pass  # the reader reports the loss, after whatever the server said last

    async def _read(self) -> None:
        try:
            while self.ledger.lost is None:
                self.ledger.receive(await self._stream.receive())
        except _STREAM_ERRORS:
            self.ledger.lose_server()
        self.close()


async def open_link(settings: Settings, tasks: TaskGroup, seconds: float) -> Link:
    """A link that the server has welcomed. It runs in `tasks` until it is closed or lost."""
    link = Link(await _open(settings.address, seconds), settings)
    tasks.start_soon(link.run)
    try:
        with anyio.move_on_after(seconds):
            link.welcome = await link.ledger.greet(settings.token).outcome()
            return link
        raise no_welcome(settings.address)
    except BaseException:
        link.close()
        raise


async def _open(address: Address, seconds: float) -> ByteStream:
    try:
        with anyio.fail_after(seconds):
            if address.port is None:
                return await anyio.connect_unix(address.place)
            stream = await anyio.connect_tcp(address.place, address.port)
        keep_alive(stream.extra(SocketAttribute.raw_socket))
        return stream
    except OSError as error:
        raise no_server(address, error) from error
