"""Turns a plan's msgpack into a Python list."""

import gc
from typing import Any

import msgspec

SECONDS_AN_ACTION = 2e-7  # to decode it, on a slow core. An in-process search keeps this much back from its deadline
_LONG = 16 << 10  # bytes


def unpack_list(packed: bytes) -> list[Any]:
    """The collector is paused for a long one. It would walk the whole heap several times, and find nothing."""
    pauses = len(packed) > _LONG and gc.isenabled()
    try:
        if pauses:
            gc.disable()
        return msgspec.msgpack.decode(packed, type=list)
    finally:
        if pauses:
            gc.enable()
