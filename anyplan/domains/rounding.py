"""Costs whose sums are exact."""

import math


def grain_for(largest_sum: float) -> float:
    """The least power of two whose multiples have exact sums up to this size.

    With costs rounded down to such multiples, paths with the same steps in another order tie exactly, and every bound
    stays true.
    """
    return 2.0 ** (math.frexp(largest_sum)[1] - 53)
