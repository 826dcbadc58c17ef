"""The bytes of one connection."""

import math
import socket
import struct
import sys
import time
from contextlib import suppress

import trio

_BYTES_IN_A_READ = 64 << 10
_SO_TIMESTAMP = 29  # on Linux
_TIMESTAMP = struct.Struct("@ll")
_SECONDS_WRAP = 1 << 32  # on a 32-bit machine, from 2038
_OLDEST_BELIEVED = 0.25  # the stamps are on the wall clock, which may be set


class Link:
    """Over any stream. Its methods raise trio's errors for a peer that has gone."""

    can_send_at_once = False

    def __init__(self, stream: trio.abc.HalfCloseableStream) -> None:
        self.stream = stream

    async def receive(self) -> tuple[bytes, float]:
        """Some bytes (none at the end), and when they arrived."""
        return bytes(await self.stream.receive_some(_BYTES_IN_A_READ)), trio.current_time()

    def send_at_once(self, data: memoryview) -> int:
        """Sends what it can without waiting, and returns how much. It never raises."""
        return 0

    async def aclose(self) -> None:
        await self.stream.aclose()


class SocketLink(Link):
    """Goes to the socket itself. Each turn of the loop that this saves costs as much as handling a message.

    On Linux the kernel says when TCP bytes arrived, so a deadline counts the time that they waited to be read.
    """

    can_send_at_once = True

    def __init__(self, stream: trio.SocketStream) -> None:
        super().__init__(stream)
        self._trio_socket = stream.socket
        self._socket = socket.socket(fileno=stream.socket.fileno())  # trio's still owns the descriptor
        self._socket.setblocking(False)
        if sys.platform == "linux":
            with suppress(OSError):
                self._socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)

    async def receive(self) -> tuple[bytes, float]:
        while True:
            await trio.lowlevel.wait_readable(self._trio_socket)
            try:
                data, notes, _, _ = self._socket.recvmsg(_BYTES_IN_A_READ, socket.CMSG_SPACE(_TIMESTAMP.size))
            except BlockingIOError:
                continue
            except OSError as error:
                raise trio.BrokenResourceError from error
            return data, trio.current_time() - _waited(notes)

    def send_at_once(self, data: memoryview) -> int:
        try:
            return self._socket.send(data)
        except OSError:
            return 0

    async def aclose(self) -> None:
        self._socket.detach()
        await super().aclose()


def _waited(notes: list[tuple[int, int, bytes]]) -> float:
    for level, kind, data in notes:
        if (level, kind, len(data)) == (socket.SOL_SOCKET, _SO_TIMESTAMP, _TIMESTAMP.size):
            seconds, microseconds = _TIMESTAMP.unpack(data)
            age = math.remainder(time.time() - seconds, _SECONDS_WRAP) - 1e-6 * float(microseconds)
            return min(max(0.0, age), _OLDEST_BELIEVED)
    return 0.0
