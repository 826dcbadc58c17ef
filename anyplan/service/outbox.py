"""What is waiting to be written to one connection.

- A message goes straight to the socket if it can. Nothing that puts one here ever waits, so an
  agent that reads slowly holds up nobody.
- A search has at most one incumbent waiting: a newer one takes its place.
- Other messages are never dropped. When many are waiting, the connection's reader waits instead.
"""

from collections import deque

import msgspec
import trio

from anyplan.service.link import Link
from anyplan_protocol.framing import encode
from anyplan_protocol.messages import Incumbent, Reply

_FULL = 1 << 20
_BYTES_OF_A_LETTER = 400  # beyond its frame
_BYTES_IN_A_WRITE = 1 << 17


class Letter:
    def __init__(self, parts: list[memoryview]) -> None:
        self.parts, self.replaceable = parts, True


def _parts(message: Reply) -> list[memoryview]:
    """The message's frame. A long plan is a part of its own, because copying it would hold up the loop."""
    plan = getattr(message, "plan", None)
    if not isinstance(plan, msgspec.Raw) or len(plan) <= _BYTES_IN_A_WRITE:
        return [memoryview(encode(message))]
    fields = {"type": message.__struct_config__.tag, **msgspec.structs.asdict(message)}
    del fields["plan"]
    head = msgspec.msgpack.encode({**fields, "plan": None})[:-1]
    return [memoryview((len(head) + len(plan)).to_bytes(4, "big") + head), memoryview(plan)]


def _drop_sent(parts: list[memoryview], size: int) -> None:
    parts[0] = parts[0][size:]
    if not parts[0]:
        del parts[0]


class Outbox:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._letters: deque[Letter] = deque()
        # Waiting incumbents do not count: they are bounded already, and must not keep an interrupt unread.
        self._bytes_owed = self._letters_owed = 0
        self._filled, self._drained = trio.lowlevel.ParkingLot(), trio.lowlevel.ParkingLot()

    @property
    def is_full(self) -> bool:
        return self._letters_owed > 1 and self._bytes_owed + _BYTES_OF_A_LETTER * self._letters_owed > _FULL

    def put(self, message: Reply) -> None:
        self._post(_parts(message), replaceable=False)

    def put_incumbent(self, incumbent: Incumbent, previous: Letter | None) -> Letter | None:
        """Give it what it returned for the search's previous incumbent."""
        if previous is None or not previous.replaceable:
            return self._post(_parts(incumbent), replaceable=True)
        previous.parts = _parts(incumbent)
        return previous

    async def wait_for_room(self) -> None:
        while self.is_full:
            await self._drained.park()

    async def wait_until_written(self) -> None:
        while self._letters:
            await self._drained.park()

    async def write(self) -> None:
        """Writes what had to wait, until it is cancelled or the peer has gone."""
        while True:
            if not self._letters:
                await self._filled.park()
            letter = self._letters[0]
            self._commit(letter)
            piece = letter.parts[0][:_BYTES_IN_A_WRITE]
            await self._link.stream.send_all(piece)
            _drop_sent(letter.parts, len(piece))
            self._bytes_owed -= len(piece)
            if not letter.parts:
                self._letters.popleft()
                self._letters_owed -= 1
            self._drained.unpark_all()

    def _post(self, parts: list[memoryview], replaceable: bool) -> Letter | None:
        sent = 0 if self._letters else self._link.send_at_once(parts[0])
        _drop_sent(parts, sent)
        if not parts:
            return None
        letter = Letter(parts)
        if sent or not replaceable:
            self._commit(letter)
        self._letters.append(letter)
        self._filled.unpark()
        return letter

    def _commit(self, letter: Letter) -> None:
        if letter.replaceable:
            letter.replaceable = False
            self._bytes_owed += sum(map(len, letter.parts))
            self._letters_owed += 1
