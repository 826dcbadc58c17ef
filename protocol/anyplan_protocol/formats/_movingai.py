"""The .map and .scen files of Nathan Sturtevant's Moving AI benchmarks."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from .._errors import InputError, quote
from ..problems._map import MAP_LEGEND, Map
from ._text import FilePath, bad_file, check_map_size, in_another_case, read_text, warn_of_file

_NOT_A_CELL = re.compile(f"[^{re.escape(''.join(MAP_LEGEND))}]")
# The map's name may have spaces, so the numbers are counted from both ends.
_SCENARIO = re.compile(r"\d+\s+(.+?)" + r"\s+(\d{1,9})" * 2 + r"\s+(-?\d{1,9})" * 4 + r"\s+(\S+)", re.ASCII)
_NAME_WITH_A_COLUMN = re.compile(r"\t|\.map(\s+\d+)+$", re.IGNORECASE)  # what an extra column makes of the name
_COLUMNS = "bucket", "map", "width", "height", "start x", "start y", "goal x", "goal y", "length"


class Scenario(NamedTuple):
    """One line of a Moving AI `.scen` file: a start and a goal on a map.

    - `map_path` is the path of the map's file. Read it with `read_movingai_map`.
    - `start` is the cell `(x, y)` where the path begins.
    - `goal` is the cell where the path ends.
    - `length` is the published length of a shortest path.
    - `line` is the number of the line in the `.scen` file, counted from 1.
    """

    map_path: Path
    start: tuple[int, int]
    goal: tuple[int, int]
    length: float
    line: int


def _lines(path: FilePath) -> Iterator[tuple[int, str]]:
    return enumerate(read_text(path).split("\n"), 1)


def read_movingai_map(path: FilePath) -> Map:
    """Reads a `.map` file in the format of the Moving AI benchmarks."""
    lines = _lines(path)
    width, height = _read_header(path, lines)
    check_map_size(path, width, height)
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


def read_scenarios(path: FilePath, *, map_path: FilePath | None = None) -> list[Scenario]:
    """Reads a Moving AI `.scen` file, and returns its scenarios in order.

    `map_path` names the map's file. Without it, the function looks for the map beside the `.scen` file, and then
    from each folder above it.

    A scenario is returned even if its start or goal is blocked or off the map, because some published files have
    such lines.
    """
    scenarios = []
    maps: dict[str, Path] = {}
    by_stated_size: dict[tuple[Path, int, int], list[Scenario]] = {}
    for number, line in _lines(path):
        if not line.strip() or line.lower().split()[0] == "version":
            continue
        fields = _SCENARIO.fullmatch(line.strip())
        if not fields or _NAME_WITH_A_COLUMN.search(fields[1]):
            raise bad_file(path, number, _why_not_a_scenario(line))
        if not 0 <= (length := _number(fields[8])) < math.inf:
            cause = f"the length must be a number of 0 or more, such as 12.5, not {quote(fields[8])}"
            raise bad_file(path, number, cause)
        if fields[1] not in maps:
            if map_path is not None and maps:
                raise bad_file(path, number, f"{quote(fields[1])} is a second map, so one file cannot stand for all")
            maps[fields[1]] = _find_map(Path(path), number, fields[1]) if map_path is None else Path(map_path)
        width, height, start_x, start_y, goal_x, goal_y = map(int, fields.group(2, 3, 4, 5, 6, 7))
        scenarios.append(Scenario(maps[fields[1]], (start_x, start_y), (goal_x, goal_y), length, number))
        by_stated_size.setdefault((maps[fields[1]], width, height), []).append(scenarios[-1])
    if not scenarios:
        raise bad_file(path, None, "the file has no scenarios")
    for (_, width, height), alike in by_stated_size.items():
        _check_stated_size(path, (width, height), alike)
    return scenarios


def _why_not_a_scenario(line: str) -> str:
    if "\t" not in line.strip() and (mark := next((m for m in ";," if line.count(m) >= len(_COLUMNS) - 1), None)):
        return f"the columns of a scenario are separated by tabs or spaces, not by {quote(mark)}"
    columns = re.split(r"\s*\t\s*", line.strip())
    if named := re.fullmatch(r"\s*(\S+)\s+(.+\.map)\s(.*)", line, re.IGNORECASE):
        columns = [named[1], named[2], *named[3].split()]
    elif len(columns) == 1:
        columns = line.split()
    if len(columns) != len(_COLUMNS):
        return f"a scenario has {len(_COLUMNS)} columns ({', '.join(_COLUMNS)}), but this line has {len(columns)}"
    return f"expected {', '.join(_COLUMNS)}, with whole numbers for all but the map and the length; got {quote(line)}"


def _check_stated_size(path: FilePath, stated: tuple[int, int], scenarios: list[Scenario]) -> None:
    """Some programs swap the two sides or write zeros, so scenarios that all fit on the map get only a warning."""
    map_path, line = scenarios[0].map_path, scenarios[0].line
    try:
        width, height = _read_header(map_path, _lines(map_path))
    except InputError:
        return  # reading the map will say what is wrong with it
    if stated == (width, height):
        return
    cause = f"its width and height are {stated[0]} × {stated[1]}, but those of {map_path} are {width} × {height}"
    if any(x >= width or y >= height for each in scenarios for x, y in (each.start, each.goal)):
        raise bad_file(path, line, f"{cause}; it is for another map, or for a scaled copy")
    warn_of_file(path, line, f"{cause}; its cells are not scaled")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _find_map(path: Path, line: int, name: str) -> Path:
    for candidate in _places_for_map(path, PureWindowsPath(name)):  # which takes either kind of slash
        if candidate != path and os.path.isfile(candidate):
            return candidate
    remedy = "put it beside this file, or name it with `anyplan solve --map FILE`"
    if other := in_another_case(path.parent / PureWindowsPath(name).name):
        remedy = f"{quote(other)} is beside this file, but its letter case differs"
    raise bad_file(path, line, f"its map {quote(name)} was not found from this folder or any above it; {remedy}")


def _places_for_map(path: Path, named: PureWindowsPath) -> Iterator[Path]:
    yield from (path.parent / named.as_posix(), path.parent / named.name, path.with_suffix(""))
    folders = Path(os.path.abspath(path)).parents
    # The benchmarks keep scenarios/dao/x.map.scen and maps/dao/x.map, and name the map with or without its folders.
    for ending in (named.as_posix(), f"maps/{folders[0].name}/{named.name}", f"maps/{named.name}"):
        yield from (folder / ending for folder in folders)
