"""The contract through which a domain with a dear h guides a search cheaply. Its estimates may be too high.

A search asks about a state only when it selects that state, and queues the children under their parent's estimates.
An action's code must mean the same in every state.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.kernel.memory import Array, State
    from anyplan.kernel.moves import Moves


class Advisor:
    estimates: Array[float]  # one for each guide

    def __init__(self, guides: int, memo_words: int) -> None:
        self.guides = guides  # how many estimates it gives. The first is the best
        self.memo_words = memo_words  # what it notes about the path to each state
        self.explorer = -1  # the guide, if any, that looks for what is new, and not for what is near the goal
        self.is_new = False  # whether that guide should follow all the moves, and not only the preferred ones
        self.preferred = 0  # so many of the first moves look the most useful

    def assess(self, state: State, before: State, memo: State, moves: Moves) -> bool:
        """Sets `estimates`, `preferred` and `is_new`, and lists the moves. False if the state leads to no goal.

        It writes the state's memo, from its parent's. At the start, `before` is NULL. A move's h is 0.
        """
        return False
