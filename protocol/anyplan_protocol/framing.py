"""Turns messages into bytes and back. It does no I/O, so you can use it to write a client of your own.

- A frame is a 4-byte big-endian length, then one msgpack map with a string `type`.
- Requests are read strictly, so that a misspelt field cannot pass. Replies are read loosely,
  so that an old client works with a new server.
"""

from collections.abc import Iterator
from typing import Any

import msgspec

from ._errors import InputError
from ._reading import is_table
from ._unsendable import ENCODING_ERRORS, unsendable
from .messages import PutMap, Reply, Request, Submit
from .problems import Graph, Map, Problem

_HEADER_SIZE = 4
_LONGEST_BODY = 256**_HEADER_SIZE - 1


def _plain(value: Any) -> Any:
    # numpy's arrays and numbers have `tolist`. That of a long double returns another long double.
    if hasattr(value, "tolist") and type(plain := value.tolist()) is not type(value):
        return plain
    raise TypeError(f"the protocol has no value of the type {type(value).__name__}")


def _pack(value: object) -> bytes:
    return msgspec.msgpack.encode(value, enc_hook=_plain)


def _array_as_map(map: Any) -> Any:
    """An array, a list of lists a ROS map or a graph becomes a map. Anything else is left for the planner to judge."""
    return Map.from_array(map) if is_table(map) else Map._plain(map)


def _with_array_as_map(holder: Any) -> Any:
    """The hook for numpy cannot tell a map from a list of cells, so a map is found by its place."""
    if isinstance(holder, Submit):
        return msgspec.structs.replace(holder, problem=_with_array_as_map(holder.problem))
    if isinstance(holder, Graph):
        return Graph(**Graph._plain_fields(msgspec.structs.asdict(holder), is_typed=True))
    if isinstance(holder, PutMap | Problem) and hasattr(holder, "map"):
        return msgspec.structs.replace(holder, map=_array_as_map(holder.map))
    if not isinstance(holder, dict):
        return holder
    if holder.get("type") == "submit" and "problem" in holder:
        return holder | {"problem": _with_array_as_map(holder["problem"])}
    if holder.get("domain") == "graph":
        return Graph._plain_fields(holder, is_typed=False)
    takes_map = holder.get("type") == "put_map" or holder.get("domain") in ("grid", "vacuum", "vehicle")
    if takes_map and "map" in holder:
        return holder | {"map": _array_as_map(holder["map"])}
    return holder


def encode(message: Request | Reply | dict[str, Any]) -> bytes:
    """Returns the whole frame for a message, which is a struct from `messages` or a dict with a `type`.

    The message may hold numpy arrays and numbers. If it holds a value that msgpack cannot carry, such as an
    integer of more than 64 bits, this raises an InputError that names the field.
    """
    message = _with_array_as_map(message)
    try:
        body = _pack(message)
    except ENCODING_ERRORS as error:
        raise unsendable(message, error, _pack) from None
    if body.startswith(b"\xde\x00") and body[2] < 16:  # msgspec counts the fields that it leaves out, too
        body = bytes([0x80 | body[2]]) + memoryview(body)[3:]
    if len(body) > _LONGEST_BODY:
        raise InputError("too_large", f"the message has {len(body)} bytes, but a frame holds at most {_LONGEST_BODY}")
    return len(body).to_bytes(_HEADER_SIZE, "big") + body


class _Typed(msgspec.Struct):
    type: str


_type_decoder = msgspec.msgpack.Decoder(_Typed)
_reply_decoders = {kind.__struct_config__.tag: msgspec.msgpack.Decoder(kind) for kind in Reply.__subclasses__()}


class ReplyReader:
    """Turns the bytes from a server into replies.

    Give it bytes with `feed`, and then iterate over it to get each reply that has arrived in full. It skips replies
    of a type that it does not know, and it raises InputError for a frame that is not a reply. For example:

        reader.feed(connection.recv(65536))
        for reply in reader:
            print(reply)
    """

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> None:
        """Adds bytes that have been received. They may begin or end in the middle of a frame."""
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
