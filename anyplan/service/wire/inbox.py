"""Reads one connection's frames, and notes when each arrived."""

from typing import Any

import trio
from msgspec import Struct

from anyplan.service.shared import Shared
from anyplan.service.wire.backlog import Backlog
from anyplan.service.wire.decoding import SMALL_FRAME, LargeFrame, decode_small
from anyplan.service.wire.link import Link
from anyplan.worlds.budget import SHARE_FOR_CHANGES, SHARE_FOR_INPUT, Charge
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol.messages import Submit

NEEDS_HELLO = "this server needs a hello with its token first"
_HEADER = 4


class Frame(Struct, gc=False):
    message: Any  # a Request, or a dict that has not been checked
    arrived: float
    size: int
    error: PlannerError | None = None
    charge: Charge | None = None  # a large frame counts against the budget for as long as this is held

    @property
    def kind(self) -> object:
        if isinstance(self.message, Submit):
            return "submit"
        return self.message.get("type") if isinstance(self.message, dict) else "interrupt"

    def uncount(self) -> None:
        if self.charge is not None:
            self.charge.release()


class Hangup(Exception):
    """The connection cannot go on. `error`, if any, is the last thing to tell the peer."""

    def __init__(self, error: PlannerError | None = None, id: int | None = None) -> None:
        self.error, self.id = error, id


class Inbox:
    def __init__(self, link: Link, shared: Shared, backlog: Backlog) -> None:
        self._link, self._shared, self._backlog = link, shared, backlog
        self._limits, self._budget = shared.settings.limits, shared.budget
        self._size: int | None = None  # of the frame that is being received
        self._missing, self._small_size = 0, min(SMALL_FRAME, self._limits.frame_bytes)
        self._has_the_turn = False
        self._buffer = bytearray()
        self._last_arrived = self._seconds_a_byte = 0.0  # of the latest read

    def has_more(self) -> bool:
        return bool(self._buffer)

    @property
    def unfinished(self) -> str | None:
        """How much has come of a frame that has begun."""
        if self._size is None:
            return f"{len(self._buffer)} of the {_HEADER} bytes of its length" if self._buffer else None
        return f"{self._size - self._missing + len(self._buffer)} of its {self._size} bytes"

    def end_turn(self) -> None:
        if self._has_the_turn:
            self._has_the_turn = False
            self._shared.turn_in_the_room.release()

    async def finish_turn(self) -> None:
        """A change that needed the room for changes has it until it is done."""
        if self._has_the_turn:
            await self._backlog.wait_until_done()
            self.end_turn()

    async def receive(self, trusted: bool) -> Frame:
        """The next frame. A peer that is not yet `trusted` may send only a small one."""
        while len(self._buffer) < _HEADER:
            self._buffer += await self._read(patient=not self._buffer)
        size = int.from_bytes(self._take(_HEADER), "big")
        if not trusted and size > self._limits.hello_bytes:
            raise Hangup(PlannerError("unauthorized", NEEDS_HELLO))
        if size > self._limits.frame_bytes:
            message = f"a frame of {size} bytes is past the limit frame_bytes of {self._limits.frame_bytes}"
            raise Hangup(PlannerError("too_large", f"{message}; a frame starts with its length, big-endian"))
        self._size = self._missing = size
        if size > SMALL_FRAME:
            frame = await self._receive_large(size)
        else:
            while len(self._buffer) < size:
                self._buffer += await self._read()
            frame = self._small_frame(self._take(size))
        self._size = None
        return frame

    def read_at_once(self) -> None:
        """For a link that has a descriptor."""
        data, _, last = self._link.receive_at_once()
        if data is not None:
            if not data:
                raise Hangup
            self._buffer += data
            self._last_arrived, self._seconds_a_byte = last, 0.0

    def next_frame(self) -> Frame | None:
        """The next frame, if it is small and has been read whole already."""
        buffer = self._buffer
        if len(buffer) < _HEADER or buffer[0] or buffer[1]:
            return None
        size = buffer[2] << 8 | buffer[3]
        if len(buffer) < _HEADER + size or size > self._small_size:
            return None
        del buffer[:_HEADER]
        return self._small_frame(self._take(size))

    def _small_frame(self, body: bytes) -> Frame:
        arrived = self._last_arrived - len(self._buffer) * self._seconds_a_byte
        try:
            return Frame(decode_small(body), arrived, len(body))
        except InputError as error:
            return Frame({}, arrived, len(body), InputError(error.code, error.message))

    async def _receive_large(self, size: int) -> Frame:
        frame = LargeFrame(size, self._limits)
        charge: Charge | None = None  # it grows as the bytes come, so that a length alone takes nobody's memory
        try:
            while frame.missing:
                if not self._buffer:
                    self._buffer += await self._read()
                data = self._take(frame.missing)
                frame.feed(data)
                self._missing = frame.missing
                if frame.error is None:
                    share = await self._make_room(frame, len(data), size)
                    try:
                        charge = self._budget.charge(len(data), f"a frame of {size} bytes", share, charge)
                    except PlannerError as error:
                        frame.abandon(PlannerError(error.code, error.message))
                if frame.error is not None:
                    charge = None
                self._budget.give_way()  # whatever does is larger than this piece
            return Frame(frame.message, self._last_arrived, size, frame.error, charge)
        finally:
            frame.abandon()
            del charge  # an exception's traceback would hold it

    async def _make_room(self, frame: LargeFrame, piece: int, size: int) -> float:
        """Returns the share of the budget that the frame may reach.

        Worlds that would each fit the room for changes might all fail in it together, so they take turns.
        """
        if frame.message.get("type") == "submit" or "problem" in frame.message:
            return SHARE_FOR_INPUT
        if not self._has_the_turn and self._shared.room.is_needed_for(piece + frame.missing):
            await self._backlog.wait_until_done()
            await self._shared.turn_in_the_room.acquire()
            self._has_the_turn = True
        if not self._shared.may_be_a_change(frame.message):
            return SHARE_FOR_INPUT
        for _ in self._shared.room.clear_for(piece, size):
            await trio.lowlevel.checkpoint()
        return SHARE_FOR_CHANGES

    def _take(self, size: int) -> bytes:
        data = bytes(self._buffer[:size])
        del self._buffer[:size]
        return data

    async def _read(self, patient: bool = False) -> bytes:
        if patient:
            data, first, last = await self._link.receive()
        else:
            with trio.move_on_after(seconds := self._limits.frame_timeout_s) as wait:
                data, first, last = await self._link.receive()
            if wait.cancelled_caught:
                raise Hangup(PlannerError("bad_frame", f"half a frame came, then nothing for {seconds:g} s"))
        if not data:
            raise Hangup
        self._last_arrived, self._seconds_a_byte = last, (last - first) / len(data)
        return data
