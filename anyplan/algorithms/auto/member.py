"""One search inside `auto`, and how much of the time it has earned."""

from __future__ import annotations

import math

import cython

if not cython.compiled:
    from anyplan.search.search import Search


# A member that keeps finding plans gets four times the time of one that has stopped, which still has a chance.
SUCCESS, FAILURE = 2.0, 0.5
DOUBLINGS_LOOKED_BACK = 4  # more is steadier where the bound rises in steps, and slower to see it level off
OPTIMISM = 0.7  # the optimum is usually somewhat below the incumbent


class Member:
    def __init__(self, role: str, search: Search, turn: float) -> None:
        self.role, self.search = role, search
        self.turn = turn  # the member with the least goes next
        self.used = self.used_at_success = 0.0
        self.bounds = [(1, self.search.bound)]  # at each doubling of its expansions

    def charge(self, seconds: float, weight: float, succeeded: bool) -> None:
        self.used += seconds
        self.turn += seconds / weight
        if succeeded:
            self.used_at_success = self.used
        if self.search.expanded >= 2 * self.bounds[-1][0]:
            self.bounds.append((self.search.expanded, self.search.bound))

    def progress(self) -> float:
        """Greater while its last better plan came in the last three quarters of its time."""
        return SUCCESS if 4 * self.used_at_success >= self.used else FAILURE

    def seconds_to_prove(self, cost: float) -> float:
        """A guess at when its bound will reach this cost, from how it has risen."""
        search = self.search
        expanded, bound = self.bounds[max(0, len(self.bounds) - 1 - DOUBLINGS_LOOKED_BACK)]
        if len(self.bounds) < 2 or search.bound <= bound:
            return math.inf
        rises = OPTIMISM * (cost - search.bound) / (search.bound - bound)  # like the last, still to come
        growth = search.expanded / float(expanded)
        if not search.domain.grows_exponentially:  # a space like a map grows by a steady amount for each rise
            return self.used * rises * (1 - 1 / growth)
        return self.used * math.expm1(min(rises * math.log(growth), 100))  # and a tree by a steady factor
