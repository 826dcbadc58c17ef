"""Blocks world."""

import math
import random
from typing import Self

from .._errors import bad_problem
from .._limits import check_limit
from .._steps import Steps
from ._problem import Problem

_TABLE, _HAND = 0, -1


class Blocks(Problem, tag="blocks"):
    """Restack numbered blocks, one at a time, until they form the goal's towers. The blocks are numbered from 1.

    - `on` says where each block starts. Item i is the block that block i + 1 stands on, or 0 for the table.
    - `goal` says in the same way where each block must end.
    - `deep` makes picking a block up and putting it down two separate actions. One item of `on` may then be -1, for
      a block that is in the hand.

    An action is `[block, onto]`, and costs 1. With `deep`, the action `[block, -1]` picks the block up.
    """

    on: list[int]
    goal: list[int]
    deep: bool = False

    @classmethod
    def random(cls, seed: int, size: int = 20, deep: bool = False) -> Self:
        """Makes a problem with `size` blocks. The start and the goal are each a few random towers."""
        draw = random.Random(seed)

        def deal() -> list[int]:
            tops, on = [_TABLE] * draw.randint(1, math.isqrt(size)), [_TABLE] * size
            for block in draw.sample(range(1, size + 1), size):
                tower = draw.randrange(len(tops))
                on[block - 1], tops[tower] = tops[tower], block
            return on

        return cls(deal(), deal(), deep)

    def _check(self) -> Steps[None]:
        if not self.on:
            raise bad_problem("on must have at least one block")
        check_limit("blocks", len(self.on), "the length of on")
        if len(self.goal) != len(self.on):
            raise bad_problem(f"goal has {len(self.goal)} blocks, but on has {len(self.on)}")
        _check_towers(self.on, "on", may_hold=self.deep)
        _check_towers(self.goal, "goal", may_hold=False)
        yield


def _check_towers(on: list[int], name: str, may_hold: bool) -> None:
    above: dict[int, int] = {}
    for block, below in enumerate(on, 1):
        if not (_HAND if may_hold else _TABLE) <= below <= len(on):
            raise bad_problem(f"{name}[{block - 1}] must be 0 (the table) or a block from 1 to {len(on)}, not {below}")
        if below != _TABLE and above.setdefault(below, block) != block:
            where = "in the hand" if below == _HAND else f"on block {below}"
            raise bad_problem(f"{name} has both block {above[below]} and block {block} {where}")
    if above.get(_HAND) in above:
        raise bad_problem(f"{name} has a block on block {above[_HAND]}, which is held")
    unsupported = set(range(1, len(on) + 1))
    for bottom, below in enumerate(on, 1):
        block = bottom if below in (_TABLE, _HAND) else 0
        while block:
            unsupported.remove(block)
            block = above.get(block, 0)
    if unsupported:
        raise bad_problem(f"{name} has a cycle: block {min(unsupported)} stands, through others or directly, on itself")
