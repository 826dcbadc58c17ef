"""The contract of every search: it runs for a slice, and then returns with all its state kept.

Between slices, whoever drives it may read its plan, its bound and its size, change its limits, tell it of a
deadline, or hand it a plan from elsewhere. The driver, the portfolio and the benchmarks know no more.

A subclass gives `work`, and the three methods after it if it holds memory. It shows its progress by calling
`adopt` with each plan and `prove` with each bound. Only those two can make a result `optimal` or `unsolvable`.
"""

from __future__ import annotations

import math

import cython

if not cython.compiled:
    from anyplan.kernel.clock import now
    from anyplan.kernel.costs import just_below
    from anyplan.kernel.plan import Plan
    from anyplan.search.instance import Instance

INFINITY = math.inf
NO_LIMIT = 2**62


class Search:
    needs_deadline = False

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.name = ""  # the algorithm that found the incumbent, as the protocol calls it
        self.incumbent: Plan | None = None
        self.partial = self.instance.empty_plan()  # toward the most promising state, until there is an incumbent
        self.expanded = 0

        self.max_expansions = self.max_bytes = NO_LIMIT
        self.within, self.deadline = 0.0, INFINITY
        self.stop_at_first = False
        self.planned_bytes = INFINITY  # for a search that sizes itself to its memory, the most that it should aim at
        self.can_shrink = False  # at `max_bytes`, it frees something and goes on

        self.upper = INFINITY  # only a plan that costs less than this can beat the incumbent
        self.bound = 0.0  # no plan costs less
        self.proven = 0.0  # the same, but raised only at points that do not depend on the clock
        self.exhausted = False  # it has nothing more to try
        self.out_of_memory = False
        self.cost = self.incumbent_g = INFINITY  # the incumbent's true cost, and its cost as the search adds it up
        self.prove(INFINITY if self.instance.unsolvable else self.instance.start_h)
        if self.instance.starts_at_a_goal():
            self.adopt(self.partial)
        elif self.instance.hint is not None:
            self.adopt(self.instance.hint)

    # For whoever drives the search.

    def run(self, seconds: float) -> bool:
        """One slice: about that long, or until it is `stopped`. Returns early, and True, with a new incumbent."""
        before = self.incumbent
        try:
            if not (self.out_of_memory or (self.stop_at_first and before is not None)):
                self.work(now() + seconds)
        except MemoryError:
            self.out_of_memory = True
        self.instance.raise_error()
        return self.incumbent is not before

    @property
    def stopped(self) -> str | None:
        """Why another slice would do nothing, as the protocol's `reason`. Raising a limit lets it go on."""
        if self.out_of_memory:
            return "memory"
        if self.has_a_plan_on_its_way():
            return None
        if self.is_finished():
            return "finished"
        if self.stop_at_first and self.incumbent is not None:
            return "finished" if self.status == "optimal" else "first"
        if self.is_within():
            return "finished" if self.instance.overestimates else "within"
        if self.expanded >= self.max_expansions:
            return "expansions"
        return "memory" if self.is_full() else None

    @property
    def status(self) -> str:
        if self.incumbent is None:
            return "unsolvable" if self.bound == INFINITY else "partial"
        is_proven = self.bound >= just_below(self.incumbent_g) and not self.instance.overestimates
        return "optimal" if is_proven else "feasible"

    @property
    def best_plan(self) -> Plan:
        return self.partial if self.incumbent is None else self.incumbent

    @property
    def lower_bound(self) -> float:
        if self.instance.overestimates:
            return 0.0
        return self.cost if self.status == "optimal" else min(self.bound, self.cost)

    @property
    def bytes_held(self) -> int:
        return self.held()

    def set_deadline(self, seconds: float) -> None:
        """Tells the search how long it has, from now. Stopping it is up to the driver."""
        self.deadline = now() + seconds

    def adopt(self, plan: Plan) -> bool:
        """Takes a whole plan for the same problem, from this search or another. True if it is the new incumbent."""
        self.upper = min(self.upper, just_below(plan.g))
        self.incumbent_g = min(self.incumbent_g, plan.g)
        if plan.cost >= just_below(self.cost):
            return False
        self.incumbent, self.cost = plan, plan.cost
        return True

    def settle(self) -> None:
        """Finishes any plan that is on its way, with no more expansions."""
        limit, self.max_expansions = self.max_expansions, 0
        try:
            while self.stopped is None and self.instance.error is None:
                self.run(INFINITY)
        finally:
            self.max_expansions = limit

    def release(self, seconds: float = INFINITY) -> bool:
        """Frees the search and its instance for about that long. True once all is freed. It must not run again."""
        return self.free(seconds) and self.instance.release(seconds)

    # For a subclass to give.

    def work(self, end: float) -> None:
        """Works until `end` on the kernel's clock, until it `must_stop`, or until it has a new incumbent."""
        raise NotImplementedError

    def own_bytes(self) -> int:
        """What it holds, leaving out its instance."""
        return 0

    def free(self, seconds: float) -> bool:
        """Frees that memory for about that long, without the GIL. True once all is freed."""
        return True

    def has_a_plan_on_its_way(self) -> bool:
        return False

    # For a subclass to call.

    def prove(self, bound: float) -> None:
        """Notes that any plan cheaper than the incumbent costs at least this."""
        self.proven = max(self.proven, min(bound, self.upper))
        self.bound = max(self.bound, self.proven)

    def has_plan(self) -> bool:
        return self.upper < INFINITY

    def held(self) -> int:
        return self.own_bytes() + self.instance.held()

    def must_stop(self) -> bool:
        at_a_limit = self.expanded >= self.max_expansions or self.is_within() or self.is_full()
        return at_a_limit or self.is_finished() or self.instance.error is not None

    def is_finished(self) -> bool:
        return self.proven >= self.upper or self.exhausted

    def is_within(self) -> bool:
        return self.cost <= self.within * self.proven

    def is_full(self) -> bool:
        return self.held() > self.max_bytes
