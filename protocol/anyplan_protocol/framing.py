"""Messages to bytes and back, with no I/O.

- A frame is a 4-byte big-endian length, then one msgpack map with a string `type`.
- Requests are read strictly, so that a misspelt field cannot pass. Replies are read loosely,
  so that an old client works with a new server.
"""

from collections.abc import Iterator
from typing import Any

import msgspec

from ._errors import InputError
from ._reading import bytes_or_values, is_table
from .messages import PutMap, Reply, Request, Submit
from .problems import Map, Problem

_HEADER_SIZE = 4


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):  # numpy's arrays and numbers
        return value.tolist()
    raise TypeError(f"cannot send a {type(value).__name__}")


def _array_as_map(map: Any) -> Any:
    """A numpy array or a list of lists becomes a Map. Anything else is left for the planner to judge."""
    if isinstance(map, dict) and isinstance(map.get("cells"), memoryview):
        return map | {"cells": bytes_or_values(map["cells"])}
    if isinstance(map, Map) and isinstance(map.cells, memoryview):
        return msgspec.structs.replace(map, cells=bytes_or_values(map.cells))
    return Map.from_array(map) if is_table(map) else map


def _with_array_as_map(holder: Any) -> Any:
    """The hook for numpy cannot tell a map from a list of cells, so a map is found by its place."""
    if isinstance(holder, Submit):
        return msgspec.structs.replace(holder, problem=_with_array_as_map(holder.problem))
    if isinstance(holder, PutMap | Problem) and hasattr(holder, "map"):
        return msgspec.structs.replace(holder, map=_array_as_map(holder.map))
    if not isinstance(holder, dict):
        return holder
    if holder.get("type") == "submit" and "problem" in holder:
        return holder | {"problem": _with_array_as_map(holder["problem"])}
    takes_map = holder.get("type") == "put_map" or holder.get("domain") in ("grid", "vacuum")
    if takes_map and "map" in holder:
        return holder | {"map": _array_as_map(holder["map"])}
    return holder


def encode(message: Request | Reply | dict[str, Any]) -> bytes:
    """One whole frame."""
    body = msgspec.msgpack.encode(_with_array_as_map(message), enc_hook=_plain)
    return len(body).to_bytes(_HEADER_SIZE, "big") + body


class _Typed(msgspec.Struct):
    type: str


_type_decoder = msgspec.msgpack.Decoder(_Typed)
_reply_decoders = {kind.__struct_config__.tag: msgspec.msgpack.Decoder(kind) for kind in Reply.__subclasses__()}


class ReplyReader:
    """Feed it the bytes from a server, cut anywhere. Iterate over it for the replies that are whole."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def __iter__(self) -> Iterator[Reply]:
        while len(self._buffer) >= (end := _HEADER_SIZE + int.from_bytes(self._buffer[:_HEADER_SIZE], "big")):
            body = self._buffer[_HEADER_SIZE:end]
            del self._buffer[:end]
            try:
                if decoder := _reply_decoders.get(_type_decoder.decode(body).type):
                    yield decoder.decode(body)
            except (msgspec.DecodeError, UnicodeDecodeError) as error:
                raise InputError("bad_frame", f"the server sent something that is no reply: {error}") from None
