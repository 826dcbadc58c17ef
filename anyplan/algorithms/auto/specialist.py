"""A domain's own solver, as a search. A member of `auto`."""

from __future__ import annotations

import cython

from anyplan.search.search import Search
from anyplan.search.tracer import Tracer

if not cython.compiled:
    from anyplan.domains.domain import Domain
    from anyplan.domains.solver import Solver
    from anyplan.kernel.clock import now

PIECES_WITH_THE_GIL = 3  # of tracing. They finish a short plan sooner than the GIL could be taken back


class Specialist(Search):
    def __init__(self, domain: Domain, solver: Solver) -> None:
        Search.__init__(self, domain)
        self.solver, self.tracer = solver, Tracer(domain, None)
        self.is_tracing, self.partial_due = False, 0

    def work(self, end: float) -> None:
        if not self.is_tracing and not self.must_stop():
            self.solver.advance(end, self.upper, self.max_expansions, self.max_bytes)
            self.expanded = self.solver.expanded
            self.prove(self.solver.bound)
        if self.is_tracing or self._wants_to_trace():
            self.is_tracing = True
            self._trace(end)
        self.exhausted = self.solver.is_over and not self.is_tracing

    def own_bytes(self) -> int:
        incumbent = 0 if self.incumbent is None else self.incumbent.held()
        return self.solver.held() + self.tracer.plan.held() + self.partial.held() + incumbent

    def free(self, seconds: float) -> bool:
        return self.solver.free(seconds)

    def has_a_plan_on_its_way(self) -> bool:
        return self.is_tracing or (self.solver.has_partial_plan and not self.has_plan())

    def is_full(self) -> bool:
        return self.solver.has_failed() or Search.is_full(self)

    def _wants_to_trace(self) -> bool:
        # Tracing a long partial plan after every slice would take all the time.
        is_due = self.expanded >= self.partial_due or self.must_stop()
        return self.solver.has_whole_plan or (self.solver.has_partial_plan and is_due)

    def _trace(self, end: float) -> None:
        for _ in range(PIECES_WITH_THE_GIL):
            self._trace_a_piece()
        if not self.tracer.done:
            with cython.nogil:
                while not self.tracer.done and now() < end:
                    self._trace_a_piece()
        if self.tracer.done:
            plan = self.tracer.take()
            self.is_tracing = False
            self.solver.note_plan_taken()
            if plan.failed:
                raise MemoryError("no room for the plan")
            if self.tracer.whole:
                self.adopt(plan)
            else:
                self.partial, self.partial_due = plan, self.expanded + 16 * plan.length

    def _trace_a_piece(self) -> None:
        if self.tracer.busy:
            self.tracer.step(self.max_bytes)
        elif not self.tracer.done and self.solver.trace(self.tracer.plan):
            self.tracer.replay(self.solver.has_whole_plan)
