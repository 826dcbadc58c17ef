"""The contract of a search that a domain brings with it, because it knows a quicker way than any general algorithm.

`auto` runs it as one of its members. It finds action codes, and the caller turns them into a plan.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.kernel.plan import Plan


class Solver:
    def __init__(self) -> None:
        self.expanded = 0
        self.bound = 0.0  # no plan costs less, unless that plan costs at least the `upper` that it was given
        self.can_prove = True  # if not, it only finds plans, and may do so before its domain is prepared
        self.is_over = False
        self.has_whole_plan = self.has_partial_plan = False  # that `trace` has not given yet

    def advance(self, end: float, upper: float, most_expanded: int, most_bytes: int) -> None:
        """Works until `end` on the kernel's clock, until a limit, or until it has a whole plan below `upper`."""

    def trace(self, plan: Plan) -> bool:
        """Prepends a piece of its whole plan's codes, or else of its partial plan's. True when all are there."""
        return True

    def note_plan_taken(self) -> None:
        self.has_whole_plan = self.has_partial_plan = False

    def held(self) -> int:
        return 0

    def has_failed(self) -> bool:
        """Whether the system has refused it memory."""
        return False

    def free(self, seconds: float) -> bool:
        """Frees for about that long. True once all is freed."""
        return True
