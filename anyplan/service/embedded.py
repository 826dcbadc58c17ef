"""A server on a thread of its user's process, for one connection."""

import socket
from concurrent.futures import Future
from dataclasses import replace
from typing import Annotated

import trio
from msgspec import Meta, Struct

from anyplan.kernel.machine import limit_in_bytes
from anyplan.service.server import Server
from anyplan.service.settings import Settings
from anyplan.service.wire.link import SocketLink
from anyplan_protocol._reading import read

_NEVER = 1e9  # seconds. The program may pause for as long as it likes with half a frame sent


class _Choices(Struct):
    workers: Annotated[int, Meta(ge=0, le=1024)] | None = None
    memory_mb: Annotated[float, Meta(ge=1, le=1e12)] | None = None


def embedded_settings(workers: int | None, memory_mb: float | None) -> Settings:
    """Raises InputError if a value is wrong."""
    choices, settings = read({"workers": workers, "memory_mb": memory_mb}, _Choices, "bad_message"), Settings()
    return replace(
        settings,
        workers=settings.workers if choices.workers is None else choices.workers,
        memory_bytes=settings.memory_bytes if choices.memory_mb is None else limit_in_bytes(choices.memory_mb),
        limits=replace(settings.limits, frame_timeout_s=_NEVER),
    )


def serve_one(connection: socket.socket, settings: Settings, started: "Future[None]") -> None:
    """Returns when the other end has closed."""

    async def serve() -> None:
        server = Server(settings)
        link = SocketLink(trio.SocketStream(trio.socket.from_stdlib_socket(connection)))
        async with trio.open_nursery() as nursery:
            nursery.start_soon(server.run)
            started.set_result(None)
            await server.serve(link, "this process")
            nursery.cancel_scope.cancel()
        server.shared.workers.join()  # first, so that no worker still holds what is to be freed
        server.free_all()

    with connection:
        try:
            trio.run(serve)
        except Exception as error:
            if started.done():
                raise
            started.set_exception(error)
