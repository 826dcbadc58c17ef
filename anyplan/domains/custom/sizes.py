"""Estimates the memory that a user's states and actions hold, with all that is inside them."""

from __future__ import annotations

from gc import get_referents
from sys import getsizeof
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

_NEVER_OWNED = (type, ModuleType, FunctionType, BuiltinFunctionType)
# A state may point into the user's whole world. What is this far from it is taken to be shared.
DEEPEST, MOST_OBJECTS = 6, 20_000
MOST_BYTES_UNSAMPLED = 256 << 10
MOST_UNSAMPLED = 64  # so that states which grow as the search goes deeper are soon noticed
WEIGHT_OF_A_SAMPLE = 0.25
SMALL = 100  # bytes. It is not worth finding out whether a number or a word of this size is shared


class SampledSizes:
    """For each new value, call `sample` if that `is_due`, and then `next_size`."""

    def __init__(self, rules: object) -> None:
        self.rules = rules
        self.mean = 0.0
        self.samples = self.to_skip = self.size = 0

    def is_due(self) -> bool:
        return self.to_skip == 0

    def next_size(self) -> int:
        size, self.size = self.size, int(self.mean)
        self.to_skip -= 1
        return size

    def sample(self, value: object, parent: object) -> int:
        """Measures what a new value adds. The parts that it shares with its parent are counted already."""
        size, looked_at = getsizeof(value) if type(value) is int or type(value) is str else SMALL, 0
        if size >= SMALL:
            seen, size = {id(self.rules)}, 0
            reach(parent, seen)
            for each in reach(value, seen):
                size += getsizeof(each, 0)
            looked_at = len(seen)
        self.samples += 1
        weight = 1.0 if size > 2 * self.mean else max(WEIGHT_OF_A_SAMPLE, 1.0 / self.samples)  # to err on the safe side
        self.mean += (size - self.mean) * weight
        # Measuring an object takes about as long as making one, and the first states may not be typical.
        affordable = min(MOST_BYTES_UNSAMPLED // max(size, 1), 4 * self.samples * self.samples, MOST_UNSAMPLED)
        self.size, self.to_skip = size, 1 + max(affordable, looked_at // 100)
        return 0


def reach(root: object, seen: set[int]) -> list[Any]:
    """What can be reached from `root`, leaving out what is in `seen`. It adds them to `seen`."""
    level: list[Any] = [root]
    reached: list[Any] = []
    most = len(seen) + MOST_OBJECTS
    for _ in range(DEEPEST):
        fresh, bases = [], []
        for each in level:
            count = len(seen)
            if count >= most:
                break
            seen.add(id(each))
            if len(seen) == count:
                continue
            if type(each) is int or type(each) is str or type(each) is float:
                reached.append(each)
            elif type(each) is tuple or type(each) is frozenset or not isinstance(each, _NEVER_OWNED):
                reached.append(each)
                fresh.append(each)
                # A numpy view keeps its whole base alive, and the collector does not know of that link.
                if type(each) is not tuple and type(each).__name__ == "ndarray":
                    bases.append(each.base)  # type: ignore[union-attr]
        if not fresh:
            break
        level = get_referents(*fresh) + bases
    return reached
