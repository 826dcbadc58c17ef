"""Reads Korf's 15-puzzles (1985). A line has an optional number, 16 tiles, and an optional optimal length."""

import re
from pathlib import Path

from anyplan_protocol._errors import quote
from anyplan_protocol.formats._text import bad_file, read_text
from anyplan_protocol.problems import Tiles


def read_korf(path: Path) -> list[tuple[list[int], int | None]]:
    """Each board, with its optimal length if the file gives one."""
    puzzles = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not (words := re.findall(r"[^\s,;]+", line.partition("#")[0])):
            continue
        numbers = [int(word) for word in words] if all(re.fullmatch("[0-9]{1,12}", word) for word in words) else []
        # With 17 numbers, only which 16 of them make a board says whether the first or the last is the extra one.
        firsts = [first for first in (1, 0) if sorted(numbers[first : first + 16]) == list(range(16))]
        if not firsts or len(numbers) > firsts[0] + 17:
            wanted = "the tiles 0 to 15, with perhaps a number before them and an optimal length after"
            raise bad_file(path, number, f"expected {wanted}; got {quote(line)}")
        tiles, rest = numbers[firsts[0] : firsts[0] + 16], numbers[firsts[0] + 16 :]
        if not Tiles(4, 4, tiles)._is_solvable():
            raise bad_file(path, number, "this board cannot reach Korf's goal, which has the blank first")
        puzzles.append((tiles, rest[0] if rest else None))
    if not puzzles:
        raise bad_file(path, None, "the file has no puzzles")
    return puzzles
