"""The long lists and maps of a large frame, which stay msgpack until they are wanted."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

import msgpack

from anyplan_protocol import InputError
from anyplan_protocol._errors import quote
from anyplan_protocol._reading import LongList, LongMap

_BYTES_TO_HASH = 64 << 10


def bad_frame(cause: object) -> InputError:
    return InputError("bad_frame", f"a frame must be one msgpack map, but {cause}")


def unpack(data: bytes | memoryview) -> Any:
    try:
        return msgpack.unpackb(data, strict_map_key=False)
    except UnicodeDecodeError:
        raise bad_frame("it has a string that is not UTF-8; send bytes as bin") from None
    except (ValueError, TypeError, OverflowError) as error:
        raise bad_frame(f"it could not be decoded: {quote(str(error))}") from None


class Packed:
    """Items or entries, which are cut into pieces between one and the next."""

    _tag: bytes  # msgpack's, for this kind of value with a length of four bytes

    def __init__(self, body: memoryview, start: int, length: int) -> None:
        self._body, self._length = body, length
        self._bounds, self._counts = array("L", [start]), array("H")

    def __len__(self) -> int:
        return self._length

    def add_piece(self, end: int, count: int) -> None:
        self._bounds.append(end)
        self._counts.append(count)

    def packed(self) -> bytes:
        return self._tag + self._length.to_bytes(4, "big") + self._body[self._bounds[0] : self._bounds[-1]]

    def _unpack_piece(self, index: int) -> Any:
        header = self._tag + self._counts[index].to_bytes(4, "big")
        return unpack(header + self._body[self._bounds[index] : self._bounds[index + 1]])


class PackedMap(Packed, LongMap):
    _tag = b"\xdf"

    def pieces(self) -> Iterator[dict[Any, Any]]:
        return map(self._unpack_piece, range(len(self._counts)))


class Outline:
    """An item of a list that is a map with long maps in it. The rest of it stays msgpack too, to take no memory."""

    def __init__(self) -> None:
        self.long_maps: dict[str, PackedMap] = {}
        self.other_entries: list[memoryview] = []

    def fields(self) -> dict[Any, Any]:
        header = b"\xdf" + len(self.other_entries).to_bytes(4, "big")
        return dict(unpack(b"".join([header, *self.other_entries]))) | self.long_maps


class PackedList(Packed, LongList):
    _tag = b"\xdd"

    def __init__(self, body: memoryview, start: int, length: int) -> None:
        super().__init__(body, start, length)
        self._outlines: dict[int, Outline] = {}  # by piece

    def add_outline(self, end: int, outline: Outline) -> None:
        self._outlines[len(self._counts)] = outline
        self.add_piece(end, 1)

    def packed_pieces(self) -> Iterator[memoryview]:
        """The msgpack of its items, cut anywhere."""
        items = self._body[self._bounds[0] : self._bounds[-1]]
        return (items[first : first + _BYTES_TO_HASH] for first in range(0, len(items), _BYTES_TO_HASH))

    def pieces(self) -> Iterator[Sequence[Any]]:
        for index in range(len(self._counts)):
            yield [self._outlines[index].fields()] if index in self._outlines else self._unpack_piece(index)
