"""A frame's body to a dict, in steps that stay short however large the frame is.

A small frame is decoded at once. A large one is outlined as its bytes arrive: its maps become
dicts, but each long list stays msgpack, to be decoded piece by piece when the problem is loaded.
So does each long map of a model. Thus the id and the deadline are known when the last byte comes, wherever in the
frame they are.
"""

from typing import Any

import msgspec

from anyplan.kernel.scan import skip
from anyplan.kernel.view import View
from anyplan.service.settings import Limits
from anyplan.service.wire.packed import Outline, PackedList, PackedMap, bad_frame, unpack
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol._errors import quote
from anyplan_protocol._steps import Steps, blank_buffer
from anyplan_protocol.messages import Interrupt, Submit

SMALL_FRAME = 16 << 10
_PIECE = 2 << 10
_OUTLINED_DEPTH = 3  # the message, its problem, and the problem's map
# The maps whose keys a user chooses, so that they may have any length. They do not count towards the limit `fields`.
_LONG_MAPS, _LONG_MAPS_OF_AN_ACTION = ("variables", "start", "goal", "costs"), ("needs", "sets", "adds")
_LARGE_ACTION = 16 << 10  # bytes. A larger one is outlined, which takes about a tenth of this in memory
_MOST_FIELDS_OF_AN_ACTION = 8  # it has five, and an unknown one gets a better message later
_LENGTH_BYTES = {0xC4: 1, 0xC5: 2, 0xC6: 4, 0xDC: 2, 0xDD: 4, 0xDE: 2, 0xDF: 4}


# The requests that must be quick. It takes two kinds for msgspec to insist on the field `type`.
_decode_quickly = msgspec.msgpack.Decoder(Submit | Interrupt).decode


def _skip(view: View, start: int, end: int, most_values: int = 1, enough_bytes: int = 1) -> tuple[int, int]:
    try:
        return skip(view, start, end, most_values, enough_bytes)
    except ValueError as error:
        raise bad_frame(error) from None
    except RecursionError:
        raise InputError("too_large", f"the frame is nested past the limit nesting of {Limits.nesting}") from None


def decode_small(body: bytes) -> Submit | Interrupt | dict[Any, Any]:
    """A dict is a request that still has to be checked."""
    # Checked first, so that no list is allocated for a length that the bytes do not bear out.
    end, _ = _skip(View(body), 0, len(body))
    if not body or end != len(body):
        raise bad_frame("more bytes follow its first value" if end else "it is empty or cut short")
    try:
        request: Submit | Interrupt = _decode_quickly(body)
        return request
    except (ValueError, TypeError, OverflowError, msgspec.MsgspecError):
        message = unpack(body)  # it is another request, or needs leniency or a better message
    if not isinstance(message, dict):
        raise bad_frame(f"it is {quote(message)}")
    return message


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
            raise bad_frame("it is another kind of value")
        yield from self._read_fields(self.message, length, 1)
        if self._at != len(self._body):
            raise bad_frame("more bytes follow its first value")

    def _read_fields(self, fields: dict[Any, Any], length: int, depth: int) -> Steps[dict[Any, Any]]:
        self._fields += length
        if self._fields > self._limits.fields:
            raise InputError("too_large", f"the frame has more fields than the limit fields of {self._limits.fields}")
        for _ in range(length):
            name = yield from self._read_whole()
            if isinstance(name, list | dict):
                raise bad_frame(f"it has {quote(name)} as a field's name")
            fields[name] = yield from self._read_value(name, depth)
        return fields

    def _read_value(self, name: object, depth: int) -> Steps[Any]:
        start = self._at
        kind, length = yield from self._read_header()
        if kind == "map" and depth > 1 and name in _LONG_MAPS:
            entries = yield from self._read_map(length)
            if self._at - start > _PIECE:
                return entries
        elif kind == "map" and depth < _OUTLINED_DEPTH:
            return (yield from self._read_fields({}, length, depth + 1))
        if kind == "bin" and length > _PIECE:
            self._at += length
            yield from self._wait_for(self._at)
            return self._body[self._at - length : self._at]
        if kind == "list":
            items = yield from self._read_list(length, name == "actions")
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

    def _read_list(self, length: int, has_actions: bool) -> Steps[PackedList]:
        items = PackedList(self._body, self._at, length)
        while length:
            count = (yield from self._try_to_pass_over(length, _PIECE, _LARGE_ACTION)) if has_actions else 0
            if has_actions and not count and (outline := (yield from self._outline_action())):
                items.add_outline(self._at, outline)
                length -= 1
                continue
            count = count or (yield from self._pass_over(length, _PIECE))
            items.add_piece(self._at, count)
            length -= count
        return items

    def _outline_action(self) -> Steps[Outline | None]:
        """Stays where it is, if what follows does not begin as an action does."""
        start, outline = self._at, Outline()
        kind, fields = yield from self._read_header()
        if kind != "map" or fields > _MOST_FIELDS_OF_AN_ACTION:
            self._at = start
            return None
        for _ in range(fields):
            start = self._at
            name = yield from self._read_whole()
            value_start = self._at
            kind, length = yield from self._read_header()
            if kind == "map" and name in _LONG_MAPS_OF_AN_ACTION:
                outline.long_maps[name] = yield from self._read_map(length)
            else:
                self._at = value_start
                yield from self._pass_over(1, 1)
                outline.other_entries.append(self._body[start : self._at])
        return outline

    def _read_map(self, length: int) -> Steps[PackedMap]:
        entries = PackedMap(self._body, self._at, length)
        while length:
            values = yield from self._pass_over(2 * length, _PIECE)
            if values % 2:  # it stopped after a key
                values += yield from self._pass_over(1, 1)
            entries.add_piece(self._at, values // 2)
            length -= values // 2
        return entries

    def _read_whole(self) -> Steps[Any]:
        start = self._at
        yield from self._pass_over(1, 1)
        return unpack(self._body[start : self._at])

    def _pass_over(self, most_values: int, enough_bytes: int) -> Steps[int]:
        """Moves past at least one whole value, and returns how many."""
        limit = self._limits.value_bytes
        if count := (yield from self._try_to_pass_over(most_values, enough_bytes, limit)):
            return count
        cause = "a string, a list item or a value in a model's map"
        raise InputError("too_large", f"{cause} is past the limit value_bytes of {limit}")

    def _try_to_pass_over(self, most_values: int, enough_bytes: int, limit: int) -> Steps[int]:
        """The same, but it returns 0 if the first value has more than `limit` bytes."""
        while True:
            horizon = min(self._filled, self._at + limit)
            end, count = _skip(self._view, self._at, horizon, most_values, enough_bytes)
            if count:
                self._at = end
                return count
            if horizon - self._at == limit and horizon < len(self._body):
                return 0
            yield from self._wait_for(horizon + 1)

    def _wait_for(self, end: int) -> Steps[None]:
        if end > len(self._body):
            raise bad_frame("it is cut short")
        while self._filled < end:
            yield
