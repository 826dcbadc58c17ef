"""The search that `auto` uses on a grid with costs. It goes through these stages, and may finish in any of them.

1. FIRST_TRY: A* for a short while, which is enough for a near goal or for one that the guide knows well.
2. SKETCH: a coarse search finds a rough route, or proves that there is none.
3. FENCE and CORRIDOR: A* keeps to the squares along that route. This gives a plan that is nearly the best.
4. PROOF: the first A* goes on.
"""

from __future__ import annotations

import cython

from anyplan.domains.grid.best.wave import Wave
from anyplan.domains.solver import Solver
from anyplan.kernel.memory import Memory

if not cython.compiled:
    from anyplan.domains.grid.best.guide import Guide
    from anyplan.domains.grid.reach import Reach
    from anyplan.domains.grid.rules import GridPaths
    from anyplan.domains.grid.steps import INFINITY
    from anyplan.kernel.clock import now
    from anyplan.kernel.parts import Part
    from anyplan.kernel.plan import Plan

FIRST_TRY, SKETCH, FENCE, CORRIDOR, PROOF = range(5)
IN_A_PIECE = 256  # expansions, which take about 10 µs
# The first try's expansions, set with `anyplan field`. More proves more routes at once, and delays the others' plans.
LEAST_FIRST_TRY, FIRST_TRY_FOR_A_STEP = 256, 2
LEAST_GUIDED_FIRST_TRY = 1500


class GridSolver(Solver):
    corridor: Wave
    reach: Reach
    unfenced: Part  # the next of the rough route's squares to open

    def __init__(self, grid: GridPaths, guide: Guide) -> None:
        Solver.__init__(self)
        self.grid, self.guide, self.memory, self.corridor_memory = grid, guide, Memory(), Memory()
        least = LEAST_FIRST_TRY if self.guide.first is None else LEAST_GUIDED_FIRST_TRY
        self.stage, self.first_try = FIRST_TRY, least + int(FIRST_TRY_FOR_A_STEP * self.grid.start_d)
        self.exact = self._wave(self.memory, False)
        self.exact.begin_at(self.grid.start_x, self.grid.start_y)
        self.traced_to, self.traced_nearest = -1, self.grid.start[0]

    def advance(self, end: float, upper: float, most_expanded: int, most_bytes: int) -> None:
        if self.stage == PROOF:
            self.corridor_memory.release(end - now())
        while self._may_go_on(most_expanded, most_bytes):
            # The first piece keeps the GIL, because taking it back can cost more than a whole short search.
            is_done = self._piece(upper, most_expanded - self.expanded)
            if not is_done and self._may_go_on(most_expanded, most_bytes):
                with cython.nogil:
                    while not is_done and self._may_go_on(most_expanded, most_bytes) and now() < end:
                        is_done = self._piece(upper, most_expanded - self.expanded)
            if is_done:
                self._next_stage()
            if now() >= end:
                break
        self.has_partial_plan = upper == INFINITY and self.exact.nearest not in (-1, self.traced_nearest)

    def trace(self, plan: Plan) -> bool:
        if self.has_whole_plan and not self.exact.has_found:
            self.traced_to = self.corridor.trace(self.corridor.nearest if self.traced_to < 0 else self.traced_to, plan)
        else:
            self.traced_to = self.exact.trace(self.exact.nearest if self.traced_to < 0 else self.traced_to, plan)
            plan.d_left = plan.h_left = self.exact.nearest_h
            self.traced_nearest = self.exact.nearest
        return self.traced_to < 0

    def held(self) -> int:
        return self.memory.held + self.corridor_memory.held

    def has_failed(self) -> bool:
        return self.memory.failed or self.grid.memory.failed

    def free(self, seconds: float) -> bool:
        return self.memory.release(seconds) and self.corridor_memory.release(seconds)

    def _wave(self, memory: Memory, is_fenced: bool) -> Wave:
        wave = Wave(self.grid.layer, self.grid.prices, self.grid.directions, self.guide, memory, is_fenced)
        wave.escape = self.grid.escape
        return wave

    def _may_go_on(self, most_expanded: int, most_bytes: int) -> bool:
        is_at_a_limit = self.expanded >= most_expanded or self.held() + self.grid.held() > most_bytes
        return not (self.is_over or self.has_whole_plan or is_at_a_limit or self.has_failed())

    def _piece(self, upper: float, most: int) -> bool:
        """True when the stage is done."""
        most = min(most, IN_A_PIECE)
        if self.stage == FENCE:
            for _ in range(IN_A_PIECE // 8):
                if self.unfenced != cython.NULL:
                    self._open_toward_parent(self.unfenced)
                    self.unfenced = self.unfenced.parent
            return self.unfenced == cython.NULL  # type: ignore[no-any-return]
        if self.stage == SKETCH:
            count, is_done = self.reach.advance(most), self.reach.is_over
        elif self.stage == CORRIDOR:
            count, is_done = self.corridor.spread(most, upper), self.corridor.is_over
        else:
            count = self.exact.spread(most, upper)
            self.bound = self.exact.bound
            is_done = self.exact.is_over or (self.stage == FIRST_TRY and self.expanded + count >= self.first_try)
        self.expanded += count
        self.grid.cells_searched += count
        return is_done

    def _next_stage(self) -> None:
        if self.has_failed():
            return
        if self.exact.is_over:
            self.is_over, self.has_whole_plan = True, self.exact.has_found
        elif self.stage == FIRST_TRY:
            self.reach = self.grid.reach()
        elif self.stage == SKETCH and self.reach.is_cut_off:
            self.is_over, self.bound = True, INFINITY
        elif self.stage == SKETCH:
            self.corridor, self.unfenced = self._wave(self.corridor_memory, True), self.reach.outward.found
        elif self.stage == FENCE:
            if self.grid.escape is not None:
                for x, y in self.grid.escape.squares:
                    self.corridor.sheet.open_square(x, y)
            self.corridor.begin_at(self.grid.start_x, self.grid.start_y)
        else:
            self.has_whole_plan = self.corridor.has_found
        self.stage += 1

    def _open_toward_parent(self, part: Part) -> None:
        """A diagonal of the rough route passes through one of the squares beside it."""
        before = part if part.parent == cython.NULL else part.parent
        self.corridor.sheet.open_square(part.x, part.y)
        self.corridor.sheet.open_square(part.x, before.y)
        self.corridor.sheet.open_square(before.x, part.y)
