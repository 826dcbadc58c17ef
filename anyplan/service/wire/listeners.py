"""The sockets that the server listens on, and the options of those that it accepts."""

import errno
import ipaddress
import logging
import os
import socket
import stat
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress

import trio

from anyplan_protocol._address import Address
from anyplan_protocol._keep_alive import keep_alive

log = logging.getLogger("anyplan")
_BACKLOG, _ACCEPTS_IN_A_TURN = 4096, 32
_OUT_OF_RESOURCES = errno.EMFILE, errno.ENFILE, errno.ENOMEM, errno.ENOBUFS
_PAUSE_WHEN_FULL = 0.1  # seconds


class CannotListen(Exception):
    pass


@asynccontextmanager
async def listening(address: Address) -> AsyncIterator[tuple[list[trio.SocketListener], Address]]:
    """The listeners, and their address with the port that was taken."""
    async with AsyncExitStack() as stack:
        try:
            listeners = await (_listen_tcp(address) if address.port is not None else _listen_unix(address.place))
        except (OSError, UnicodeError) as error:
            raise CannotListen(f"cannot listen on {address}: {getattr(error, 'strerror', None) or error}") from None
        for listener in listeners:
            await stack.enter_async_context(listener)
        if address.port is None:
            stack.callback(_remove_if_ours, address.place, os.stat(address.place).st_ino)
        else:
            address = Address(address.place, listeners[0].socket.getsockname()[1])
        yield listeners, address


async def accept_all(listener: trio.SocketListener, serve: Callable[[trio.SocketStream], Awaitable[None]]) -> None:
    """Takes many at a time. trio takes one in every few turns of the loop, which is too few for a busy server."""
    with listener.socket.dup() as duplicate, socket.socket(fileno=duplicate.detach()) as plain:
        plain.setblocking(False)
        async with trio.open_nursery() as nursery:
            while True:
                await trio.lowlevel.wait_readable(plain)
                for _ in range(_ACCEPTS_IN_A_TURN):
                    try:
                        nursery.start_soon(serve, trio.SocketStream(trio.socket.from_stdlib_socket(plain.accept()[0])))
                    except BlockingIOError:
                        break
                    except OSError as error:  # any other is the fault of that one connection
                        if error.errno in _OUT_OF_RESOURCES:
                            log.error("a connection could not be accepted: %s", error)
                            await trio.sleep(_PAUSE_WHEN_FULL)
                            break


def is_local(listener: trio.SocketListener) -> bool:
    name = listener.socket.getsockname()
    return not isinstance(name, tuple) or ipaddress.ip_address(name[0].partition("%")[0]).is_loopback


def prepare(stream: trio.SocketStream) -> str:
    """Sets an accepted socket's options, and names its peer for the log."""
    if stream.socket.family != socket.AF_UNIX:
        with suppress(OSError):  # the peer may be gone already
            keep_alive(stream)
            return str(Address(*stream.socket.getpeername()[:2]))
    return f"fd:{stream.socket.fileno()}"


async def _listen_tcp(address: Address) -> list[trio.SocketListener]:
    assert address.port is not None
    listeners = await trio.open_tcp_listeners(address.port, host=address.place, backlog=_BACKLOG)
    if address.port == 0:  # a name with several addresses got a different free port for each
        for extra in listeners[1:]:
            await extra.aclose()
        return listeners[:1]
    return listeners


async def _listen_unix(path: str) -> list[trio.SocketListener]:
    _remove_if_stale(path)
    listener = trio.socket.socket(socket.AF_UNIX)
    try:
        await listener.bind(path)
    except OSError:
        listener.close()
        raise
    listener.listen(_BACKLOG)
    return [trio.SocketListener(listener)]


def _remove_if_stale(path: str) -> None:
    if not os.path.lexists(path):
        return
    if not stat.S_ISSOCK(os.lstat(path).st_mode):
        raise OSError(errno.EEXIST, "it exists, and is not a socket")
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        if probe.connect_ex(path) != errno.ECONNREFUSED:
            raise OSError(errno.EADDRINUSE, "it is in use by another server")
    os.unlink(path)


def _remove_if_ours(path: str, inode: int) -> None:
    with suppress(OSError):
        if os.stat(path).st_ino == inode:
            os.unlink(path)
