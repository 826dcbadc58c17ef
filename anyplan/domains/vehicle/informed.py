"""A vehicle with all that is known. h is the greater of two bounds:

- the shortest flat way round the walls, plus the least that turning to the goal's heading adds to it;
- near the goal, the cost on an empty map.
"""

from __future__ import annotations

import time

import cython

from anyplan.domains.vehicle.approach import Approach
from anyplan.domains.vehicle.flatland import Flatland
from anyplan.domains.vehicle.rules import VehiclePaths
from anyplan.domains.vehicle.solver import VehicleSolver

if not cython.compiled:
    from anyplan.domains.grid.steps import INFINITY
    from anyplan.domains.solver import Solver
    from anyplan.domains.vehicle.rules import LEAST_D
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Vehicle

_PIECE = 0.0002
_BYTES_FOR_ALL_APPROACHES = 32 << 20  # if they fit in this, idle time builds them for the other headings too


class InformedVehicle(VehiclePaths):
    approach: Approach  # these are None if it has none
    flatland: Flatland

    def load(self, problem: Vehicle, resources: Resources) -> Steps[None]:
        yield from VehiclePaths.load(self, problem, resources)
        self.turns = self.memory.reals(self.lattice.count)
        for heading in range(self.lattice.count if self.goal_heading >= 0 else 0):
            self.turns[heading] = self.lattice.flattening.turns[self.goal_heading][heading]
        if resources.fits(10 * self.layer.width * self.layer.height // 4, self.held()):
            self.flatland = Flatland(self)
        if self.goal_square == 0 and self.start_d > 0:
            yield from self._find_approach(resources)

    def _find_approach(self, resources: Resources) -> Steps[None]:
        lattice, key = self.lattice, self.lattice.key
        table = resources.table((key, self.goal_heading), lambda: Approach(lattice, self.goal_heading))
        if table is None:
            table = Approach(lattice, self.goal_heading)
            if not resources.fits(table.size, self.held()):
                return
            self._reserve(table.size)
        is_new = not table.ready
        while not table.ready:
            yield
            table.build(_PIECE)
            if table.busy:
                time.sleep(_PIECE)  # another thread is at it, and needs the GIL between its pieces
        self.approach = None if table.failed else table  # type: ignore[assignment]
        if is_new and table.size * lattice.count <= _BYTES_FOR_ALL_APPROACHES:
            for heading in range(lattice.count):
                resources.order((key, heading), lambda: Approach(lattice, heading))  # noqa: B023

    def prepare(self) -> bool:
        if self.flatland is not None and not self.flatland.spread():
            return False
        h = self.estimate(self.x_of(self.start[0]), self.y_of(self.start[0]), self.heading_of(self.start[0]))
        self.unsolvable = h == INFINITY and not self.memory.failed
        if h < INFINITY and self.start_d > 0:
            self.start_h, self.start_d = max(self.start_h, h), LEAST_D + h * self.actions_for_a_cost
        return True

    def make_solver(self) -> Solver | None:
        return VehicleSolver(self, self.approach, [self.turns[heading] for heading in range(self.lattice.count)])

    def estimate(self, x: int, y: int, heading: int) -> float:
        length = 0 if self.flatland is None else self.flatland.length_from(x, y)
        if length == INFINITY:
            return INFINITY
        h = self.lattice.pace * length
        if self.flatland is None or length == self.flatland.level:
            h = max(h, VehiclePaths.estimate(self, x, y, heading))
        h += self.turns[heading]
        return (
            h if self.approach is None else max(h, self.approach.cost_from(x - self.goal_x, y - self.goal_y, heading))
        )
