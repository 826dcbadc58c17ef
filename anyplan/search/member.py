"""A row of a portfolio, and what the portfolio keeps for that row while it runs."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import cython

if not cython.compiled:
    from anyplan.kernel.plan import Plan
    from anyplan.search.search import Search

# A member that keeps finding plans gets four times the time of one that has stopped, which still has a chance.
SUCCESS, FAILURE = 2.0, 0.5
DOUBLINGS_LOOKED_BACK = 4  # more is steadier where the bound rises in steps, and slower to see it level off
OPTIMISM = 0.7  # the optimum is usually somewhat below the incumbent


class Member:
    """One row. Each function but `make` is given the portfolio and the row's slot, and is asked before each turn.

    name: what a benchmark calls it, to switch it off.
    make: it is given the instance and the slot, and returns the search, or None if it cannot start yet.
    algorithm: the `algorithm` of a reply that has one of its plans.
    weight: a number or a function. Members get time in proportion to their weights, and a weight of 0 ends one.
    starts_when: by default, at once. If no member is running, the first that has not run starts anyway.
    restarts: whether a member that has run, or is running, should start afresh. By default it runs once.
    is_early: it may start before the instance is prepared.
    memory_share: for a search that sizes itself to its memory, the share of the portfolio's that it should aim at.
    """

    def __init__(
        self,
        name: str,
        make: Callable[[Any, Slot], Search | None],
        algorithm: str,
        weight: float | Callable[[Any, Slot], float] = 1,
        starts_when: Callable[[Any, Slot], bool] | None = None,
        restarts: Callable[[Any, Slot], bool] | None = None,
        is_early: bool = False,
        memory_share: float = 0,
    ) -> None:
        self.name, self.make, self.algorithm, self.weight = name, make, algorithm, weight
        self.starts_when, self.restarts, self.is_early, self.memory_share = (
            starts_when,
            restarts,
            is_early,
            memory_share,
        )

    def after(self, other: Member) -> Member:
        """The same row, but it does not start while the other is running or has yet to run."""

        def starts_when(portfolio: Any, slot: Slot) -> bool:
            return portfolio.is_over(other) and (self.starts_when is None or self.starts_when(portfolio, slot))

        return Member(
            self.name,
            self.make,
            self.algorithm,
            self.weight,
            starts_when,
            self.restarts,
            self.is_early,
            self.memory_share,
        )


class Slot:
    def __init__(self, member: Member) -> None:
        self.member = member
        self.search: Search = None  # type: ignore[assignment]  # the latest, which may have been freed
        self.plan: Plan | None = None  # for `make`: the best plan that any member has found
        self.is_waiting, self.is_running, self.was_dropped = True, False, False  # for lack of memory
        self.starts = self.refreshes = 0  # the second is the portfolio's count, when its search started
        self.turn = 0.0  # the member with the least goes next

    def start(self, search: Search) -> None:
        self.search, self.search.name = search, self.member.algorithm
        self.is_waiting, self.is_running, self.was_dropped, self.starts = False, True, False, self.starts + 1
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

    def seconds_to_prove(self, cost: float, grows_exponentially: bool) -> float:
        """A guess at when its bound will reach this cost, from how it has risen."""
        search = self.search
        expanded, bound = self.bounds[max(0, len(self.bounds) - 1 - DOUBLINGS_LOOKED_BACK)]
        if len(self.bounds) < 2 or search.bound <= bound:
            return math.inf
        rises = OPTIMISM * (cost - search.bound) / (search.bound - bound)  # like the last, still to come
        growth = search.expanded / float(expanded)
        if not grows_exponentially:  # a space like a map grows by a steady amount for each rise
            return self.used * rises * (1 - 1 / growth)
        return self.used * math.expm1(min(rises * math.log(growth), 100))  # and a tree by a steady factor


def after_it_ends(portfolio: Any, slot: Slot) -> bool:
    """For `restarts`."""
    return not (slot.is_running or slot.was_dropped)


def with_a_better_h(portfolio: Any, slot: Slot) -> bool:
    """For `restarts`."""
    return slot.is_running and slot.refreshes != portfolio.refreshes
