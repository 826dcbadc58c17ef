"""Finds the value that msgpack could not carry, so that the error can name it."""

from collections.abc import Callable, Iterable
from typing import Any

import msgspec

from ._errors import InputError, printable, quote, remedy_for_a_file

ENCODING_ERRORS = (TypeError, ValueError, OverflowError, BufferError, RecursionError, msgspec.EncodeError)
_DEEPEST_PATH = 8  # a value that contains itself has no end


class _Unsendable(InputError, TypeError, OverflowError):
    """Released programs may catch it as a TypeError or an OverflowError."""

    def __reduce__(self) -> tuple[Any, ...]:
        return cannot_send, self.args


# A traceback shows the name that a program can catch.
_Unsendable.__name__ = _Unsendable.__qualname__ = "InputError"
_Unsendable.__module__ = "anyplan_protocol"


def cannot_send(code: str, message: str) -> InputError:
    return _Unsendable(code, message)


def unsendable(message: object, error: Exception, pack: Callable[[object], bytes]) -> InputError:
    """`pack(message)` has raised `error`."""
    path, value = "", message
    for _ in range(_DEEPEST_PATH):
        for step, part in _parts(value):
            try:
                pack(part)
            except ENCODING_ERRORS as its_error:
                path, value, error = path + step, part, its_error
                break
        else:
            break
    code = "bad_problem" if path.startswith((".problem", ".map", ".model")) else "bad_message"
    place = path.removeprefix(".") or "the message"
    return cannot_send(code, f"{place} cannot be sent: {_cause(error)}{remedy_for_a_file(place, value)}")


def _parts(value: Any) -> Iterable[tuple[str, object]]:
    if isinstance(value, msgspec.Struct):
        value = msgspec.structs.asdict(value)
    if isinstance(value, dict):
        return ((f".{printable(key[:80])}" if isinstance(key, str) else "[...]", item) for key, item in value.items())
    if isinstance(value, list | tuple):
        return ((f"[{at}]", item) for at, item in enumerate(value))
    return ()


def _cause(error: Exception) -> str:
    if isinstance(error, OverflowError):
        return "an integer must be from -2**63 to 2**64 - 1"
    if isinstance(error, UnicodeEncodeError):
        return f"{quote(error.object)} is not valid Unicode text"
    if isinstance(error, RecursionError):
        return "it is nested too deeply, or it contains itself"
    return str(error)
