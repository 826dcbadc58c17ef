"""The pancake problem."""

import random
from typing import Literal, Self, TypeAlias

from .._errors import bad_problem
from .._limits import check_limit
from .._steps import Steps
from ._problem import Problem, check_permutation

PancakeCost: TypeAlias = Literal["unit", "heavy"]


class Pancake(Problem, tag="pancake"):
    stack: list[int]
    cost: PancakeCost = "unit"

    @classmethod
    def random(cls, seed: int, size: int = 100, cost: PancakeCost = "unit") -> Self:
        return cls(random.Random(seed).sample(range(1, size + 1), size), cost)

    def _check(self) -> Steps[None]:
        if not self.stack:
            raise bad_problem("stack must have at least one pancake")
        check_limit("pancakes", len(self.stack), "the length of stack")
        check_permutation(self.stack, range(1, len(self.stack) + 1), "stack")
        yield
