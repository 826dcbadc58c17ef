"""SBPL's `.mprim` files, whose headings are evenly spaced unless the file lists them."""

import math
import re
from itertools import pairwise

from ..._errors import InputError, quote
from ..._limits import LIMITS
from ...problems import Motions, Move
from .._text import FilePath, bad_file, read_text
from .mending import check_yaw, mended, shortest_turn

_COMMENT = r"[#%].*"
_WORD = re.compile(r"[^\s:]+(?:\s*:)?")
_LARGEST = 1e6  # of any number in the file
_FINEST = 1e-6  # resolution, which the format prints with six decimals


class _Words:
    """SBPL reads a word at a time, so line breaks mean nothing. They are counted for the errors."""

    def __init__(self, path: FilePath) -> None:
        lines = enumerate(re.sub(_COMMENT, "", read_text(path, _COMMENT)).split("\n"), 1)
        self._left = [(number, word[0]) for number, line in lines for word in _WORD.finditer(line)][::-1]
        self._path = path
        self.line: int | None = None

    def __bool__(self) -> bool:
        return bool(self._left)

    def error(self, cause: str) -> InputError:
        return bad_file(self._path, self.line, cause)

    def skip(self, label: str) -> bool:
        is_next = bool(self) and "".join(self._left[-1][1].lower().split()) == f"{label.lower()}:"
        if is_next:
            self.line, _ = self._left.pop()
        return is_next

    def expect(self, label: str) -> None:
        if not self.skip(label):
            raise self.error(f"expected '{label}:', not {quote(self._take(repr(label + ':')))}")

    def number(self, name: str, least: float = -_LARGEST, most: float = _LARGEST, kind: str = "a number") -> float:
        word = self._take(name)
        try:
            number = float(word)
        except ValueError:
            advice = "; write a decimal point, not a comma" if re.fullmatch(r"-?\d+,\d+", word) else ""
            raise self.error(f"{name} must be {kind}, not {quote(word)}{advice}") from None
        if not least <= number <= most:
            raise self.error(f"{name} must be from {least:.9g} to {most:.9g}, not {quote(word)}")
        return number

    def whole(self, name: str, least: float = -_LARGEST, most: float = _LARGEST) -> int:
        if not (number := self.number(name, least, most, "a whole number")).is_integer():
            raise self.error(f"{name} must be a whole number, not {number}")
        return int(number)

    def field(self, label: str, least: float = -_LARGEST, most: float = _LARGEST) -> int:
        self.expect(label)
        return self.whole(label, least, most)

    def _take(self, wanted: str) -> str:
        if not self:
            raise self.error(f"the file ends before {wanted}" if self.line else "the file is empty")
        self.line, word = self._left.pop()
        return word


def read_sbpl(path: FilePath, speed: float = 0.4, seconds_for_45_degrees: float = 0.6) -> Motions:
    words = _Words(path)
    words.expect("resolution_m")
    resolution = words.number("resolution_m", _FINEST)
    if words.skip("min_turning_radius_m"):
        words.number("min_turning_radius_m", -math.inf, math.inf)
    headings = _headings(words)
    promised, line = words.field("totalnumberofprimitives", 1, LIMITS["vehicle_moves"]), words.line
    moves = []
    while words:
        words.field("primID")
        first_line, move = words.line, _move(words, len(headings))
        before, after = headings[move.from_], headings[move.to]
        try:
            _check_yaws(move, headings)
            poses = mended(move.poses, before, move.step, after, resolution)
        except InputError as error:
            raise InputError(error.code, str(bad_file(path, first_line, str(error)))) from None
        way = move.poses if move.poses and not any(move.poses[0][:2]) else [(0.0, 0.0, before), *poses]
        seconds = sum(math.dist(one[:2], other[:2]) for one, other in pairwise(way)) / speed
        if seconds_for_45_degrees:  # in SBPL's order of operations, since the last bit can decide the rounding
            seconds = max(seconds, abs(shortest_turn(before, after)) / (math.pi / 4 / seconds_for_45_degrees))
        moves.append(Move(move.from_, move.to, move.step, math.ceil(1000 * seconds) * move.cost, poses))
    if len(moves) != promised:
        raise bad_file(path, line, f"totalnumberofprimitives is {promised}, but the file has {len(moves)}")
    return Motions(resolution=resolution, headings=headings, moves=moves)


def _check_yaws(move: Move, headings: list[float]) -> None:
    if not move.poses:
        return
    check_yaw(move.poses[-1], "last", move.to, "endpose_c", headings)
    # The first pose may be left out. A pose on the spot is surely the first only if the next one has moved.
    if len(move.poses) > 1 and not any(move.poses[0][:2]) and any(move.poses[1][:2]):
        check_yaw(move.poses[0], "first", move.from_, "startangle_c", headings)


def _headings(words: _Words) -> list[float]:
    count = words.field("numberofangles", 1, LIMITS["vehicle_headings"])
    listed: list[float] = []
    while words.skip("angle"):
        if (number := words.whole("the number of an angle")) != len(listed):
            raise words.error(f"expected angle {len(listed)}, not angle {number}")
        listed.append(words.number("an angle in radians", -2 * math.tau, 2 * math.tau))
    if listed and len(listed) != count:
        raise words.error(f"numberofangles is {count}, but the file lists {len(listed)}")
    return listed or [index * (math.tau / count) for index in range(count)]


def _move(words: _Words, headings: int) -> Move:
    """As the file has it, with its multiplier for a cost."""
    start = words.field("startangle_c", 0, headings - 1)
    step = words.field("endpose_c"), words.whole("the y of endpose_c")
    end = words.whole("the angle of endpose_c") % headings  # SBPL's scripts write -1 for the last heading
    words.expect("additionalactioncostmult")
    multiplier = words.number("additionalactioncostmult", 0)
    if words.skip("turning_radius"):
        words.number("turning_radius", -math.inf, math.inf)
    count = words.field("intermediateposes", 0, LIMITS["vehicle_poses"])
    names = (f"pose {number} of {count}" for number in range(1, count + 1))
    poses = [
        (words.number(f"the x of {name}"), words.number(f"the y of {name}"), words.number(f"the yaw of {name}"))
        for name in names
    ]
    return Move(start, end, step, multiplier, poses)
