"""Reads one connection's frames, and notes when each arrived."""

from typing import Any

import trio
from msgspec import Struct

from anyplan.service.settings import Limits
from anyplan.service.wire.decoding import SMALL_FRAME, LargeFrame, decode_small
from anyplan.service.wire.link import Link
from anyplan.worlds.budget import Budget, Charge
from anyplan_protocol import InputError, PlannerError

NEEDS_HELLO = "this server needs a hello with its token first"
_HEADER = 4


class Frame(Struct):
    message: dict[Any, Any]
    arrived: float
    size: int
    error: PlannerError | None = None
    charge: Charge | None = None  # a large frame counts against the budget for as long as this is held


class Hangup(Exception):
    """The connection cannot go on. `error`, if any, is the last thing to tell the peer."""

    def __init__(self, error: PlannerError | None = None, id: int | None = None) -> None:
        self.error, self.id = error, id


class Inbox:
    def __init__(self, link: Link, limits: Limits, budget: Budget) -> None:
        self._link, self._limits, self._budget = link, limits, budget
        self._buffer = bytearray()
        self._arrived = 0.0

    @property
    def has_more(self) -> bool:
        return bool(self._buffer)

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
        if size > SMALL_FRAME:
            return await self._receive_large(size)
        while len(self._buffer) < size:
            self._buffer += await self._read()
        return self._small_frame(self._take(size))

    def next_frame(self) -> Frame | None:
        """The next frame, if it is small and has been read whole already."""
        size = int.from_bytes(self._buffer[:_HEADER], "big")
        if len(self._buffer) < _HEADER + size or size > min(SMALL_FRAME, self._limits.frame_bytes):
            return None
        return self._small_frame(self._take(_HEADER + size)[_HEADER:])

    def _small_frame(self, body: bytes) -> Frame:
        try:
            return Frame(decode_small(body), self._arrived, len(body))
        except InputError as error:
            return Frame({}, self._arrived, len(body), InputError(error.code, error.message))

    async def _receive_large(self, size: int) -> Frame:
        frame = LargeFrame(size, self._limits)
        charge: Charge | None = None  # it grows as the bytes come, so that a length alone takes nobody's memory
        try:
            while frame.missing:
                if not self._buffer:
                    self._buffer += await self._read()
                data = self._take(frame.missing)
                frame.feed(data)
                if frame.error is None:
                    try:
                        charge = self._budget.charge(len(data), f"a frame of {size} bytes", onto=charge)
                    except PlannerError as error:
                        frame.abandon(PlannerError(error.code, error.message))
                if frame.error is not None:
                    charge = None
                self._budget.give_way()  # whatever does is larger than this piece
            return Frame(frame.message, self._arrived, size, frame.error, charge)
        finally:
            frame.abandon()
            del charge  # an exception's traceback would hold it

    def _take(self, size: int) -> bytes:
        data = bytes(self._buffer[:size])
        del self._buffer[:size]
        return data

    async def _read(self, patient: bool = False) -> bytes:
        if patient:
            data, self._arrived = await self._link.receive()
        else:
            with trio.move_on_after(seconds := self._limits.frame_timeout_s) as wait:
                data, self._arrived = await self._link.receive()
            if wait.cancelled_caught:
                raise Hangup(PlannerError("bad_frame", f"half a frame came, then nothing for {seconds:g} s"))
        if not data:
            raise Hangup
        return data
