"""The exceptions for a refusal, and the wording that all error messages share."""

import os
import re
import reprlib
from collections.abc import Iterable

from ._spelling import nearest_name

INPUT_CODES = frozenset({"bad_frame", "bad_message", "bad_problem", "too_large"})


class PlannerError(Exception):
    """The planner refused a request, or failed while it worked on one.

    `code` is one of the protocol's error codes, such as `"bad_problem"`. Programs should decide by the code.
    `message` explains the cause to a person, and its wording may change.
    """

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


class InputError(PlannerError, ValueError):
    """A message, a problem or a file is wrong. Sending the same input again would fail in the same way."""


def error_for(code: str, message: str) -> PlannerError:
    return (InputError if code in INPUT_CODES else PlannerError)(code, message)


def bad_problem(message: str) -> InputError:
    return InputError("bad_problem", message)


_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 80
_brief.maxlevel = 3


def quote(value: object) -> str:
    """A value from outside, short and with no control characters, fit for a log or a terminal."""
    if isinstance(value, bytes | bytearray | memoryview):
        return f"{len(value)} bytes of bin"
    return "nil" if value is None else _brief.repr(value)


def printable(line: str) -> str:
    """Text from a file or a server must not steer a terminal."""
    return line if line.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in line)


def unknown(what: str, name: object, known: Iterable[object]) -> str:
    """Says that a name is unknown, and which known one is nearest."""
    names = sorted(map(str, known))
    text = f"unknown {what} {quote(name)}"
    if not names:
        return f"{text}; there are none"
    if isinstance(name, str) and (near := nearest_name(name, names)) is not None:
        return f"{text}; did you mean {quote(near)}?"
    return f"{text}; known: {', '.join(map(quote, names[:24]))}"


_READERS = {"map": "read_map", "model": "read_model", "motions": "read_motions", "footprint": "read_footprint"}
_FILE_ENDING = re.compile(r"\.[a-z][a-z0-9]{1,4}$", re.IGNORECASE)


def remedy_for_a_file(field: str, value: object) -> str:
    """What to add to the refusal of a value, if it seems to be the name of a file. A planner opens no files."""
    is_a_file = isinstance(value, os.PathLike) or (isinstance(value, str) and _FILE_ENDING.search(value[-6:]))
    if not is_a_file or (reader := _READERS.get(field.removeprefix("problem."))) is None:
        return ""
    return f"; if that is a file, give its content (in Python, `anyplan_protocol.formats.{reader}` reads it)"
