"""The contract of every algorithm: run for a slice, then return with all state kept.

This class owns the loop, the clock, the limits, the incumbent and the bound. An algorithm gives
`begin` and `step`, and keeps three rules:

- A step is short, and expands at most one node. Longer work goes in pieces, each a `did_chore`.
- Its steps depend on nothing but the steps before, so slicing never changes what it expands.
- Between steps, `frontier` holds the f of every node that is open, or was dropped unexpanded
  though it might beat the incumbent. That is what proves the lower bound.
"""

from __future__ import annotations

import math

import cython

from anyplan.algorithms.tracer import Tracer
from anyplan.kernel.memory import Memory
from anyplan.kernel.moves import Moves
from anyplan.kernel.nodes import Nodes
from anyplan.kernel.plan import Plan
from anyplan.kernel.tally import Tally

if not cython.compiled:
    from anyplan.domains.domain import Domain
    from anyplan.kernel.clock import now
    from anyplan.kernel.moves import Child, Move
    from anyplan.kernel.nodes import NONE


INFINITY = math.inf
# One cost is less than another only if it is by more than rounding explains: 16 units in the last place.
ROUNDING = 2.0**-48
MOST_ROUNDING = 0.25  # so that integers which differ are never taken for equal, up to 2⁵³
# Reading the clock costs as much as a cheap move, so it is read after about this many.
EFFORT_BETWEEN_CHECKS = 256
TIE_WIDTH = 2.0**-24  # as a share of d, too little to reorder unequal ones
NO_LIMIT = 2**62
LONG_SEARCH, LONGEST_ASIDE = 2000, 0.02


class Search:
    _goal: Child
    _traced_lead: Child  # where `partial` leads
    _lead: Child  # toward the most promising state

    def __init__(self, domain: Domain, with_notes: bool = False) -> None:
        self.domain = domain
        self.name = ""  # the algorithm that found the incumbent, as the protocol calls it
        self.memory = Memory()
        self.nodes = Nodes(self.memory, self.domain.state_words, with_notes)
        if self.domain.columns:
            self.nodes.index_by_cell(self.domain.columns, self.domain.rows)
        self.moves = Moves(self.memory)
        self.frontier = Tally(self.memory)
        self.upper = INFINITY  # only a node whose f is below this can beat the incumbent
        self.exhausted = False  # set by an algorithm that has nothing more to do

        self.max_expansions = self.max_bytes = NO_LIMIT
        self.can_shrink = False  # at `max_bytes`, it frees something and goes on
        self.other_bytes = self.plan_bytes = 0
        self.within = 0.0
        self.deadline = INFINITY
        self.expanded = 0
        self.incumbent: Plan | None = None
        self.partial = Plan()

        self._tracer = Tracer(self.domain, self.nodes)
        self._cost = self._incumbent_g = INFINITY
        self._ran_out = False  # of memory, for a plan or a part of the search
        self._begun = self._running = self._released = self._goal_is_new = self._lead_is_new = False
        self._effort = self._lead_due = 0
        self._proven = self._bound = 0.0
        self.prove(INFINITY if self.domain.unsolvable else self.domain.start_h)
        if self.domain.start_d == 0:
            self.adopt(Plan())

    # For whoever drives the search, between slices.

    def run(self, seconds: float) -> bool:
        """One slice: about that long, or until it is `stopped`. Returns early, and True, with a new incumbent."""
        self._check_idle()
        if self._released:
            raise RuntimeError("the search is closed")
        if self._ran_out:
            return False
        self._running, before = True, self.incumbent
        try:
            end = now() + seconds
            if self.expanded > LONG_SEARCH and self.domain.rules_out(min(seconds, LONGEST_ASIDE) / 2):
                self.prove(INFINITY)
            improved = self._run(end)
        except MemoryError:
            self._ran_out, improved = True, self.incumbent is not before
        finally:
            self._running = False
        self.domain.raise_error()
        return improved

    @property
    def stopped(self) -> str | None:
        """Why another slice would do nothing, as the protocol's `reason`. Raising a limit lets it go on."""
        if self._ran_out:
            return "memory"
        if self._tracer.busy or (self._lead_is_new and self.incumbent is None):
            return None
        if self._is_finished():
            return "finished"
        if self._is_within():
            return "within"
        if self.expanded >= self.max_expansions:
            return "expansions"
        return "memory" if self._is_full() else None

    @property
    def status(self) -> str:
        if self.incumbent is None:
            return "unsolvable" if self._bound == INFINITY else "partial"
        return "optimal" if self._bound >= just_below(self._incumbent_g) else "feasible"

    @property
    def best_plan(self) -> Plan:
        return self.partial if self.incumbent is None else self.incumbent

    @property
    def lower_bound(self) -> float:
        if self.status == "optimal":
            return self._cost
        return min(self._bound, self._cost)

    @property
    def bytes_held(self) -> int:
        return self.held()

    def set_deadline(self, seconds: float) -> None:
        """Tells the algorithm how long it has, from now. Stopping is up to the driver."""
        self.deadline = now() + seconds

    def adopt(self, plan: Plan) -> bool:
        """Takes a whole plan for the same domain, from this search or another. True if it is the new incumbent."""
        self.upper = min(self.upper, just_below(plan.g))
        self._incumbent_g = min(self._incumbent_g, plan.g)
        self._lead_is_new = False
        if not self.is_cheaper(plan.cost, self._cost):
            return False
        self.incumbent, self._cost = plan, plan.cost
        return True

    def settle(self) -> None:
        """Brings `partial` up to date now. Between slices it may lag, because tracing takes time."""
        limit, self.max_expansions = self.max_expansions, 0
        try:
            while self.stopped is None and not self.domain.broken:
                self.run(INFINITY)
        finally:
            self.max_expansions = limit

    def release(self, seconds: float = INFINITY) -> bool:
        """Frees the search for about that long, without the GIL. True once all is freed. Its plans stay."""
        self._check_idle()
        self._released, self.plan_bytes = True, 0
        return self.memory.release(seconds) and self.domain.release(seconds)

    # For algorithms to give.

    def begin(self) -> None:
        """The first step. The domain is ready, and `frontier` is empty."""

    def step(self) -> None:
        """Every later step."""

    # For algorithms to call.

    def add_start(self) -> int:
        self.domain.copy(self.domain.start, self.nodes.draft)
        self.nodes.find()
        return self.nodes.add(NONE, NONE, 0)

    def expand(self, node: int) -> int:
        """Lists a node's moves in `moves`, and returns how many."""
        self.moves.count = 0
        if node == NONE:  # memory ran out as it was stored
            return 0
        self.domain.list_moves(self.nodes.state(node), self.nodes.at(node).action, self.moves)
        self.expanded += 1
        self._effort += self.domain.effort + self.moves.count
        if self.upper == INFINITY:
            self._note_lead(node)
        return self.moves.count

    def build(self, parent: int, action: int) -> float:
        """Builds a child in `nodes.draft`, and returns its g."""
        return self.nodes.at(parent).g + self.domain.apply(self.nodes.state(parent), action, self.nodes.draft)

    def prefetch(self, parent: int, action: int) -> None:
        """Warms the cache for looking this child up."""
        self.build(parent, action)
        self.nodes.prefetch_draft()

    def is_cheaper(self, g: float, other: float) -> bool:
        return g < just_below(other)

    def by_distance(self, d: float, g: float) -> float:
        """A key that orders on d. Of equals the higher g goes first, as its dear steps are behind it."""
        if self.domain.revisits:  # there it is a detour, which would be expanded again. Ties then go by f
            return d
        scale = 1 + self.domain.start_h
        return d * (1 + TIE_WIDTH * scale / (scale + g))

    def is_duplicate(self, parent: int, action: int) -> bool:
        """Whether the child's state is stored already, with a g as low."""
        g = self.build(parent, action)
        known = self.nodes.find()
        return known != NONE and not self.is_cheaper(g, self.nodes.at(known).g)

    def close(self, parent: int, action: int) -> int:
        """Stores a child, or gives its state the cheaper path, and returns its node. NONE for a duplicate."""
        g = self.build(parent, action)
        known = self.nodes.find()
        if known == NONE:
            return self.nodes.add(parent, action, g)
        node = self.nodes.at(known)
        if not self.is_cheaper(g, node.g):
            return NONE
        node.g, node.parent, node.action = g, parent, action
        return known

    def report(self, parent: int, action: int, g: float) -> None:
        """Makes a goal child, whose g is below `upper`, the incumbent. It is traced before the next step."""
        self.upper = just_below(g)
        self._goal.parent, self._goal.action, self._goal_is_new = parent, action, True
        self._lead_is_new = False

    def consider(self, parent: int, child: Move) -> float:
        """The child's f. For a goal it is infinite, as there is nothing to queue: a better one is reported."""
        g = self.nodes.at(parent).g + child.cost
        if child.d > 0:
            return g + child.h
        if g < self.upper:
            self.report(parent, child.action, g)
        return INFINITY

    def has_plan(self) -> bool:
        return self.upper < INFINITY

    def restart_frontier(self) -> None:
        """Keeps what `frontier` proves, and empties it. The same step must fill it again from the start."""
        self.prove(self.frontier.least())
        self.frontier.reset(self.domain.start_h)
        self.did_chore()

    def prove(self, bound: float) -> None:
        """Notes that any plan cheaper than the incumbent costs at least this."""
        self._proven = max(self._proven, min(bound, self.upper))
        self._raise_bound(bound)

    def did_chore(self) -> None:
        """Notes that this step was a piece of longer work, so that the clock is read after it."""
        self._effort += EFFORT_BETWEEN_CHECKS

    def may_forget(self) -> bool:
        """Ask before dropping stored nodes. If False, end the step: a plan is traced first."""
        self._trace_lead()
        return not (self._tracer.busy or self._goal_is_new)

    def held(self) -> int:
        return self.memory.held + self.plan_bytes + self.domain.held() + self.other_bytes

    def count_plans(self) -> None:
        self.plan_bytes = self.partial.held() + self._tracer.plan.held()
        if self.incumbent is not None:
            self.plan_bytes += self.incumbent.held()

    # The loop.

    def _check_idle(self) -> None:
        if self._running:
            raise RuntimeError("the search is running in another thread")

    def _run(self, end: float) -> bool:
        while True:
            with cython.nogil:
                self._work(end)
            if not self._tracer.done:
                return False
            improved = self._take_plan()
            self.count_plans()
            if improved:
                return True
            if now() >= end:
                return False

    def _work(self, end: float) -> None:
        """Works until the time is up, a limit is reached, or a plan has been traced."""
        while not self._tracer.busy and not self._must_stop():
            self._advance()
            # The bound that ends a search is sampled by effort, never by time, to keep runs repeatable.
            if self._effort >= EFFORT_BETWEEN_CHECKS and not self.memory.failed and not self.domain.broken:
                self._effort = 0
                if self._begun:
                    self.prove(self.frontier.least())
                if now() >= end:
                    break
        if self.domain.broken:
            return
        if self._begun and not self.memory.failed:
            self._raise_bound(self.frontier.least())
        # Tracing a long partial plan after every slice would take all the time.
        if self.expanded >= self._lead_due or self._must_stop():
            self._trace_lead()
        while self._tracer.busy:
            self._tracer.step()
            self._tracer.plan.failed |= self._tracer.plan.held() > self.max_bytes
            self.count_plans()
            if now() >= end:
                break

    def _advance(self) -> None:
        if self._begun:
            self.step()
            self._effort += 1
        elif not self.domain.is_prepared():
            self.did_chore()
        elif self.domain.unsolvable or self.domain.start_h >= self.upper:
            self.prove(INFINITY)
        else:
            self._lead.d, self._lead.h, self._lead.g = self.domain.start_d, self.domain.start_h, 0
            self._begun = True
            self.frontier.reset(self.domain.start_h)
            self.begin()
            self.prove(self.domain.start_h)
            self.did_chore()
        if self._goal_is_new:
            self._goal_is_new = False
            self._tracer.begin(self._goal.parent, self._goal.action, True)
            self.did_chore()
        if self.exhausted:
            self.did_chore()

    def _note_lead(self, node: int) -> None:
        for index in range(self.moves.count):
            move = self.moves.at(index)
            if move.d > self._lead.d or move.d == 0 or move.h == INFINITY:
                continue
            g = self.nodes.at(node).g + move.cost
            if move.d < self._lead.d or move.h < self._lead.h or (move.h == self._lead.h and g < self._lead.g):
                self._lead.parent, self._lead.action, self._lead_is_new = node, move.action, True
                self._lead.d, self._lead.h, self._lead.g = move.d, move.h, g

    def _trace_lead(self) -> None:
        if self._lead_is_new and not self._tracer.busy:
            self._lead_is_new, self._tracing_lead = False, self._lead
            self._tracer.begin(self._lead.parent, self._lead.action, False)

    def _take_plan(self) -> bool:
        plan = self._tracer.take()
        if plan.failed:
            raise MemoryError("no room for the plan")
        if self._tracer.whole:
            return self.adopt(plan)
        self.partial, self._traced_lead = plan, self._tracing_lead
        self._lead_due = self.expanded + plan.code_count() // 2
        return False

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, min(bound, self.upper))

    def _must_stop(self) -> bool:
        return (
            self.expanded >= self.max_expansions
            or self._is_finished()
            or self._is_full()
            or self._is_within()
            or self.domain.broken
        )

    def _is_finished(self) -> bool:
        return self._proven >= self.upper or (self.exhausted and not self.memory.failed)

    def _is_within(self) -> bool:
        return self._cost <= self.within * self._proven

    def _is_full(self) -> bool:
        return self.held() > self.max_bytes or self.memory.failed


def just_below(cost: float) -> float:
    """A cost is less than this one only if it is below the value returned."""
    return cost - min(cost * ROUNDING, MOST_ROUNDING)
