"""PGM images, binary and text. Pillow is slow on most kinds, and misreads a header that ends in CRLF."""

import json
import re

import numpy as np
from numpy.typing import NDArray

from .._errors import quote
from ._text import FilePath, bad_file, check_map_size, read_bytes, read_text

_GAP = rb"(?:\s|#[^\r\n]*+)++"
_HEADER = re.compile(rb"\s*[Pp][25]" + (_GAP + rb"(\d{1,9})") * 3 + rb"(?:#[^\r\n]*+)?(?:\s|\Z)")
_NOT_A_GREY = re.compile(rb"(?<!\S)(?!\d{1,5}(?!\S))\S+")
_BYTES_IN_A_BLOCK = 1 << 20  # of text, parsed at once


def pgm_kind(path: FilePath) -> str | None:
    """P2 for text, P5 for binary, or None for any other file."""
    head = read_bytes(path, 64)
    magic = head.decode(json.detect_encoding(head), "replace").lstrip()[:2].upper()
    return magic if magic in ("P2", "P5") else None


def read_pgm(path: FilePath) -> NDArray[np.uint8]:
    is_text = pgm_kind(path) == "P2"
    data = read_text(path, "#.*").encode() if is_text else read_bytes(path)
    header = _HEADER.match(data)
    if not header:
        raise bad_file(path, None, "a PGM begins with P2 or P5, its width, its height and its greatest grey")
    width, height, white = map(int, header.groups())
    if not (width and height and 0 < white < 65536):
        raise bad_file(path, None, f"a PGM cannot be {width} × {height} with a greatest grey of {white}")
    check_map_size(path, width, height)
    count = width * height
    greys = _text_greys(path, data, header.end()) if is_text else _binary_greys(data, header.end(), count, white)
    if len(greys) < count:
        raise bad_file(path, None, f"the file ends after {len(greys)} pixels, but the image is {width} × {height}")
    if len(greys) > count and (is_text or b"\r" in header[0]):
        raise bad_file(path, None, f"the file has {len(greys)} pixels, but the image is {width} × {height}")
    greys = greys[:count].reshape(height, width)
    if greys.max() > white:
        raise bad_file(path, None, f"a pixel is {greys.max()}, but the header says that the greatest is {white}")
    return to_eight_bits(greys, white)


def to_eight_bits(greys: NDArray[np.integer], white: int) -> NDArray[np.uint8]:
    if white == 255:
        return greys.astype(np.uint8, copy=False)
    scaled = ((np.arange(white + 1) * 255 + white // 2) // white).astype(np.uint8)
    return np.asarray(scaled[greys], np.uint8)


def _text_greys(path: FilePath, data: bytes, first: int) -> NDArray[np.integer]:
    blocks: list[NDArray[np.integer]] = [np.empty(0, np.uint8)]
    while first < len(data):
        end = data.find(b"\n", first + _BYTES_IN_A_BLOCK) + 1 or len(data)
        body = re.sub(rb"#.*", b"", data[first:end])
        if odd := _NOT_A_GREY.search(body):
            line = data.count(b"\n", 0, first) + body.count(b"\n", 0, odd.start()) + 1
            raise bad_file(path, line, f"{quote(odd[0].decode(errors='replace'))} is not a grey")
        greys = np.fromstring(body.strip(), np.uint32, sep=" ")
        blocks.append(greys.astype(np.min_scalar_type(greys.max(initial=0))))
        first = end
    return np.concatenate(blocks)


def _binary_greys(data: bytes, first: int, count: int, white: int) -> NDArray[np.integer]:
    kind = np.dtype(">u2" if white > 255 else "u1")
    body, size = memoryview(data)[first:], count * kind.itemsize
    if data[first - 1 : first + 1] == b"\r\n" and len(body) > size:
        # Windows ended the header's lines, and perhaps took each grey of 10 for the end of a line too.
        body = body[1:]
        if len(body) - data.count(b"\r\n", first + 1) == size:
            body = memoryview(data[first + 1 :].replace(b"\r\n", b"\n"))
        elif len(body) == size + 2 and data.endswith(b"\r\n"):
            body = body[:size]
    return np.frombuffer(body, kind, len(body) // kind.itemsize)
