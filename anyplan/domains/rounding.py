"""Costs whose sums are exact."""

import math


def summable(cost: float, largest_sum: float) -> float:
    """The cost, rounded down to a multiple of a power of two so that sums up to `largest_sum` are exact.

    Paths with the same steps in another order then tie exactly, and rounding reopens nothing.
    Rounding down keeps every bound true.
    """
    return cost - math.fmod(cost, grain_for(largest_sum))


def grain_for(largest_sum: float) -> float:
    """The least power of two whose multiples have exact sums up to this size."""
    return 2.0 ** (math.frexp(largest_sum)[1] - 53)
