"""The base of a domain's own search on a state space, which keeps a store of its own and not general nodes.

A subclass gives `advance` and `trace`. It finds action codes, and this class replays them through the space, so its
plans are recorded and priced like any other.
"""

from __future__ import annotations

import cython

from anyplan.kernel.memory import Memory
from anyplan.search.search import Search
from anyplan.search.tracer import Tracer

if not cython.compiled:
    from anyplan.kernel.clock import now
    from anyplan.kernel.plan import Plan
    from anyplan.search.state_space import StateSpace

PIECES_WITH_THE_GIL = 3  # of tracing. They finish a short plan sooner than the GIL could be taken back
EXPANSIONS_FOR_A_TRACED_ACTION = 16  # between partial plans. Tracing one after every slice would take all the time


class DomainSearch(Search):
    def __init__(self, space: StateSpace) -> None:
        Search.__init__(self, space)
        self.memory, self._tracer = Memory(), Tracer(space, None)
        self.is_over = False  # it has nothing more to try
        self.has_whole_plan = self.has_partial_plan = False  # that `trace` has not given yet
        self._is_tracing, self._partial_due = False, 0

    # For a subclass to give.

    def advance(self, end: float) -> None:
        """Works until `end` on the kernel's clock, for as long as it `may_go_on`."""

    def trace(self, plan: Plan) -> bool:
        """Prepends a piece of its whole plan's codes, or else of its partial plan's. True when all are there."""
        return True

    def note_plan_taken(self) -> None:
        self.has_whole_plan = self.has_partial_plan = False

    def has_failed(self) -> bool:
        """Whether the system has refused it memory."""
        return self.memory.failed or self.instance.memory.failed

    # For a subclass to call.

    def may_go_on(self) -> bool:
        return not (self.is_over or self.has_whole_plan or self.must_stop())

    # The contract.

    def work(self, end: float) -> None:
        if not self._is_tracing and self.may_go_on():
            self.advance(end)
        is_due = self.expanded >= self._partial_due or self.must_stop()
        if self._is_tracing or self.has_whole_plan or (self.has_partial_plan and is_due):
            self._trace(end)
        self.exhausted = self.is_over and not self._is_tracing

    def own_bytes(self) -> int:
        incumbent = 0 if self.incumbent is None else self.incumbent.held()
        return self.memory.held + self._tracer.plan.held() + self.partial.held() + incumbent

    def free(self, seconds: float) -> bool:
        return self.memory.release(seconds)

    def has_a_plan_on_its_way(self) -> bool:
        return self._is_tracing or (self.has_partial_plan and not self.has_plan())

    def is_full(self) -> bool:
        return self.has_failed() or Search.is_full(self)

    def _trace(self, end: float) -> None:
        self._is_tracing = True
        for _ in range(PIECES_WITH_THE_GIL):
            self._trace_a_piece()
        if not self._tracer.done:
            with cython.nogil:
                while not self._tracer.done and now() < end:
                    self._trace_a_piece()
        if self._tracer.done:
            plan, self._is_tracing = self._tracer.take(), False
            self.note_plan_taken()
            if plan.failed:
                raise MemoryError("no room for the plan")
            if self._tracer.whole:
                self.adopt(plan)
            else:
                self.partial, self._partial_due = plan, self.expanded + EXPANSIONS_FOR_A_TRACED_ACTION * plan.length

    def _trace_a_piece(self) -> None:
        if self._tracer.busy:
            self._tracer.step(self.max_bytes)
        elif not self._tracer.done and self.trace(self._tracer.plan):
            self._tracer.replay(self.has_whole_plan)
