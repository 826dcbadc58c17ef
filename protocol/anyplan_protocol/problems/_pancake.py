"""The pancake problem."""

import random
from typing import Literal, Self, TypeAlias

from .._errors import bad_problem
from .._limits import check_limit
from .._steps import Steps
from ._problem import Problem, check_permutation

PancakeCost: TypeAlias = Literal["unit", "heavy"]


class Pancake(Problem, tag="pancake"):
    """Sort a stack of pancakes by size. Each action slides a spatula into the stack and flips the pancakes above it.

    - `stack` lists the sizes from the top down. It holds each number from 1 to its length once. In the goal, they
      are in ascending order.
    - `cost` says what a flip costs. With `"unit"`, it costs 1. With `"heavy"`, it costs the size of the pancake just
      above the spatula.

    An action is the number of pancakes to flip.
    """

    stack: list[int]
    cost: PancakeCost = "unit"

    @classmethod
    def random(cls, seed: int, size: int = 100, cost: PancakeCost = "unit") -> Self:
        """Makes a shuffled stack of `size` pancakes."""
        return cls(random.Random(seed).sample(range(1, size + 1), size), cost)

    def _check(self) -> Steps[None]:
        if not self.stack:
            raise bad_problem("stack must have at least one pancake")
        check_limit("pancakes", len(self.stack), "the length of stack")
        check_permutation(self.stack, range(1, len(self.stack) + 1), "stack")
        yield
