"""Estimates the memory that a user's states and actions hold, with all that is inside them."""

import gc
import sys
from types import BuiltinFunctionType, FunctionType, ModuleType

_NEVER_OWNED = (type, ModuleType, FunctionType, BuiltinFunctionType)
# A state may point into the user's whole world. What is this far from it is taken to be shared.
_DEEPEST, _MOST_OBJECTS = 6, 20_000
_MOST_BYTES_UNSAMPLED = 256 << 10
_MOST_UNSAMPLED = 64  # so that states which grow as the search goes deeper are soon noticed
_WEIGHT_OF_A_SAMPLE = 0.25


class SampledSizes:
    def __init__(self, rules: object) -> None:
        self._rules = rules
        self._mean = 0.0
        self._samples = self._states_to_skip = 0

    def of(self, state: object, parent: object) -> int:
        """What a new state adds. The parts that it shares with its parent are counted already."""
        if parent is None:
            return sys.getsizeof(state)
        if self._states_to_skip > 0:
            self._states_to_skip -= 1
            return int(self._mean)
        seen = {id(self._rules)}
        _measure(parent, seen)
        size = _measure(state, seen)
        self._samples += 1
        weight = 1 if size > 2 * self._mean else max(_WEIGHT_OF_A_SAMPLE, 1 / self._samples)  # to err on the safe side
        self._mean += (size - self._mean) * weight
        # Measuring an object takes about as long as making one, and the first states may not be typical.
        affordable = min(_MOST_BYTES_UNSAMPLED // max(size, 1), self._samples**2, _MOST_UNSAMPLED)
        self._states_to_skip = max(affordable, len(seen) // 100)
        return size


def _measure(root: object, seen: set[int]) -> int:
    """The bytes of what can be reached from `root`, leaving out what is in `seen`."""
    size, level, most = 0, [root], len(seen) + _MOST_OBJECTS
    for _ in range(_DEEPEST):
        fresh = {id(each): each for each in level[: most - len(seen)] if not isinstance(each, _NEVER_OWNED)}
        level = [each for number, each in fresh.items() if number not in seen]
        seen.update(fresh)
        size += sum(sys.getsizeof(each, 0) for each in level)
        # A numpy view keeps its whole base alive, and the collector does not know of that link.
        bases = [each.base for each in level if type(each).__name__ == "ndarray"]  # type: ignore[attr-defined]
        level = gc.get_referents(*level) + bases
    return size
