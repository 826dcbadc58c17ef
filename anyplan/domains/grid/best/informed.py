"""Grid pathfinding with all that is known: jump points, distances from earlier searches, and a search of its own.

An action is a direction. A jump has its number of cells above that.
"""

from __future__ import annotations

import cython

from anyplan.domains.grid.best.demand import Demand
from anyplan.domains.grid.best.differential_heuristic import DifferentialHeuristic
from anyplan.domains.grid.best.distances import Recipe
from anyplan.domains.grid.best.jumps import Jumps
from anyplan.domains.grid.best.members import MEMBERS, WITH_A_ROUGH_ROUTE
from anyplan.domains.grid.best.pockets import Pockets
from anyplan.domains.grid.rules import GridPaths

if not cython.compiled:
    from collections.abc import Sequence

    from anyplan.domains.grid.best.distances import Distances
    from anyplan.domains.grid.best.landmark_heuristic import LandmarkHeuristic
    from anyplan.kernel.memory import Memory, State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.nodes import Nodes
    from anyplan.kernel.plan import Plan
    from anyplan.maps.abstract_search import AbstractSearch
    from anyplan.maps.steps import DIAGONAL, DX, DY, INFINITY, TOO_NEAR
    from anyplan.search.member import Member
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Grid

MOST_GOALS = 16  # each jump, and each step of the hierarchical search, looks at every goal
# A general algorithm may be looking for a goal that it cannot reach. So an abstract search gets some of its time.
EXPANSIONS_BETWEEN_CHECKS, STEPS_IN_A_CHECK = 256, 128
CELLS_FOR_A_JUMP = 16  # the hierarchical search's expansions that take as long as one with jumps
FEWEST_STEPS_TO_REMEMBER = 24  # a nearer goal is found in about the time that looking for a table takes
FEWEST_STEPS_FOR_LANDMARKS = 64  # a shorter abstract search has little to save
MOST_STEPS_FOR_A_QUICK_PLAN = 300  # on a kept map, so near a goal usually has a first plan within 0.1 ms
EXACT_SUMS = 2.0**17  # past this cost, the difference of two costs may have been rounded up
# A search is sure to spend this much for each step. Counting it at once lets a burst for one goal share a table.
SPENT_FOR_A_STEP, TIME_FOR_A_TABLE = 8, 0.0002


class InformedGrid(GridPaths):
    jumps: Jumps  # these are None if it has none
    landmark_heuristic: LandmarkHeuristic | None
    unread: tuple[Distances, list[float], float] | None  # what `heuristic` has yet to follow

    def load(self, problem: Grid, resources: Resources) -> Steps[None]:
        yield from GridPaths.load(self, problem, resources)
        self.differential = DifferentialHeuristic(self.goals, self.directions)
        self.until_check, self.wants_rough_route = EXPANSIONS_BETWEEN_CHECKS, False
        self.demand: Demand | None = None
        self.pockets, self.goals_shut_in = Pockets(self.layer, self.start_x, self.start_y), 0
        if self.unsolvable or self.prices.life or self.goals.count > MOST_GOALS:
            return
        if self.directions == 8 and problem._cost() == "unit":
            self.jumps = Jumps(self.layer, self.goals, self.start_d)
            self.usual_effort, self.prunes_by_arrival = 30, True
        is_far = self.start_d >= FEWEST_STEPS_TO_REMEMBER
        if is_far and resources.world.is_kept and self.layer.source is resources.world.cells:
            yield from self._use_earlier_work(resources)

    def _use_earlier_work(self, resources: Resources) -> Steps[None]:
        self.goal_cells = tuple([(self.goals.xs[goal], self.goals.ys[goal]) for goal in range(self.goals.count)])
        self.recipe = Recipe(self.layer.source, self.layer.robot, self.layer.held.cache, self.prices, self.directions)
        demand = self.demand = Demand.of(resources, (self.layer.robot, self.prices.weight, self.directions))
        is_quick = self.jumps is None and self.start_d <= MOST_STEPS_FOR_A_QUICK_PLAN
        self.looks_easy = self.looks_easy or is_quick
        with demand.lock:
            need = demand.ask(resources, self.goal_cells)
            self.is_new_goal, (table, unbuilt) = need.asks == 1, need.borrow(resources)
            if not self.is_new_goal and not need.editions:
                unbuilt = demand.spend_on_goal(
                    resources, self.recipe, self.goal_cells, SPENT_FOR_A_STEP * int(self.start_d)
                )
            self.wants_rough_route = is_quick and table is None and self.escape is None
            highest = INFINITY if table is not None else EXACT_SUMS
            table = table or demand.landmarks.borrow(resources)[0]
        if table is not None:
            version, caps = table.newest
            if version != self.layer.source.version:
                caps = yield from table.caps_on(self.layer.source)
            self.unread = table, caps, highest
            if not self.wants_rough_route:
                self.heuristic()
        if unbuilt is not None and highest < INFINITY:
            unbuilt.build(TIME_FOR_A_TABLE)
            self.pending_table = unbuilt if unbuilt.source is self.layer.source else None

    def heuristic(self) -> DifferentialHeuristic:
        """Choosing among landmarks takes as long as a rough route, so it waits for the first search that needs h."""
        if self.unread is not None:
            (table, caps, highest), self.unread = self.unread, None
            self._follow(table, caps, highest)
        return self.differential

    def make_nodes(self, memory: Memory, with_notes: bool) -> Nodes:
        self.heuristic()
        return GridPaths.make_nodes(self, memory, with_notes)

    def _follow(self, table: Distances, caps: list[float], highest: float) -> None:
        for sheet in table.sheets:  # these are seldom in the processor's cache, so they are all fetched together
            sheet.prefetch(self.start_x, self.start_y)
            sheet.prefetch(self.goals.xs[0], self.goals.ys[0])
        for index, sheet in enumerate(table.sheets):
            self.differential.offer(sheet, min(caps[index], highest), self.start_x, self.start_y)
        self._estimate(self.start_x, self.start_y)
        self.unsolvable = self.unsolvable or self.h == INFINITY
        self.start_h = self.start_h if self.unsolvable else max(self.start_h, self.h)

    def prepare(self) -> bool:
        """One goal: it needs no search if all are shut in."""
        if self.unsolvable or self.escape is not None:
            return True
        if not self.pockets.is_shut_in(self.goals.xs[self.goals_shut_in], self.goals.ys[self.goals_shut_in]):
            return True
        self.goals_shut_in += 1
        self.unsolvable = self.goals_shut_in == self.goals.count
        return self.unsolvable

    def refresh(self) -> bool:
        table = self.pending_table
        if table is None or not table.ready:
            return False
        self.pending_table = None
        if not table.failed:
            self._follow(table, [INFINITY], INFINITY)  # type: ignore[arg-type]
        return not table.failed

    def members(self) -> Sequence[Member]:
        if (self.jumps is not None and not self.looks_easy) or self.prices.life or self.goals.count > MOST_GOALS:
            return ()
        return WITH_A_ROUGH_ROUTE if self.wants_rough_route else MEMBERS

    def guide(self, search: AbstractSearch) -> None:
        demand, resources = self.demand, self.resources
        is_long = self.jumps is None and self.start_d >= FEWEST_STEPS_FOR_LANDMARKS
        if demand is None or not is_long or "landmark heuristic" in resources.switched_off:
            return
        with demand.lock:
            demand.spend_on_abstract_search(resources, self.recipe, self.goal_cells[0], 0)
            built, begun = demand.landmark_heuristic.borrow(resources)
        self.landmark_heuristic = built or begun
        if self.landmark_heuristic is not None:
            search.landmarks = self.landmark_heuristic.costs

    def release(self, seconds: float) -> bool:
        demand, self.demand = self.demand, None
        if demand is not None and self.resources is not None:
            with demand.lock:
                demand.spend_on_goal(self.resources, self.recipe, self.goal_cells, self.cells_searched)
                if self.is_new_goal and self.jumps is None:
                    demand.spend_on_landmarks(self.resources, self.recipe, self.goal_cells[0], self.cells_searched)
                if self.landmark_heuristic is not None and self._reach is not None:
                    demand.spend_on_abstract_search(self.resources, self.recipe, self.goal_cells[0], self._reach.steps)
        return GridPaths.release(self, seconds)

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        self.until_check -= self.until_check > 0
        if self.until_check == 0:
            with cython.gil:
                self._check_reach()
        x, y = state[0] & 0xFFFF, state[0] >> 16
        self.cells_searched += 1 if self.jumps is None else CELLS_FOR_A_JUMP
        if self.jumps is None or (self.escape is not None and self.layer.value(x, y) == TOO_NEAR):
            GridPaths.list_moves(self, state, last_action, moves)
            return
        for direction in range(8):
            if last_action < 8 or self.jumps.may_follow(x, y, last_action & 7, direction):
                cells = self.jumps.jump(x, y, direction)
                if cells:
                    self._estimate(x + cells * DX[direction], y + cells * DY[direction])
                    moves.add(cells << 3 | direction, cells * (1 if direction < 4 else DIAGONAL), self.h, self.d)
        self._note_sectors(moves)

    def apply(self, state: State, action: int, child: State) -> float:
        if action < 8:
            return GridPaths.apply(self, state, action, child)
        direction, cells = action & 7, action >> 3
        child[0] = state[0] + cells * (DX[direction] + DY[direction] * 0x10000)
        return cells * (1 if direction < 4 else DIAGONAL)

    def record(self, state: State, action: int, plan: Plan) -> None:
        x, y = state[0] & 0xFFFF, state[0] >> 16
        for step in range(max(action >> 3, 1)):
            self.record_step(x + step * DX[action & 7], y + step * DY[action & 7], action & 7, plan)

    def _estimate(self, x: int, y: int) -> None:
        GridPaths._estimate(self, x, y)
        if self.differential is None or self.differential.first is None:
            return
        if self.escape is None or self.layer.value(x, y) < TOO_NEAR:
            self.h = self.differential.raised(self.h, x, y)

    def _check_reach(self) -> None:
        try:
            reach, steps = self.reach(), 0
        except MemoryError:
            self.memory.failed = True
            return
        while steps < STEPS_IN_A_CHECK and not reach.is_over:
            steps += 8 + reach.advance(STEPS_IN_A_CHECK)  # it stops for each new sector, which takes time too
        self.unsolvable = self.unsolvable or reach.is_cut_off
        self.until_check = -1 if reach.is_over else EXPANSIONS_BETWEEN_CHECKS
