"""Types for argparse, each with a message that says what is wanted."""

import json
import math
import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from typing import Any, TypeVar

from anyplan_protocol import InputError
from anyplan_protocol._address import parse_address
from anyplan_protocol.formats._text import read_text

Number = TypeVar("Number", int, float)


def bounded(kind: Callable[[str], Number], least: float, most: float = math.inf) -> Callable[[str], Number]:
    def parse(text: str) -> Number:
        try:
            number = kind(text)
        except ValueError:
            raise ArgumentTypeError(f"{text!r} is not {'an integer' if kind is int else 'a number'}") from None
        if not least <= number <= most or number == math.inf:
            span = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
            raise ArgumentTypeError(f"{text} is not {span}")
        return number

    return parse


def cell(text: str) -> tuple[int, int]:
    if found := re.fullmatch(r"\s*[(\[]?\s*(-?\d{1,9})\s*,\s*(-?\d{1,9})\s*[)\]]?\s*", text):
        return int(found[1]), int(found[2])
    raise ArgumentTypeError(f"{text!r} is not a cell X,Y such as 12,7")


def token_file(path: str) -> str:
    """The token in a file, without the white space around it."""
    try:
        token = read_text(path).strip()
    except InputError as error:
        raise ArgumentTypeError(error.message) from None
    if not 0 < len(token.encode()) <= 1024:
        raise ArgumentTypeError(f"{path} must hold a token of 1 to 1024 bytes")
    return token


def named_file(text: str) -> tuple[str, str]:
    name, _, path = text.partition("=")
    if not name or not path:
        raise ArgumentTypeError(f"{text!r} is not NAME=FILE")
    return name, path


def add_token_flag(flags: ArgumentParser, help: str = "holds the server's token, if it has one") -> None:
    flags.add_argument("--token-file", dest="token", type=token_file, metavar="FILE", help=help)


def address(text: str) -> str:
    try:
        parse_address(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    return text


def json_object(text: str) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except ValueError:
        value = None
    if not isinstance(value, dict):
        raise ArgumentTypeError(f"""{text!r} is not a JSON object such as '{{"aspect": 500}}'""")
    return value
