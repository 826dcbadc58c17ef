"""What is waiting to be written to one connection.

- Nothing that puts a message here waits, so an agent that reads slowly holds up nobody.
- A search has at most one incumbent here: a newer one takes its place.
- Other messages are never dropped. When many are waiting, the connection's reader waits instead.
"""

from collections import deque
from collections.abc import Callable

import trio

from anyplan_protocol.framing import encode
from anyplan_protocol.messages import Incumbent, Reply

_FULL = 1 << 20
_BYTES_IN_A_WRITE = 1 << 18


class Letter:
    def __init__(self, message: Reply, size: int, on_written: Callable[[], None] | None) -> None:
        self.message: Reply | None = message
        self.size, self.on_written = size, on_written


class Outbox:
    def __init__(self) -> None:
        self.bytes_held = 0
        self._letters: deque[Letter] = deque()
        self._bytes_of_answers = 0  # incumbents are bounded already, and must not keep an interrupt unread
        self._idle = True
        self._filled, self._drained = trio.lowlevel.ParkingLot(), trio.lowlevel.ParkingLot()

    def put(self, message: Reply, on_written: Callable[[], None] | None = None) -> Letter:
        letter = Letter(message, _size(message), on_written)
        self._letters.append(letter)
        self.bytes_held += letter.size
        self._bytes_of_answers += letter.size * (not isinstance(message, Incumbent))
        self._filled.unpark()
        return letter

    def put_incumbent(self, incumbent: Incumbent, previous: Letter | None) -> Letter:
        if previous is None or previous.message is None:
            return self.put(incumbent)
        self.bytes_held += _size(incumbent) - previous.size
        previous.message, previous.size = incumbent, _size(incumbent)
        return previous

    async def wait_for_room(self) -> None:
        while self._bytes_of_answers > _FULL:
            await self._drained.park()

    async def wait_until_written(self) -> None:
        while self._letters or not self._idle:
            await self._drained.park()

    async def write_to(self, stream: trio.abc.SendStream) -> None:
        while True:
            if not self._letters:
                self._idle = True
                self._drained.unpark_all()
                await self._filled.park()
            self._idle = False
            frames, letters, size = [], [], 0
            while self._letters and size < _BYTES_IN_A_WRITE:
                letter = self._letters.popleft()
                assert letter.message is not None
                frames.append(encode(letter.message))
                self._bytes_of_answers -= letter.size * (not isinstance(letter.message, Incumbent))
                letter.message = None
                letters.append(letter)
                size += letter.size
            await stream.send_all(b"".join(frames))
            self.bytes_held -= size
            for letter in letters:
                if letter.on_written is not None:
                    letter.on_written()
            self._drained.unpark_all()


def _size(message: Reply) -> int:
    return 256 + len(getattr(message, "plan", None) or b"")
