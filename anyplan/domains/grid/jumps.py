"""Grid pathfinding with all that is known: regions, pockets, and jump points for 8-way moves at unit cost.

Harabor and Grastien, "The JPS Pathfinding System", SoCS 2012, whose rules cut no corners. A step
runs straight or diagonally to the next cell where a shortest path may have to turn. Which turns are tried
depends on the direction of arrival. Any cheapest arrival will do, so a state is still just a cell: a
turn that it rules out can be taken earlier on that same path, at no more cost.

Straight runs are remembered as they are scanned, for all searches on a kept map. Two threads can
only ever write the same value there. An action is a direction, and above it a number of cells.
"""

from __future__ import annotations

import cython

from anyplan.domains.grid.pockets import Pockets
from anyplan.domains.grid.regions import Regions
from anyplan.domains.grid.rules import GridPaths
from anyplan.worlds.table import Table
from anyplan_protocol.problems import Grid, _map

if not cython.compiled:
    from anyplan.domains.grid.rules import BLOCKED, DX, DY
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps


MOST_CELLS = 32 << 20
EXPANSIONS_BETWEEN_HELPS, TIME_FOR_REGIONS = 2000, 0.0003  # so the regions get about half of a long search
MOST_GOALS = 16  # each run looks for each
# A run is its length (at most LONGEST) times 2, plus 1 if it ends at a turn. It is stored plus 1: 0 is unknown.
LONGEST = 126
WORK_IN_A_DIAGONAL = 4096  # in cells looked along, remembered or not, so that a state's moves never change


class Runs(Table):
    def __init__(self, raster: _map.Raster) -> None:
        Table.__init__(self, 4 * len(raster.cells))

    def begin(self) -> None:
        self.runs = self.memory.octets(self.size)


class JumpingGrid(GridPaths):
    def load(self, problem: Grid, resources: Resources) -> Steps[None]:
        yield from GridPaths.load(self, problem, resources)
        raster = self.raster
        self.pending_table = resources.table_for(raster, Regions)
        self.refresh()
        self.until_help = -1 if self.pending_table is None else EXPANSIONS_BETWEEN_HELPS
        self.pockets, self.goals_shut_in = Pockets(self.memory), 0
        is_uniform = self.directions == 8 and problem.cost == "unit"
        self.jumps = is_uniform and len(raster.cells) <= MOST_CELLS and self.goal_count <= MOST_GOALS
        self.jumps = self.jumps and self._find_room_for_runs(resources)
        if self.jumps:
            self.effort, self.prunes_by_arrival = 30, True

    def _find_room_for_runs(self, resources: Resources) -> bool:
        self.shared = resources.table_for(self.raster, Runs)
        if self.shared is not None:
            self.shared.build(0)
        if self.shared is not None and self.shared.begun:
            self.runs = self.shared.runs
        elif resources.fits(4 * self.cells.size, self.held()):
            self.runs = self.memory.octets(4 * self.cells.size)
        else:
            return False
        return True

    def prepare(self) -> bool:
        """One goal: it needs no search if all are shut in."""
        if self.unsolvable or not self.pockets.is_shut_in(self, self.goals_shut_in):
            return True
        self.goals_shut_in += 1
        self.unsolvable = self.goals_shut_in == self.goal_count
        return self.unsolvable

    def _help_with_regions(self) -> None:
        """A long search may be looking for a goal that it cannot reach, and the workers may have no idle time."""
        if self.pending_table is not None:
            self.pending_table.build(TIME_FOR_REGIONS)
            self.refresh()
        self.until_help = -1 if self.pending_table is None else EXPANSIONS_BETWEEN_HELPS

    def refresh(self) -> bool:
        if self.pending_table is not None and self.pending_table.ready:
            regions: Regions = self.pending_table  # type: ignore[assignment]
            self.pending_table = None
            if regions.is_complete():
                start, self.unsolvable = regions.region(self.start_x, self.start_y), True
                for goal in range(self.goal_count):
                    self.unsolvable &= regions.region(self.goal_xs[goal], self.goal_ys[goal]) != start
        return False

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        self.until_help -= self.until_help > 0
        if self.until_help == 0:
            with cython.gil:
                self._help_with_regions()
        if not self.jumps:
            GridPaths.list_moves(self, state, last_action, moves)
            return
        x, y = state[0] & 0xFFFF, state[0] >> 16
        for direction in range(8):
            if last_action < 0 or self._may_follow(x, y, last_action & 7, direction):
                cells = self._run(x, y, direction) if direction < 4 else self._run_diagonally(x, y, direction)
                if cells:
                    self._estimate(x + cells * DX[direction], y + cells * DY[direction])
                    moves.add(cells << 3 | direction, cells * self._cost(x, y, direction), self.h, self.d)

    def apply(self, state: State, action: int, child: State) -> float:
        if not self.jumps:
            return GridPaths.apply(self, state, action, child)
        direction, cells = action & 7, action >> 3
        child[0] = state[0] + cells * (DX[direction] + DY[direction] * 0x10000)
        return cells * self._cost(0, 0, direction)

    def record(self, state: State, action: int, plan: Plan) -> None:
        x, y = state[0] & 0xFFFF, state[0] >> 16
        for step in range(action >> 3 if self.jumps else 1):
            self.record_step(x + step * DX[action & 7], y + step * DY[action & 7], action & 7, plan)

    def _may_follow(self, x: int, y: int, came: int, direction: int) -> bool:
        dx, dy, came_x, came_y = DX[direction], DY[direction], DX[came], DY[came]
        if dx * came_x < 0 or dy * came_y < 0:
            return False
        if came >= 4 or direction == came:
            return True
        # A turn is needed only round the end of a wall.
        side_x, side_y = 0 if came_x else dx, 0 if came_y else dy
        return not self._is_free(x - came_x + side_x, y - came_y + side_y)

    def _run(self, x: int, y: int, direction: int) -> int:
        """The cells to the goal or the next turn, going straight, or 0 if a wall comes first."""
        dx, dy, total = DX[direction], DY[direction], 0
        while True:
            at = self._place(x + total * dx, y + total * dy, direction)
            run = self.runs[at] - 1 if self.runs[at] else self._scan(x + total * dx, y + total * dy, direction)
            total += run >> 1
            if run != 2 * LONGEST:
                break
        self.work += total + 1
        for goal in range(self.goal_count):
            across, down = self.goal_xs[goal] - x, self.goal_ys[goal] - y
            if (down if dx else across) == 0 and 0 < across * dx + down * dy <= total:
                total, run = across * dx + down * dy, 1
        return total if run & 1 else 0

    def _place(self, x: int, y: int, direction: int) -> int:
        """In `runs`. The cells of a run lie together, so that a short query touches few pages."""
        return direction * self.width * self.height + (y * self.width + x if direction < 2 else x * self.height + y)  # type: ignore[no-any-return]

    def _is_goal(self, x: int, y: int) -> bool:
        found = False
        for goal in range(self.goal_count):
            found |= x == self.goal_xs[goal] and y == self.goal_ys[goal]
        return found

    def _scan(self, x: int, y: int, direction: int) -> int:
        dx, dy, cells, width = DX[direction], DY[direction], self.cells.octets, self.width
        to_edge = (width - 1 - x if dx > 0 else x) if dx else (self.height - 1 - y if dy > 0 else y)
        # Along an edge of the map, the run's own cells stand in for the missing side: they never make a turn.
        side, place, places = width if dx else 1, y if dx else x, self.height if dx else width
        left, right = side if place > 0 else 0, side if place < places - 1 else 0
        at, step, length, turns = y * width + x, dy * width + dx, 0, False
        while not turns and length < min(LONGEST, to_edge) and cells[at + step] < BLOCKED:
            turns = cells[at - left] >= BLOCKED > cells[at + step - left]
            turns |= cells[at + right] >= BLOCKED > cells[at + step + right]
            at, length = at + step, length + 1
        # Every cell passed has the same end, unless the scan was only cut off.
        runs, end = self.runs, self._place(x + length * dx, y + length * dy, direction)
        for back in range(length if length == LONGEST and not turns else min(1, length), length + 1):
            runs[end - back * (dx + dy)] = 2 * back + turns + 1
        return 2 * length + turns

    def _run_diagonally(self, x: int, y: int, direction: int) -> int:
        """The same, to a cell from which a straight run finds something. A long one stops early."""
        dx, dy, cells = DX[direction], DY[direction], 0
        across, down = 0 if dx > 0 else 1, 2 if dy > 0 else 3
        self.work = 0
        while self._is_free(x + dx, y) and self._is_free(x, y + dy) and self._is_free(x + dx, y + dy):
            x, y, cells = x + dx, y + dy, cells + 1
            if self._is_goal(x, y) or self._run(x, y, across) or self._run(x, y, down):
                return cells
            if self.work > WORK_IN_A_DIAGONAL:
                return cells
        return 0
