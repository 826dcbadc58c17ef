"""An image file as shades of grey."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._extras import require
from .._limits import LIMITS
from ._pgm import pgm_kind, read_pgm, to_eight_bits
from ._text import FilePath, bad_file, check_map_size

_FORMATS = ["PNG", "BMP", "PPM", "JPEG", "GIF", "TIFF"]
_PIXELS_IN_A_BAND = 1 << 20  # converting a whole image would copy it several times, at 4 bytes a pixel
_guard_lock = threading.Lock()


class Shades(NamedTuple):
    """Indexed [row, column], the top row first."""

    grey: NDArray[np.uint8]
    alpha: NDArray[np.uint8] | None = None
    """255 is opaque."""


def read_shades(path: FilePath) -> Shades:
    if pgm_kind(path):
        return Shades(read_pgm(path))
    pillow = require("PIL.Image", f"reading the image {path}")
    try:
        with _room_for_any_map(pillow), pillow.open(path, formats=_FORMATS) as image:
            check_map_size(path, *image.size)
            return _shades_in_bands(image)
    except InputError:
        raise
    except pillow.DecompressionBombError:
        raise InputError("too_large", f"{path}: it is past the limit map_cells of {LIMITS['map_cells']}") from None
    except pillow.UnidentifiedImageError:
        raise bad_file(path, None, "this is not a PGM, PNG, BMP, JPEG, GIF or TIFF image") from None
    except Exception as error:  # Pillow's decoders raise errors of many kinds
        raise bad_file(path, None, f"the image cannot be read: {error}") from None


@contextmanager
def _room_for_any_map(pillow: Any) -> Iterator[None]:
    """Pillow's guard against huge images is lower than the limit on maps, and can be moved only for the process."""
    with _guard_lock, warnings.catch_warnings(action="ignore", category=pillow.DecompressionBombWarning):
        before = pillow.MAX_IMAGE_PIXELS
        if before is not None:
            pillow.MAX_IMAGE_PIXELS = max(before, LIMITS["map_cells"])
        try:
            yield
        finally:
            pillow.MAX_IMAGE_PIXELS = before


def _shades_in_bands(image: Any) -> Shades:
    width, height = image.size
    grey, alpha = np.empty((height, width), np.uint8), None
    rows = _PIXELS_IN_A_BAND // width + 1
    for top in range(0, height, rows):
        band = _shades_of(image.crop((0, top, width, min(top + rows, height))))
        grey[top : top + rows] = band.grey
        if band.alpha is not None and band.alpha.min() < 255:
            if alpha is None:
                alpha = np.full_like(grey, 255)
            alpha[top : top + rows] = band.alpha
    return Shades(grey, alpha)


def _shades_of(image: Any) -> Shades:
    if image.mode == "F":
        raise ValueError("its pixels are floats; save it with 8 or 16 bits")
    if image.mode.startswith("I"):  # Pillow's own conversion clips 16 bits, and does not scale them
        deep, clear = np.asarray(image), image.info.get("transparency")
        alpha = None if clear is None else (deep != clear) * np.uint8(255)
        return Shades(to_eight_bits(deep.clip(0, 65535), 65535), alpha)
    if "transparency" in image.info or image.mode in ("P", "PA", "LA", "RGBA"):
        image = image.convert("RGBA")
        return Shades(np.asarray(image.convert("L")), np.asarray(image.getchannel("A")))
    return Shades(np.asarray(image.convert("L")))
