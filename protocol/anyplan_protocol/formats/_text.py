"""The one place where a file becomes text."""

import gzip
import io
import json
import os
import re
import zlib
from pathlib import Path
from typing import TypeAlias

from .._errors import InputError, bad_problem
from .._warnings import Warner
from ..problems._map import _check_size

FilePath: TypeAlias = str | os.PathLike[str]

_GZIP_MARK = b"\x1f\x8b"
_MOST_UNZIPPED = 1 << 30  # bytes. The text of the largest graph is shorter
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")


def bad_file(path: FilePath, line: int | None, cause: str) -> InputError:
    return bad_problem(f"{_place(path, line)}: {cause}")


def warn_of_file(path: FilePath, line: int | None, doubt: str) -> None:
    """For a file that is read all the same."""
    Warner().warn([f"{_place(path, line)}: {doubt}"])


def _place(path: FilePath, line: int | None) -> str:
    return os.fspath(path) if line is None else f"{os.fspath(path)}, line {line}"


def read_bytes(path: FilePath, most: int = -1) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(most)
    except (OSError, ValueError) as error:
        raise bad_file(path, None, getattr(error, "strerror", None) or str(error)) from None


def in_another_case(missing: Path) -> str | None:
    """The name of the file that Windows and macOS would open for this path."""
    try:
        names = [path.name for path in missing.parent.iterdir()]
    except (OSError, ValueError):
        return None
    return min((name for name in names if name != missing.name and name.lower() == missing.name.lower()), default=None)


def check_map_size(path: FilePath, width: int, height: int) -> None:
    try:
        _check_size(width, height)
    except InputError as error:
        raise InputError(error.code, f"{os.fspath(path)}: {error}") from None


def read_text(path: FilePath, comment: str | None = None) -> str:
    """Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and any line endings, also inside gzip.

    What matches the pattern `comment` may be in any code page, since it means nothing.
    """
    data = read_bytes(path)
    if data.startswith(_GZIP_MARK):
        data = _unzipped(path, data)
    encoding = json.detect_encoding(data)
    try:
        return _with_unix_lines(data.decode(encoding))
    except UnicodeDecodeError as error:
        if not encoding.startswith("utf-8"):
            raise _not_unicode(path, data.count(b"\n", 0, error.start) + 1) from None
    text = _with_unix_lines(data.decode(encoding, "surrogateescape"))
    if comment:
        text = re.sub(comment, lambda found: _ESCAPED_BYTE.sub("?", found[0]), text)
    if odd := _ESCAPED_BYTE.search(text):
        raise _not_unicode(path, text.count("\n", 0, odd.start()) + 1)
    return text


def read_token(path: FilePath) -> str:
    """Reads a server's token from a file, to pass as `token` to `connect` or `connect_blocking`.

    Spaces and line endings around the token are dropped, and so is a byte-order mark that an editor has added.
    """
    return read_text(path).strip()


def _unzipped(path: FilePath, data: bytes) -> bytes:
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(_MOST_UNZIPPED + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise bad_file(path, None, f"the gzip file is damaged: {error}") from None
    if len(data) > _MOST_UNZIPPED:
        raise bad_file(path, None, f"it holds more than {_MOST_UNZIPPED:,} bytes of text")
    return data


def _with_unix_lines(text: str) -> str:
    if "\r" in text:
        text = re.sub(r"\r+\n?", "\n", text)
    if "\x1a" in text[-2:]:  # DOS ends a file with Ctrl-Z, and an editor may add a line end
        text = text.removesuffix("\n").rstrip("\x1a")
    return text.lstrip("\ufeff")  # a program that keeps the byte-order mark as text saves a second one


def _not_unicode(path: FilePath, line: int) -> InputError:
    return bad_file(path, line, "this is not Unicode text; save the file as UTF-8")
