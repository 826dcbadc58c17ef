"""A robot's outline, as people write it on a command line or in Nav2's parameters."""

import re

from .._errors import InputError, bad_problem, quote
from .._limits import check_limit

_NUMBER = r"\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*"
_SIDES = re.compile(rf"{_NUMBER}(?:m\s*)?[x×*,]{_NUMBER}m?", re.IGNORECASE)
_CORNER = re.compile(r"[\[(]([^\[\]()]*)[\])]\s*,?\s*")
_LABEL = re.compile(r"^footprint\s*:=?\s*", re.IGNORECASE)
_LARGEST = 1e6  # metres


def read_footprint(text: str) -> list[tuple[float, float]]:
    """Turns text into the corners of a `Vehicle`'s `footprint`, in metres, with x forward and y to the left.

    The text lists the corners as Nav2's parameter does, such as `"[[0.3, 0.2], [-0.3, 0.2], [0, -0.2]]"`. It may also
    give a length and a width, as `"0.8x0.5"` or `"0.8,0.5"`, for a rectangle with the robot's centre in its middle.
    """
    if not isinstance(text, str):
        raise bad_problem(f"read_footprint takes text, not {quote(text)}; give a list of corners to Vehicle as it is")
    bare = _LABEL.sub("", re.sub(r"#.*", "", text).replace("−", "-").strip("\ufeff").strip()).strip("\"'“”‘’").strip()
    if sides := _SIDES.fullmatch(bare):
        x, y = (_metres(text, side) / 2 for side in sides.groups())
        if x <= 0 or y <= 0:
            raise _bad_footprint(text, "the length and the width must be more than 0")
        return [(x, y), (-x, y), (-x, -y), (x, -y)]
    if not re.match(r"[\[(]\s*[\[(\])]", bare):
        raise _bad_footprint(text, "write a length and a width, as 0.8x0.5, or corners, as [[0.3, 0.2], ...]")
    if not bare.endswith(("]", ")")) or len(re.findall(r"[\[(]", bare)) != len(re.findall(r"[\])]", bare)):
        raise _bad_footprint(text, "its brackets do not match")
    if stray := _CORNER.sub("", bare[1:-1]).strip():
        raise _bad_footprint(text, f"{quote(stray)} is not a corner, which is written as [x, y]")
    corners = [_corner(text, inside) for inside in _CORNER.findall(bare[1:-1])]
    if len(corners) < 3:
        raise _bad_footprint(text, f"it must have at least 3 corners, not {len(corners)}")
    check_limit("footprint_corners", len(corners), "the number of the footprint's corners")
    return corners


def _corner(text: str, inside: str) -> tuple[float, float]:
    words = inside.strip().removesuffix(",").split(",")
    if len(words) != 2:
        raise _bad_footprint(text, f"a corner is two numbers with a comma between them, not {quote(inside)}")
    return _metres(text, words[0]), _metres(text, words[1])


def _metres(text: str, word: str) -> float:
    if not re.fullmatch(_NUMBER, word) or abs(float(word)) > _LARGEST:
        raise _bad_footprint(text, f"{quote(word.strip())} is not a length in metres")
    return float(word)


def _bad_footprint(text: str, cause: str) -> InputError:
    return bad_problem(f"the footprint {quote(text)} cannot be read: {cause}")
