"""The one place where a file becomes text."""

import json
import os
import re
from pathlib import Path
from typing import TypeAlias

from .._errors import InputError, bad_problem
from ..problems._map import _check_size

FilePath: TypeAlias = str | os.PathLike[str]


def bad_file(path: FilePath, line: int | None, cause: str) -> InputError:
    return bad_problem(f"{os.fspath(path)}{'' if line is None else f', line {line}'}: {cause}")


def read_bytes(path: FilePath, most: int = -1) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(most)
    except (OSError, ValueError) as error:
        raise bad_file(path, None, getattr(error, "strerror", None) or str(error)) from None


def check_map_size(path: FilePath, width: int, height: int) -> None:
    try:
        _check_size(width, height)
    except InputError as error:
        raise InputError(error.code, f"{os.fspath(path)}: {error}") from None


def read_text(path: FilePath) -> str:
    """Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and any line endings."""
    data = read_bytes(path)
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise bad_file(path, line, "this is not Unicode text; save the file as UTF-8") from None
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a")  # DOS ends a file with Ctrl-Z
