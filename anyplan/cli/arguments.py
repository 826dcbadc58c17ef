"""Types for argparse, each with a message that says what is wanted."""

import json
import math
import os
import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Container
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from anyplan_protocol import InputError
from anyplan_protocol._address import parse_address
from anyplan_protocol.formats._json import read_json
from anyplan_protocol.formats._text import read_text

Number = TypeVar("Number", int, float)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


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


def point(text: str) -> tuple[float, float]:
    if len(numbers := _coordinates(text)) == 2:
        return numbers[0], numbers[1]
    remedy = "; a yaw is for a vehicle, which needs --turning-radius or --motions" if len(numbers) == 3 else ""
    raise ArgumentTypeError(f"{text!r} is not X,Y such as 12,7 or -1.5,2{remedy}")


def pose(text: str) -> list[float]:
    if len(numbers := _coordinates(text)) != 3:
        raise ArgumentTypeError(f"{text!r} is not X,Y,YAW such as -1.5,2,1.57, in metres and radians")
    return numbers


def pose_or_point(text: str) -> list[float]:
    if len(numbers := _coordinates(text)) not in (2, 3):
        raise ArgumentTypeError(f"{text!r} is not X,Y or X,Y,YAW such as -1.5,2,1.57, in metres and radians")
    return numbers


def _coordinates(text: str) -> list[float]:
    """Empty unless the text is some numbers of a sensible size, with commas between them."""
    found = re.fullmatch(rf"\s*[(\[]?\s*({_NUMBER}(?:\s*,\s*{_NUMBER})*)\s*[)\]]?\s*", text)
    numbers = [float(number) for number in found[1].split(",")] if found else []
    return numbers if all(abs(number) < 1e12 for number in numbers) else []


def node(text: str, nodes: Container[Any] | None) -> Any:
    """The one of a graph's `nodes` that the text spells. If they are not known, digits mean an integer.

    It is None if the graph has no such node.
    """
    readings: list[Any] = [text]
    with suppress(ValueError, RecursionError):
        value = json.loads(f"[{text.strip('()[]')}]")
        if value and all(type(item) in (int, float, str) for item in value):
            readings.insert(0, tuple(value) if "," in text or text[0] in "([" else value[0])
    return next((reading for reading in readings if nodes is None or reading in nodes), None)


def with_negative_points_joined(words: list[str]) -> list[str]:
    """`--start -1.5,2` as `--start=-1.5,2`, since argparse would take the point for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.].*,", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def new_file(*suffixes: str) -> Callable[[str], Path]:
    """Checked at once, so that a long search is not lost to a slip in the name."""

    def parse(text: str) -> Path:
        path = Path(text)
        if path.suffix.lower() not in suffixes:
            raise ArgumentTypeError(f"{text!r} does not end in {' or '.join(suffixes)}")
        if not os.path.isdir(path.parent):
            raise ArgumentTypeError(f"there is no folder {str(path.parent)!r}")
        return path

    return parse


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


def plan(text: str) -> list[Any]:
    """A list of actions, or a result that has one. It is given as JSON, or as the name of a JSON file."""
    is_json = text.lstrip().startswith(("[", "{")) and not os.path.isfile(text)
    try:
        value = json_value(text) if is_json else read_json(text)
    except InputError as error:
        raise ArgumentTypeError(error.message) from None
    actions = value.get("plan") if isinstance(value, dict) else value
    if not isinstance(actions, list):
        source = "the JSON" if is_json else text
        raise ArgumentTypeError(f"{source} holds no plan; give a list of actions, or a result whose 'plan' is one")
    return actions


def json_value(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        raise ArgumentTypeError(f"{text!r} is not JSON: {error}") from None
