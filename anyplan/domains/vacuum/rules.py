"""Vacuum world.

d is the dirts left, plus the Manhattan distance to the nearest, plus their minimum spanning tree
under that distance. h is the same with each step at the present price of a move.

A state's first word is x, y and the tree's length (16, 16 and 32 bits). The rest has a bit for
each dirt left. An action is a direction, or SUCK.
"""

from __future__ import annotations

import cython
import msgspec

from anyplan.domains.vacuum.flood import Flood
from anyplan.kernel.view import View
from anyplan.search.state_space import StateSpace
from anyplan.search.traits import Traits
from anyplan.worlds.cell_map import CellMap
from anyplan_protocol._limits import check_limit
from anyplan_protocol.problems import Vacuum

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.kernel.view import bit_count, octets_of
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps


# Flipping the lowest bit of a direction reverses it.
DX = [1, -1, 0, 0]
DY = [0, 0, 1, -1]
SUCK = 4
FAR = 1 << 20


class VacuumWorld(StateSpace):
    Problem = Vacuum
    World = CellMap

    def load(self, problem: Vacuum, resources: Resources) -> Steps[None]:
        world = resources.world
        check_limit("vacuum_cells", world.width * world.height, "the map's width × height")
        self.warnings = world.warnings()
        self.python_bytes += world.width * world.height if world.cells.version else 0
        raster = yield from world.flattened()
        yield from problem._check_on(raster)
        self.flood, self.heavy = Flood(raster, self.memory), problem.cost == "heavy"
        self.declare(Traits.MAP)
        self.suck = View(msgspec.msgpack.encode("suck"))
        dirt = list(dict.fromkeys(problem.dirt))
        self.count = len(dirt)
        self.make_start(2 + self.count // 64)
        self.dirt_x, self.dirt_y = self.memory.integers(self.count), self.memory.integers(self.count)
        self.left, self.link = self.memory.integers(self.count), self.memory.integers(self.count)
        for index, (x, y) in enumerate(dirt):
            self.dirt_x[index], self.dirt_y[index] = x, y
            octets_of(self.start)[8 + index // 8] |= 1 << index % 8
        x, y = problem.start
        self.dirts_reached = 0 if self.plan_tables(problem, resources) else self.count
        count = self._gather(self.start, -1, -1)
        steps = self._nearest(count, x, y)
        tree = self._span(count)
        self.start[0] = tree
        self.start[0] = self.start[0] << 32 | y << 16 | x
        self.start_h = self.start_d = count + steps + tree
        yield

    def plan_tables(self, problem: Vacuum, resources: Resources) -> bool:
        """Begins the flood, if there is room for it."""
        if not resources.fits(self.flood.size, self.held()):
            return False
        self.flood.begin(problem.start[0], problem.start[1])
        return True

    def prepare(self) -> bool:
        """Floods the map until it has reached every dirt. A search would take exponential time to give up."""
        spreading = self.flood.spread()
        while self.dirts_reached < self.count:
            if self.flood.distance(self.dirt_x[self.dirts_reached], self.dirt_y[self.dirts_reached]) < 0:
                self.unsolvable = not spreading
                return self.unsolvable
            self.dirts_reached += 1
        return True

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        x, y, tree = state[0] & 0xFFFF, state[0] >> 16 & 0xFFFF, state[0] >> 32
        count = self._gather(state, x, y)
        price = 1 + self.heavy * (self.count - count)
        if self.here >= 0:
            steps = self._nearest(count, x, y)
            steps += self._span(count)
            moves.add(SUCK, 1, count + 1.0 * steps * price, count + steps)
            return
        for direction in range(4):
            to_x, to_y = x + DX[direction], y + DY[direction]
            if direction ^ 1 != last_action and self.flood.is_free(to_x, to_y):
                steps = self._nearest(count, to_x, to_y) + tree
                moves.add(direction, price, count + 1.0 * steps * price, count + steps)

    def apply(self, state: State, action: int, child: State) -> float:
        self.copy(state, child)
        if action != SUCK:
            child[0] += DX[action] + DY[action] * 0x10000
            return self._price(state)
        tree = self._span(self._gather(state, state[0] & 0xFFFF, state[0] >> 16 & 0xFFFF))
        child[0] = tree << 32 | state[0] << 32 >> 32
        octets_of(child)[8 + self.here // 8] ^= 1 << self.here % 8
        return 1.0

    def record(self, state: State, action: int, plan: Plan) -> None:
        if action == SUCK:
            plan.add_packed(self.suck.octets, 0, self.suck.size, 1)
        else:
            plan.add_pair((state[0] & 0xFFFF) + DX[action], (state[0] >> 16 & 0xFFFF) + DY[action], self._price(state))

    def _price(self, state: State) -> int:
        cleaned = self.count
        for word in range(1, self.state_words):
            cleaned -= bit_count(state[word])
        return 1 + self.heavy * cleaned

    def _gather(self, state: State, x: int, y: int) -> int:
        """Lists the state's dirts in `left`, and returns how many. One on this cell is put in `here` instead."""
        bits, count, self.here = octets_of(state), 0, -1
        for dirt in range(self.count):
            if bits[8 + dirt // 8] >> dirt % 8 & 1:
                if self.dirt_x[dirt] == x and self.dirt_y[dirt] == y:
                    self.here = dirt
                else:
                    self.left[count] = dirt
                    count += 1
        return count

    def _nearest(self, count: int, x: int, y: int) -> int:
        least = FAR if count else 0
        for index in range(count):
            least = min(least, abs(self.dirt_x[self.left[index]] - x) + abs(self.dirt_y[self.left[index]] - y))
        return least

    def _span(self, count: int) -> int:
        """The length of the minimum spanning tree of `left`, by Prim's algorithm. It shuffles `left`."""
        left, link, length = self.left, self.link, 0
        for index in range(count):
            link[index] = FAR
        for outside in range(count - 1, 0, -1):
            x, y, nearest = self.dirt_x[left[outside]], self.dirt_y[left[outside]], 0
            for index in range(outside):
                link[index] = min(link[index], abs(self.dirt_x[left[index]] - x) + abs(self.dirt_y[left[index]] - y))
                if link[index] < link[nearest]:
                    nearest = index
            length += link[nearest]
            link[nearest] = link[outside - 1]
            left[nearest], left[outside - 1] = left[outside - 1], left[nearest]
        return length
