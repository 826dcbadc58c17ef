"""The bytes of one connection, and when they arrived."""

import trio

from anyplan.kernel import sockets

_BYTES_IN_A_READ = 64 << 10
_OLDEST_AT_FIRST = 0.001  # seconds. What came before the connection was accepted counts from about then


class Link:
    """Over any stream. Its methods raise trio's errors for a peer that has gone."""

    can_send_at_once = False
    descriptor = -1  # of its socket, if it has one

    def __init__(self, stream: trio.abc.HalfCloseableStream) -> None:
        self.stream = stream

    async def receive(self) -> tuple[bytes, float, float]:
        """Some bytes (none at the end), and when the first and the last of them arrived."""
        return bytes(await self.stream.receive_some(_BYTES_IN_A_READ)), trio.current_time(), trio.current_time()

    def receive_at_once(self) -> tuple[bytes | None, float, float]:
        """The same, for a link that has a descriptor. The bytes are None if none have come."""
        raise NotImplementedError

    def send_at_once(self, data: bytearray | memoryview) -> int:
        """Sends what it can without waiting, and returns how much. It never raises."""
        return 0

    async def aclose(self) -> None:
        await self.stream.aclose()


class SocketLink(Link):
    """Goes to the socket itself. Each turn of the loop that this saves costs as much as handling a message.

    Linux says when the last byte of a TCP read arrived, so a deadline counts the time that a request waited to be read.
    If bytes came while the reader was busy, they are taken to have come evenly since the bytes before them.
    """

    can_send_at_once = True

    def __init__(self, stream: trio.SocketStream) -> None:
        super().__init__(stream)
        self.descriptor, self._now = stream.socket.fileno(), trio.lowlevel.current_clock().current_time
        self._none_before = self._now() - _OLDEST_AT_FIRST  # no unread byte is older, even if the wall clock is set
        sockets.stamp_arrivals(self.descriptor)

    async def receive(self) -> tuple[bytes, float, float]:
        await trio.lowlevel.checkpoint()
        data, first, last = self.receive_at_once(were_waiting=True)
        while data is None:
            await trio.lowlevel.wait_readable(self.descriptor)
            data, first, last = self.receive_at_once()
        return data, first, last

    def receive_at_once(self, were_waiting: bool = False) -> tuple[bytes | None, float, float]:
        try:
            data, age = sockets.receive(self.descriptor, _BYTES_IN_A_READ)
        except OSError as error:
            raise trio.BrokenResourceError from error
        now, none_before = self._now(), self._none_before
        last = max(now - age, none_before)
        self._none_before = last if data is not None and len(data) == _BYTES_IN_A_READ else now
        return data, none_before if were_waiting else last, last

    def send_at_once(self, data: bytearray | memoryview) -> int:
        return sockets.send(self.descriptor, data)

    async def aclose(self) -> None:
        self.descriptor = -1  # the system may give its number to another connection
        await super().aclose()
