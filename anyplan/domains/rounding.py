"""Costs whose sums are exact."""

import math


def summable(cost: float, largest_sum: float) -> float:
    """The cost, rounded down to a multiple of a power of two so that sums up to `largest_sum` are exact.

    Paths with the same steps in another order then tie exactly, and rounding reopens nothing.
    Rounding down keeps every bound true.
    """
    grain = 2.0 ** (math.frexp(largest_sum)[1] - 53)
    return cost - math.fmod(cost, grain)
