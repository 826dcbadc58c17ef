"""The search that `auto` uses on a grid with costs. It goes through these stages, and may finish in any of them.

1. FIRST_TRY: A* runs for a short while, which is enough for a near goal.
2. ABSTRACT: an abstract search finds a rough route, or proves that there is none.
3. FENCE and CORRIDOR: a second A* keeps to the squares along that route. This gives a plan that is nearly the best.
4. PROOF: the first A* goes on. It alone gives the lower bound.

Where earlier searches have left distances that raise h, a WEIGHTED stage comes first. It is weighted A*, which goes
almost straight to the goal. If it gets there, only the PROOF is left.
"""

from __future__ import annotations

import cython

from anyplan.domains.grid.best.grid_astar import GridAStar
from anyplan.kernel.memory import Memory
from anyplan.search.domain_search import DomainSearch

if not cython.compiled:
    from anyplan.domains.grid.best.differential_heuristic import DifferentialHeuristic
    from anyplan.domains.grid.rules import GridPaths
    from anyplan.kernel.abstract_nodes import AbstractNode
    from anyplan.kernel.clock import now
    from anyplan.kernel.plan import Plan
    from anyplan.maps.reach import Reach
    from anyplan.maps.steps import INFINITY

WEIGHTED, FIRST_TRY, ABSTRACT, FENCE, CORRIDOR, PROOF = range(6)
IN_A_PIECE = 256  # expansions, which take about 10 µs
# The first try's expansions, set with `anyplan field`. More proves more routes at once, and delays the others' plans.
LEAST_FIRST_TRY, FIRST_TRY_FOR_A_STEP = 256, 2
LEAST_WEIGHTED, WEIGHTED_FOR_A_STEP, WEIGHT = 1500, 4, 1.6  # a higher weight gives a worse plan in fewer expansions
PIECES_WITH_THE_GIL = 2  # taking it back can cost more than a whole short search
SHORT_SLICE = 0.0002  # seconds. Nor does the search for a first plan let it go for less than this


class HierarchicalSearch(DomainSearch):
    exact: GridAStar  # these are None until they are needed
    quick: GridAStar  # weighted A*, or the search of the corridor
    reach: Reach
    unfenced: AbstractNode  # the next of the rough route's squares to open

    def __init__(self, grid: GridPaths, heuristic: DifferentialHeuristic) -> None:
        DomainSearch.__init__(self, grid)
        self.grid, self.heuristic, self.quick_memory = grid, heuristic, Memory()
        steps = cython.cast(cython.int, self.grid.start_d)
        if self.heuristic.first is None or "weighted A*" in self.grid.resources.switched_off:
            self.stage, self.stage_ends = FIRST_TRY, LEAST_FIRST_TRY + FIRST_TRY_FOR_A_STEP * steps
        else:
            self.stage, self.stage_ends = WEIGHTED, LEAST_WEIGHTED + WEIGHTED_FOR_A_STEP * steps
            self.quick = self._new_astar(self.quick_memory, False)
            self.quick.be_greedy(WEIGHT)
            self.quick.begin_at(self.grid.start_x, self.grid.start_y)
        self.traced_to, self.traced_nearest, self.traced_h = -1, self.grid.start[0], INFINITY

    def advance(self, end: float) -> None:
        while self.may_go_on():
            if self.exact is None and self.stage != WEIGHTED:  # only now, so a waiting search holds little
                self.exact = self._new_astar(self.memory, False)
                self.exact.begin_at(self.grid.start_x, self.grid.start_y)
            is_short = self.expanded < PIECES_WITH_THE_GIL * IN_A_PIECE or end - now() < SHORT_SLICE
            if is_short and not self.has_plan():
                is_done = self._piece(self.max_expansions - self.expanded)
            else:
                with cython.nogil:
                    is_done = self._piece(self.max_expansions - self.expanded)
                    while not is_done and self.may_go_on() and now() < end:
                        is_done = self._piece(self.max_expansions - self.expanded)
            if is_done:
                self._next_stage()
            if now() >= end:
                break
        self.leader = self._leader()
        is_further = self.leader is not None and self.leader.nearest not in (-1, self.traced_nearest)
        self.has_partial_plan = self.upper == INFINITY and is_further and self.leader.nearest_h < self.traced_h

    def trace(self, plan: Plan) -> bool:
        self.traced_to = self.leader.trace(self.leader.nearest if self.traced_to < 0 else self.traced_to, plan)
        self.traced_nearest = self.leader.nearest
        self.traced_h = plan.d_left = plan.h_left = self.leader.nearest_h
        return self.traced_to < 0

    def note_plan_taken(self) -> None:
        DomainSearch.note_plan_taken(self)
        if self.stage == PROOF:
            self.quick_memory.release()

    def own_bytes(self) -> int:
        return DomainSearch.own_bytes(self) + self.quick_memory.held

    def free(self, seconds: float) -> bool:
        return self.memory.release(seconds) and self.quick_memory.release(seconds)

    def _new_astar(self, memory: Memory, is_fenced: bool) -> GridAStar:
        astar = GridAStar(self.grid.layer, self.grid.prices, self.grid.directions, self.heuristic, memory, is_fenced)
        astar.escape = self.grid.escape
        return astar

    def _leader(self) -> GridAStar:
        """The search that has the plan to show."""
        if self.exact is None or (self.has_whole_plan and not self.exact.has_found):
            return self.quick
        return self.exact

    def _piece(self, most: int) -> bool:
        """True when the stage is done."""
        most = min(most, IN_A_PIECE)
        if self.stage == FENCE:
            for _ in range(IN_A_PIECE // 8):
                if self.unfenced != cython.NULL:
                    self._open_toward_parent(self.unfenced)
                    self.unfenced = self.unfenced.parent
            return self.unfenced == cython.NULL  # type: ignore[no-any-return]
        if self.stage == ABSTRACT:
            count, is_done = self.reach.advance(most), self.reach.is_over
        elif self.stage in (WEIGHTED, CORRIDOR):
            count = self.quick.spread(most, self.upper)
            is_done = self.quick.is_over or (self.stage == WEIGHTED and self.expanded + count >= self.stage_ends)
        else:
            count = self.exact.spread(most, self.upper)
            self.prove(self.exact.bound)
            is_done = self.exact.is_over or (self.stage == FIRST_TRY and self.expanded + count >= self.stage_ends)
        self.expanded += count
        self.grid.cells_searched += count
        return is_done

    def _next_stage(self) -> None:
        if self.has_failed():
            return
        if self.exact is not None and self.exact.is_over:
            self.is_over, self.has_whole_plan = True, self.exact.has_found
        elif self.stage == WEIGHTED and self.quick.is_over:
            self.has_whole_plan, self.stage = self.quick.has_found, CORRIDOR
        elif self.stage == WEIGHTED:
            self.stage_ends += LEAST_FIRST_TRY
        elif self.stage == FIRST_TRY:
            self.reach = self.grid.reach()
        elif self.stage == ABSTRACT and self.reach.is_cut_off:
            self.is_over = True
            self.prove(INFINITY)
        elif self.stage == ABSTRACT:
            self.quick_memory = Memory()
            self.quick, self.unfenced = self._new_astar(self.quick_memory, True), self.reach.outward.found
        elif self.stage == FENCE:
            if self.grid.escape is not None:
                for x, y in self.grid.escape.squares:
                    self.quick.sheet.open_square(x, y)
            self.quick.begin_at(self.grid.start_x, self.grid.start_y)
        else:
            self.has_whole_plan = self.quick.has_found
        self.stage += 1

    def _open_toward_parent(self, node: AbstractNode) -> None:
        """A diagonal of the rough route passes through one of the squares beside it."""
        before = node if node.parent == cython.NULL else node.parent
        self.quick.sheet.open_square(node.x, node.y)
        self.quick.sheet.open_square(node.x, before.y)
        self.quick.sheet.open_square(before.x, node.y)
