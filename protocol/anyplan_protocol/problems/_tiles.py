"""The sliding-tile puzzle."""

import random
from collections.abc import Iterable
from typing import Literal, Self, TypeAlias

from .._limits import check_limit
from ._problem import Problem, Size, check_permutation

TileCost: TypeAlias = Literal["unit", "heavy", "sqrt", "inverse", "reverse", "reverse-inverse"]


class Tiles(Problem, tag="tiles"):
    """Solve a sliding-tile puzzle, such as the 15-puzzle. The board has n = `width` × `height` cells.

    - `width` is the number of columns.
    - `height` is the number of rows.
    - `tiles` lists the number in each cell, row by row. It holds each number from 0 to n - 1 once, and 0 is the
      blank.
    - `goal` lists the solved board in the same way. By default it is 0, 1, 2 and so on.
    - `cost` says what it costs to slide tile t. `"unit"` is 1, `"heavy"` is t, `"sqrt"` is √t, `"inverse"` is 1 / t,
      `"reverse"` is n - t, and `"reverse-inverse"` is 1 / (n - t).

    An action is the number of the tile that slides into the blank.
    """

    width: Size
    height: Size
    tiles: list[int]
    goal: list[int] | None = None
    cost: TileCost = "unit"

    @classmethod
    def random(cls, seed: int, width: int = 4, height: int = 4, cost: TileCost = "unit") -> Self:
        """Makes a board that can be solved. Every such board is equally likely."""
        draw = random.Random(seed)
        tiles = list(range(width * height))
        if min(width, height) == 1:
            tiles.insert(draw.randrange(len(tiles)), tiles.pop(0))
        else:
            draw.shuffle(tiles)
        problem = cls(width, height, tiles, cost=cost)
        if not problem._is_solvable():
            one, two = tiles.index(1), tiles.index(2)
            tiles[one], tiles[two] = 2, 1
        return problem

    def _check(self) -> Iterable[None]:
        size = self.width * self.height
        check_limit("tiles_cells", size, "width × height")
        check_permutation(self.tiles, range(size), "tiles")
        if self.goal is not None:
            check_permutation(self.goal, range(size), "goal")
        return ()

    def _goal(self) -> list[int]:
        return self.goal or list(range(len(self.tiles)))

    def _is_solvable(self) -> bool:
        goal = self._goal()
        if min(self.width, self.height) == 1:  # in one line, tiles cannot pass each other
            return list(filter(None, self.tiles)) == list(filter(None, goal))
        # Each move is one swap, and takes the blank one step: the two counts have the same parity.
        swaps = _swaps_to_sort(self.tiles) + (0 if self.goal is None else _swaps_to_sort(goal))
        steps = sum(divmod(self.tiles.index(0), self.width)) + sum(divmod(goal.index(0), self.width))
        return swaps % 2 == steps % 2


def _swaps_to_sort(permutation: list[int]) -> int:
    numbers, swaps = list(permutation), 0
    for place, number in enumerate(numbers):
        while number != place:
            numbers[number], number = number, numbers[number]
            swaps += 1
    return swaps
