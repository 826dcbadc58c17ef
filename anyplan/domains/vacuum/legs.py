"""Vacuum world, where a step is a whole leg: a shortest path to a dirt, and cleaning it.

A leg cannot cross another dirt, which would have to be cleaned. Under unit costs, cleaning it is
no loss. Under heavy costs it may pay to go round, so such a leg becomes a walk, cell by cell, toward
its dirt. That keeps an optimal plan in reach.

A state is a place (with 1 + the dirt being walked to above it), and a bit for each dirt left.
Problems with more dirts or cells than the tables take, or no memory for them, are searched as the paper's are.
"""

from __future__ import annotations

import math
from typing import Any

import cython

from anyplan.domains.vacuum.distances import Distances
from anyplan.domains.vacuum.rules import VacuumWorld
from anyplan.domains.vacuum.tour import TourBound
from anyplan.search.traits import Traits
from anyplan_protocol.problems import Vacuum

if not cython.compiled:
    from anyplan.domains.vacuum.tour import MOST_FOR_EXACT
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.kernel.view import bit_count, lowest_bit
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps


INFINITY = math.inf
MOST_DIRTS = 64
MOST_DISTANCES = 32 << 20
# An action is one of these, plus a dirt or a side.
LEG, SET_OUT, WALK = 0, 64, 128
ONE = 1


class VacuumLegs(VacuumWorld):
    def load(self, problem: Vacuum, resources: Resources) -> Steps[None]:
        yield from VacuumWorld.load(self, problem, resources)
        raster, dirt = self.flood.raster, list(dict.fromkeys(problem.dirt))
        if not self.has_legs:
            return
        self.distances = Distances(raster, self.memory, dirt)
        self.tour = TourBound(self.count, self.heavy, self.memory)
        self.dirt_at = self.memory.octets(self.distances.area)  # 1 + its number
        for index in range(self.count):
            self.dirt_at[self.distances.sources[index]] = index + 1
        self.crossed = self.memory.words((self.count + 1) * self.count)  # by each leg; the last row is from the start
        self.legs_surveyed = 0
        self.make_start(2)
        self.start[0], self.start[1] = self.distances.place(problem.start[0], problem.start[1]), int("1" * len(dirt), 2)
        self.declare(Traits.PUZZLE)
        self.effort = 6 + self.count * self.count // 16

    def read_hint(self, hint: list[Any], problem: Vacuum) -> Steps[None]:
        if self.has_legs:
            return self.read_hint_with(VacuumWorld(), hint, problem)
        return VacuumWorld.read_hint(self, hint, problem)

    def plan_tables(self, problem: Vacuum, resources: Resources) -> bool:
        """With legs, there is no need for a flood."""
        area = (self.flood.width + 1) * (self.flood.height + 2)
        size = (4 * self.count + 6) * area + (8 * self.count << self.count if self.count <= MOST_FOR_EXACT else 0)
        self.has_legs = 0 < self.count <= MOST_DIRTS and self.count * self.flood.cells.size <= MOST_DISTANCES
        self.has_legs = self.has_legs and resources.fits(size, self.held())
        return not self.has_legs and VacuumWorld.plan_tables(self, problem, resources)

    def prepare(self) -> bool:
        if not self.has_legs:
            return VacuumWorld.prepare(self)
        if self.distances.done > 0 and self.legs_surveyed == 0:
            for dirt in range(self.count):
                self.unsolvable |= self.distances.to(0, self.distances.sources[dirt]) < 0
            self.unsolvable |= self.distances.to(0, self.start[0]) < 0
        if self.unsolvable:
            return True
        if not self.distances.build_piece():
            return False
        if self.legs_surveyed < (self.count + 1) * self.count:
            self._survey_leg(self.legs_surveyed // self.count, self.legs_surveyed % self.count)
            self.legs_surveyed += 1
            return False
        if not self.tour.build_piece():
            return False
        h = INFINITY
        for dirt in range(self.count):
            h = min(h, self._rest(self.start[0], dirt, self.start[1]))
        self.start_h, self.start_d = max(self.start_h, h), self.count
        return True

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        if not self.has_legs:
            VacuumWorld.list_moves(self, state, last_action, moves)
            return
        place, target, dirts = state[0] << 32 >> 32, state[0] >> 32, state[1]
        left, here = bit_count(dirts), self._dirt_left_at(place, dirts)
        price = self.tour.price(left)
        if here >= 0:
            moves.add(LEG + here, 1, self.tour.after(here, dirts), left - 1)
        elif target:
            for side in range(4):
                beside = self.distances.beside(place, side)
                other = self._dirt_left_at(beside, dirts)
                if self.distances.to(target - 1, beside) >= 0 and (other < 0 or other == target - 1):
                    moves.add(WALK + side, price, self._rest(beside, target - 1, dirts), left)
        else:
            origin, rest = self.dirt_at[place] - 1 if self.dirt_at[place] else self.count, dirts
            while rest:
                dirt = lowest_bit(rest)
                rest &= rest - 1
                if not self.crossed[origin * self.count + dirt] & dirts:
                    cost = 1.0 * price * self.distances.to(dirt, place) + 1
                    moves.add(LEG + dirt, cost, self.tour.after(dirt, dirts), left - 1)
                elif self.heavy:
                    moves.add(SET_OUT + dirt, 0, self._rest(place, dirt, dirts), left)

    def apply(self, state: State, action: int, child: State) -> float:
        if not self.has_legs:
            return VacuumWorld.apply(self, state, action, child)
        place, price = state[0] << 32 >> 32, self.tour.price(bit_count(state[1]))
        child[1] = state[1]
        if action >= WALK:
            child[0] = state[0] - place + self.distances.beside(place, action - WALK)
            return price
        if action >= SET_OUT:
            child[0] = ONE * (action - SET_OUT + 1) << 32 | place
            return 0.0
        child[0] = self.distances.sources[action]
        child[1] ^= ONE << action
        return 1.0 * price * self.distances.to(action, place) + 1

    def record(self, state: State, action: int, plan: Plan) -> None:
        if not self.has_legs:
            VacuumWorld.record(self, state, action, plan)
            return
        place, price = state[0] << 32 >> 32, self.tour.price(bit_count(state[1]))
        if action >= WALK:
            self._record_move(self.distances.beside(place, action - WALK), price, plan)
        elif action < SET_OUT:
            while self.distances.to(action, place) > 0:
                place = self.distances.toward(action, place)
                self._record_move(place, price, plan)
            plan.add_packed(self.suck.octets, 0, self.suck.size, 1)

    def _record_move(self, place: int, price: int, plan: Plan) -> None:
        plan.add_pair(place % self.distances.stride, place // self.distances.stride - 1, price)

    def _dirt_left_at(self, place: int, dirts: int) -> int:
        dirt = self.dirt_at[place] - 1
        return dirt if dirt >= 0 and dirts >> dirt & 1 else -1

    def _rest(self, place: int, dirt: int, dirts: int) -> float:
        """A bound on all that is left, if this dirt is the next."""
        price = self.tour.price(bit_count(dirts))
        return 1.0 * price * self.distances.to(dirt, place) + 1 + self.tour.after(dirt, dirts)

    def _survey_leg(self, origin: int, dirt: int) -> None:
        place = self.start[0] if origin == self.count else self.distances.sources[origin]
        if origin < self.count:
            self.tour.apart[origin * self.count + dirt] = self.distances.to(dirt, place)
        while self.distances.to(dirt, place) > 1:
            place = self.distances.toward(dirt, place)
            if self.dirt_at[place]:
                self.crossed[origin * self.count + dirt] |= ONE << self.dirt_at[place] - 1
