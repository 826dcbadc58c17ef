"""The base of the algorithms that store nodes. It owns the node store, the loop and the tracing of plans.

An algorithm gives `begin` and `step`, and keeps three rules:

- A step is short, and expands at most one node. Longer work goes in pieces, each a `did_chore`.
- Its steps depend on nothing but the steps before, so slicing never changes what it expands.
- Between steps, `frontier` holds the f of every node that is open, or was dropped unexpanded
  though it might beat the incumbent. That is what proves the lower bound.

A hot loop may call a method through its class, as in `NodeSearch.build(self, ...)`, so that it can be inlined.
"""

from __future__ import annotations

import math

import cython

from anyplan.kernel.histogram import Histogram
from anyplan.kernel.memory import Memory
from anyplan.kernel.moves import Moves
from anyplan.search.search import Search
from anyplan.search.tracer import Tracer

if not cython.compiled:
    from anyplan.kernel.clock import now
    from anyplan.kernel.costs import just_below
    from anyplan.kernel.moves import Child, Move
    from anyplan.kernel.nodes import NONE
    from anyplan.kernel.plan import Plan
    from anyplan.search.state_space import StateSpace


INFINITY = math.inf
# Reading the clock costs as much as a cheap move, so it is read after about this many.
EFFORT_BETWEEN_CHECKS = 256
TIE_WIDTH = 2.0**-24  # as a share of d, too little to reorder unequal ones


class NodeSearch(Search):
    _goal: Child
    _nearest: Child  # the child that looks nearest to a goal, which is where `partial` is to lead

    def __init__(self, space: StateSpace, with_notes: bool = False) -> None:
        Search.__init__(self, space)
        self.space, self.memory = space, Memory()
        self.nodes = self.space.make_nodes(self.memory, with_notes)
        self.moves = Moves(self.memory)
        self.frontier = Histogram(self.memory)
        self._tracer = Tracer(self.space, self.nodes)
        self._begun = self._goal_is_new = self._nearest_is_new = False
        self._effort = self._partial_due = self._plan_bytes = 0

    # For algorithms to give.

    def begin(self) -> None:
        """The first step. The domain is ready, and `frontier` is empty."""

    def step(self) -> None:
        """Every later step. An algorithm that has nothing more to try sets `exhausted`."""

    # For algorithms to call.

    def add_start(self) -> int:
        self.space.copy(self.space.start, self.nodes.draft)
        self.nodes.find()
        return self.nodes.add(NONE, NONE, 0)

    def expand(self, node: int) -> int:
        """Lists a node's moves in `moves`, and returns how many."""
        self.moves.count = 0
        if node == NONE:  # memory ran out as it was stored
            return 0
        self.moves.parent_g, self.moves.skipped = self.nodes.at(node).g, 0
        self.space.list_moves(self.nodes.state(node), self.nodes.at(node).action, self.moves)
        NodeSearch.count_expansion(self, node)
        return self.moves.count

    def count_expansion(self, node: int) -> None:
        """For an algorithm that has filled `moves` itself."""
        self.expanded += 1
        self._effort += self.space.effort + self.moves.count + self.moves.skipped
        if self.upper == INFINITY:
            self._note_nearest(node)

    def build(self, parent: int, action: int) -> float:
        """Builds a child in `nodes.draft`, and returns its g."""
        return self.nodes.at(parent).g + self.space.apply(self.nodes.state(parent), action, self.nodes.draft)

    def prefetch(self, parent: int, action: int) -> None:
        """Warms the cache for looking this child up."""
        NodeSearch.build(self, parent, action)
        self.nodes.prefetch_draft()

    def is_cheaper(self, g: float, other: float) -> bool:
        return g < just_below(other)

    def by_distance(self, d: float, g: float) -> float:
        """A key that orders on d. Of equals the higher g goes first, as its dear steps are behind it."""
        if self.space.detours_are_common:  # a detour would be expanded again. Ties then go by f
            return d
        scale = 1 + self.space.start_h
        return d * (1 + TIE_WIDTH * scale / (scale + g))

    def is_duplicate(self, parent: int, action: int) -> bool:
        """Whether the child's state is stored already, with a g as low."""
        g = NodeSearch.build(self, parent, action)
        known = self.nodes.find()
        return known != NONE and g >= just_below(self.nodes.at(known).g)

    def close(self, parent: int, action: int) -> int:
        """Stores a child, or gives its state the cheaper path, and returns its node. NONE for a duplicate."""
        g = NodeSearch.build(self, parent, action)
        known = self.nodes.find()
        if known == NONE:
            return self.nodes.add(parent, action, g)
        node = self.nodes.at(known)
        if g >= just_below(node.g):
            return NONE
        node.g, node.parent, node.action = g, parent, action
        return known

    def report(self, parent: int, action: int, g: float) -> None:
        """Makes a goal child, whose g is below `upper`, the incumbent. It is traced before the next step."""
        self.upper = just_below(g)
        self._goal.parent, self._goal.action, self._goal_is_new = parent, action, True
        self._nearest_is_new = False

    def consider(self, parent: int, child: Move) -> float:
        """The child's f. For a goal it is infinite, as there is nothing to queue: a better one is reported."""
        g = self.nodes.at(parent).g + child.cost
        if child.d > 0:
            return g + child.h
        if g < self.upper:
            self.report(parent, child.action, g)
        return INFINITY

    def restart_frontier(self) -> None:
        """Keeps what `frontier` proves, and empties it. The same step must fill it again from the start."""
        self.prove(self.frontier.least())
        self.frontier.reset(self.space.start_h)
        self.did_chore()

    def did_chore(self) -> None:
        """Notes that this step was a piece of longer work, so that the clock is read after it."""
        self._effort += EFFORT_BETWEEN_CHECKS

    def may_forget(self) -> bool:
        """Ask before dropping stored nodes. If False, end the step: a plan is traced first."""
        self._trace_nearest()
        return not (self._tracer.busy or self._goal_is_new)

    # The contract.

    def adopt(self, plan: Plan) -> bool:
        self._nearest_is_new = False
        return Search.adopt(self, plan)

    def work(self, end: float) -> None:
        while True:
            with cython.nogil:
                self._search(end)
                self._trace(end)
            if not self._tracer.done or self._take_plan() or now() >= end:
                return

    def own_bytes(self) -> int:
        return self.memory.held + self._plan_bytes

    def free(self, seconds: float) -> bool:
        self._plan_bytes = 0
        return self.memory.release(seconds)

    def has_a_plan_on_its_way(self) -> bool:
        return self._tracer.busy or self._nearest_is_new

    def is_finished(self) -> bool:
        return self.proven >= self.upper or (self.exhausted and not self.memory.failed)

    def is_full(self) -> bool:
        return self.memory.failed or Search.is_full(self)

    # The loop.

    def _search(self, end: float) -> None:
        """Takes steps until the time is up, a limit is reached, or there is a plan to trace."""
        while not self._tracer.busy and not NodeSearch._is_at_an_end(self):
            NodeSearch._advance(self)
            # The bound that ends a search is sampled by effort, never by time, to keep runs repeatable.
            if self._effort >= EFFORT_BETWEEN_CHECKS and not self.memory.failed:
                self._effort = 0
                if self._begun:
                    self.prove(INFINITY if self.space.unsolvable else self.frontier.least())
                if now() >= end:
                    break
        if self._begun and not self.memory.failed:
            self.bound = max(self.bound, min(self.frontier.least(), self.upper))

    def _is_at_an_end(self) -> bool:
        """The same as `must_stop`, without its calls, because this is asked before every step."""
        if self.expanded >= self.max_expansions or self.proven >= self.upper or self.cost <= self.within * self.proven:
            return True
        held = self.memory.held + self._plan_bytes + self.space.held()
        return self.exhausted or self.memory.failed or self.space.error is not None or held > self.max_bytes

    def _trace(self, end: float) -> None:
        if self._is_at_an_end():
            self._trace_nearest()
        elif self.expanded >= self._partial_due:  # tracing a long plan after every slice would take all the time
            self._show_nearest()
        while self._tracer.busy:
            self._tracer.step(self.max_bytes)
            self._count_plans()
            if now() >= end:
                break

    def _advance(self) -> None:
        if self._begun:
            self.step()
            self._effort += 1
        elif not self.space.is_prepared():
            self.did_chore()
        elif self.space.unsolvable or self.space.start_h >= self.upper:
            self.prove(INFINITY)
        else:
            self._nearest.d, self._nearest.h, self._nearest.g = self.space.start_d, self.space.start_h, 0
            self._begun = True
            self.frontier.reset(self.space.start_h)
            self.begin()
            self.prove(self.space.start_h)
            self.did_chore()
        if self._goal_is_new:
            self._goal_is_new = False
            self._tracer.begin(self._goal, True)
            self.did_chore()
        if self.exhausted:
            self.did_chore()

    def _note_nearest(self, node: int) -> None:
        for index in range(self.moves.count):
            move, best = self.moves.at(index), cython.address(self._nearest)
            if move.d > best.d or move.d == 0 or move.h == INFINITY:
                continue
            g = self.nodes.at(node).g + move.cost
            if move.d < best.d or move.h < best.h or (move.h == best.h and g < best.g):
                best.parent, best.action, best.d, best.h, best.g = node, move.action, move.d, move.h, g
                self._nearest_is_new, self._nearest_is_shown = True, False

    def _trace_nearest(self) -> None:
        if self._nearest_is_new and not self._tracer.busy:
            self._nearest_is_new = False
            self._tracer.begin(self._nearest, False)

    def _show_nearest(self) -> None:
        """It stays new, to be traced again. The way to it may improve, and the result must not depend on the clock."""
        if self._nearest_is_new and not (self._nearest_is_shown or self._tracer.busy):
            self._nearest_is_shown = True
            self._tracer.begin(self._nearest, False)

    def _take_plan(self) -> bool:
        plan = self._tracer.take()
        if plan.failed:
            raise MemoryError("no room for the plan")
        improved = self._tracer.whole and self.adopt(plan)
        if not self._tracer.whole:
            self.partial, self._partial_due = plan, self.expanded + plan.code_count() // 2
        self._count_plans()
        return improved

    def _count_plans(self) -> None:
        self._plan_bytes = self.partial.held() + self._tracer.plan.held()
        if self.incumbent is not None:
            self._plan_bytes += self.incumbent.held()
