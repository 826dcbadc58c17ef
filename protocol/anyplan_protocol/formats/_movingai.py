"""The .map and .scen files of Nathan Sturtevant's Moving AI benchmarks."""

import math
import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from .._errors import quote
from ..problems._map import MAP_LEGEND, Map
from ._text import FilePath, bad_file, read_text

_NOT_A_CELL = re.compile(f"[^{re.escape(''.join(MAP_LEGEND))}]")
# The map's name may have spaces, so the numbers are counted from both ends.
_SCENARIO = re.compile(r"\d+\s+(.+?)" + r"\s+(\d{1,9})" * 6 + r"\s+(\S+)", re.ASCII)


class Scenario(NamedTuple):
    map_path: Path
    start: tuple[int, int]
    goal: tuple[int, int]
    length: float
    """The published length of a shortest path."""
    line: int


def _lines(path: FilePath) -> Iterator[tuple[int, str]]:
    return enumerate(read_text(path).split("\n"), 1)


def read_movingai_map(path: FilePath) -> Map:
    lines = _lines(path)
    width, height = _read_header(path, lines)
    found: list[str] = []
    for number, line in lines:
        # A space is a free cell, so only what overhangs the width is trimmed.
        row = line[:width] + line[width:].rstrip()
        if len(row) != width:
            row = row.strip()
        if not row or (len(found) == height and row.isspace()):
            continue
        if odd := _NOT_A_CELL.search(row):
            raise bad_file(path, number, f"{quote(odd[0])} at x = {odd.start()} is not a kind of cell")
        if len(row) != width:
            raise bad_file(path, number, f"this row has {len(row)} cells, but the width is {width}")
        if len(found) == height:
            raise bad_file(path, number, f"this row is past the height of {height}")
        found.append(row)
    if len(found) < height:
        raise bad_file(path, None, f"the file ends after {len(found)} rows, but the height is {height}")
    return Map(rows=found)


def _read_header(path: FilePath, lines: Iterator[tuple[int, str]]) -> tuple[int, int]:
    size: dict[str, int] = {}
    for number, line in lines:
        match line.lower().split():
            case [] | ["type", _]:
                pass
            case ["width" | "height" as side, digits] if re.fullmatch(r"0*[1-9][0-9]{0,8}", digits):
                size[side] = int(digits)
            case ["map"] if len(size) == 2:
                return size["width"], size["height"]
            case _:
                raise bad_file(path, number, f"expected 'type octile', 'height N', 'width N', 'map'; got {quote(line)}")
    raise bad_file(path, None, "this is not a Moving AI map: it has no line that says 'map'")


def read_scenarios(path: FilePath) -> list[Scenario]:
    """The scenarios, each with the path of its map, which is looked for beside the file."""
    scenarios = []
    maps: dict[str, Path] = {}
    for number, line in _lines(path):
        if not line.strip() or line.lower().split()[0] == "version":
            continue
        fields = _SCENARIO.fullmatch(line.strip())
        if not fields or not 0 <= (length := _number(fields[8])) < math.inf:
            wanted = "bucket, map, width, height, start x and y, goal x and y, length"
            raise bad_file(path, number, f"expected {wanted}; got {quote(line)}")
        if fields[1] not in maps:
            maps[fields[1]] = _find_map(Path(path), number, fields[1])
        start_x, start_y, goal_x, goal_y = map(int, fields.group(4, 5, 6, 7))
        scenarios.append(Scenario(maps[fields[1]], (start_x, start_y), (goal_x, goal_y), length, number))
    if not scenarios:
        raise bad_file(path, None, "the file has no scenarios")
    return scenarios


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _find_map(path: Path, line: int, name: str) -> Path:
    named = PureWindowsPath(name)  # takes either kind of slash
    for candidate in (path.parent / named.as_posix(), path.parent / named.name, path.with_suffix("")):
        if candidate != path and candidate.is_file():
            return candidate
    raise bad_file(path, line, f"its map {quote(name)} was not found; put it beside this file")
