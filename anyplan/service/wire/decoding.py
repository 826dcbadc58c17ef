"""A frame's body to a dict, in steps that stay short however large the frame is.

A small frame is decoded at once. A large one is outlined as its bytes arrive: its maps become
dicts, but each long list stays msgpack, to be decoded piece by piece when the problem is loaded.
So the id and the deadline are known when the last byte comes, wherever in the frame they are.
"""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

import msgpack

from anyplan.kernel.scan import skip
from anyplan.kernel.view import View
from anyplan.service.settings import Limits
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol._errors import quote
from anyplan_protocol._reading import LongList
from anyplan_protocol._steps import Steps, blank_buffer

SMALL_FRAME = 16 << 10
_PIECE = 2 << 10
_OUTLINED_DEPTH = 3  # the message, its problem, and the problem's map
_LENGTH_BYTES = {0xC4: 1, 0xC5: 2, 0xC6: 4, 0xDC: 2, 0xDD: 4, 0xDE: 2, 0xDF: 4}


def _bad_frame(cause: object) -> InputError:
    return InputError("bad_frame", f"a frame must be one msgpack map, but {cause}")


def _skip(view: View, start: int, end: int, most_values: int = 1, enough_bytes: int = 1) -> tuple[int, int]:
    try:
        return skip(view, start, end, most_values, enough_bytes)
    except ValueError as error:
        raise _bad_frame(error) from None
    except RecursionError:
        raise InputError("too_large", f"the frame is nested past the limit nesting of {Limits.nesting}") from None


def _unpack(data: bytes | memoryview) -> Any:
    try:
        return msgpack.unpackb(data, strict_map_key=False)
    except UnicodeDecodeError:
        raise _bad_frame("it has a string that is not UTF-8; send bytes as bin") from None
    except (ValueError, TypeError, OverflowError) as error:
        raise _bad_frame(f"it could not be decoded: {quote(str(error))}") from None


def decode_small(body: bytes) -> dict[Any, Any]:
    # Checked first, so that no list is allocated for a length that the bytes do not bear out.
    end, _ = _skip(View(body), 0, len(body))
    if not body or end != len(body):
        raise _bad_frame("more bytes follow its first value" if end else "it is empty or cut short")
    message = _unpack(body)
    if not isinstance(message, dict):
        raise _bad_frame(f"it is {quote(message)}")
    return message


class PackedList(LongList):
    def __init__(self, body: memoryview, start: int, length: int) -> None:
        self._body, self._length = body, length
        self._bounds, self._counts = array("L", [start]), array("H")

    def __len__(self) -> int:
        return self._length

    def add_piece(self, end: int, count: int) -> None:
        self._bounds.append(end)
        self._counts.append(count)

    def packed(self) -> bytes:
        return b"\xdd" + self._length.to_bytes(4, "big") + self._body[self._bounds[0] : self._bounds[-1]]

    def packed_pieces(self) -> Iterator[memoryview]:
        """The msgpack of its items, cut anywhere."""
        items = self._body[self._bounds[0] : self._bounds[-1]]
        return (items[first : first + 32 * _PIECE] for first in range(0, len(items), 32 * _PIECE))

    def pieces(self) -> Iterator[Sequence[Any]]:
        for index, count in enumerate(self._counts):
            header = b"\xdc" + count.to_bytes(2, "big")
            yield _unpack(header + self._body[self._bounds[index] : self._bounds[index + 1]])


class LargeFrame:
    """Feed it a body's bytes. `message` fills as they come, and is whole when none is `missing`."""

    def __init__(self, size: int, limits: Limits) -> None:
        self.message: dict[Any, Any] = {}
        self.missing = size
        self.error: PlannerError | None = None
        self._limits = limits
        self._at = self._filled = self._fields = 0
        self._outline: Steps[None] | None = self._read_message()
        try:
            self._body = blank_buffer(size)
        except MemoryError:  # the first bytes are still read, for the id
            self._body = memoryview(bytearray(SMALL_FRAME))
            self.error = PlannerError("busy", f"the system has no memory for a frame of {size} bytes")
        self._view = View(self._body)

    def feed(self, data: bytes | memoryview) -> None:
        self.missing -= len(data)
        if self._outline is None:
            return
        data = data[: len(self._body) - self._filled]
        self._body[self._filled : self._filled + len(data)] = data
        self._filled += len(data)
        try:
            next(self._outline)
        except StopIteration:
            self._outline = None
        except InputError as error:
            self.abandon(InputError(error.code, error.message))
        if self.error is not None:
            self.abandon()

    def abandon(self, error: PlannerError | None = None) -> None:
        """Keeps no more bytes. The rest of the frame is only counted off."""
        self.error, self._outline = self.error or error, None
        self.message = {"id": self.message.get("id")}
        self._body = memoryview(b"")
        self._view = View(self._body)

    def _read_message(self) -> Steps[None]:
        kind, length = yield from self._read_header()
        if kind != "map":
            raise _bad_frame("it is another kind of value")
        yield from self._read_fields(self.message, length, 1)
        if self._at != len(self._body):
            raise _bad_frame("more bytes follow its first value")

    def _read_fields(self, fields: dict[Any, Any], length: int, depth: int) -> Steps[dict[Any, Any]]:
        self._fields += length
        if self._fields > self._limits.fields:
            raise InputError("too_large", f"the frame has more fields than the limit fields of {self._limits.fields}")
        for _ in range(length):
            name = yield from self._read_whole()
            if isinstance(name, list | dict):
                raise _bad_frame(f"it has {quote(name)} as a field's name")
            fields[name] = yield from self._read_value(depth)
        return fields

    def _read_value(self, depth: int) -> Steps[Any]:
        start = self._at
        kind, length = yield from self._read_header()
        if kind == "map" and depth < _OUTLINED_DEPTH:
            return (yield from self._read_fields({}, length, depth + 1))
        if kind == "bin" and length > _PIECE:
            self._at += length
            yield from self._wait_for(self._at)
            return self._body[self._at - length : self._at]
        if kind == "list":
            items = yield from self._read_list(length)
            if self._at - start > _PIECE:
                return items
        self._at = start
        return (yield from self._read_whole())

    def _read_header(self) -> Steps[tuple[str, int]]:
        yield from self._wait_for(self._at + 1)
        tag = self._body[self._at]
        size = _LENGTH_BYTES.get(tag, 0)
        self._at += 1 + size
        yield from self._wait_for(self._at)
        length = int.from_bytes(self._body[self._at - size : self._at], "big") if size else tag & 0x0F
        if tag >> 4 == 8 or tag in (0xDE, 0xDF):
            return "map", length
        return ("list" if tag >> 4 == 9 or tag in (0xDC, 0xDD) else "bin" if size else "other"), length

    def _read_list(self, length: int) -> Steps[PackedList]:
        items = PackedList(self._body, self._at, length)
        while length:
            count = yield from self._pass_over(length, _PIECE)
            items.add_piece(self._at, count)
            length -= count
        return items

    def _read_whole(self) -> Steps[Any]:
        start = self._at
        yield from self._pass_over(1, 1)
        return _unpack(self._body[start : self._at])

    def _pass_over(self, most_values: int, enough_bytes: int) -> Steps[int]:
        """Moves past at least one whole value, and returns how many."""
        limit = self._limits.value_bytes
        while True:
            horizon = min(self._filled, self._at + limit)
            end, count = _skip(self._view, self._at, horizon, most_values, enough_bytes)
            if count:
                self._at = end
                return count
            if horizon - self._at == limit and horizon < len(self._body):
                raise InputError("too_large", f"a string or list item is past the limit value_bytes of {limit}")
            yield from self._wait_for(horizon + 1)

    def _wait_for(self, end: int) -> Steps[None]:
        if end > len(self._body):
            raise _bad_frame("it is cut short")
        while self._filled < end:
            yield
