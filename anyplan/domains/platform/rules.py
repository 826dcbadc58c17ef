"""A platform game. An action is the buttons held for one frame, and d is h.

A state is x, y, vy + 32 and lift (16, 16, 8 and 8 bits).
"""

from __future__ import annotations

import math

import cython

from anyplan.domains.platform.physics import Level
from anyplan.domains.platform.visibility import VisibilityBound
from anyplan.search.state_space import StateSpace
from anyplan.search.traits import Traits
from anyplan_protocol.problems import Platform

if not cython.compiled:
    from anyplan.domains.platform.physics import JUMP
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

BUTTONS = [0, 1, 2, 4, 5, 6]
INFINITY = math.inf


class PlatformGame(StateSpace):
    Problem = Platform

    def load(self, problem: Platform, resources: Resources) -> Steps[None]:
        raster = yield from problem._raster()
        self.level = Level(raster, problem.goal)
        self.python_bytes += len(raster.cells)
        self.declare(Traits.MAP)
        self.children = self.memory.words(6)
        x, y, vy, lift = problem._first_body()
        self.make_start(1)
        self.start[0] = pack(x, y, vy, lift)
        self.start_h = self.start_d = self.level.frames_in_the_open(x, y)
        yield
        self.make_bound(raster.cells, (x, y, vy, lift), resources)

    def make_bound(self, cells: bytes | memoryview, body: tuple[int, int, int, int], resources: Resources) -> None:
        self.visibility = VisibilityBound(self.level, self.memory)

    def prepare_bound(self) -> bool:
        return self.visibility.prepare()

    def frames(self, x: int, y: int, vy: int, lift: int) -> float:
        """No plan from this body is shorter. Negative if there is no plan."""
        return self.visibility.frames(x, y)

    def prepare(self) -> bool:
        if not self.prepare_bound():
            return False
        self.start_h = self._estimate(self.start[0])
        if self.start_h < INFINITY:
            self.start_d = self.start_h
        return True

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        body = state[0]
        can_jump = lift_of(body) > 0 or self.level.overlaps_wall(x_of(body), y_of(body) + 1)
        for index in range(6):
            if BUTTONS[index] & JUMP and not can_jump:
                break
            child = self.children[index] = self._play(body, BUTTONS[index])
            is_new = child != body
            for earlier in range(index):
                is_new = is_new and child != self.children[earlier]
            if is_new:
                frames = self._estimate(child)
                if frames < INFINITY:
                    moves.add(BUTTONS[index], 1, frames, frames)

    def apply(self, state: State, action: int, child: State) -> float:
        child[0] = self._play(state[0], action)
        return 1.0

    def record(self, state: State, action: int, plan: Plan) -> None:
        plan.add_number(action, 1)

    def find_move(self, state: State, action: object, moves: Moves) -> int:
        for index in range(6):
            child = self._play(state[0], BUTTONS[index])
            frames = self.level.frames_in_the_open(x_of(child), y_of(child))
            moves.add(BUTTONS[index], 1, frames, frames)
        return self.index_of_action(state, action, moves)

    def _play(self, body: int, buttons: int) -> int:
        self.level.play(x_of(body), y_of(body), vy_of(body), lift_of(body), buttons)
        return pack(self.level.x, self.level.y, self.level.vy, self.level.lift)

    def _estimate(self, body: int) -> float:
        x, y = x_of(body), y_of(body)
        in_the_open = self.level.frames_in_the_open(x, y)
        if in_the_open == 0:
            return 0
        frames = self.frames(x, y, vy_of(body), lift_of(body))
        return INFINITY if frames < 0 else max(frames, in_the_open)


def pack(x: int, y: int, vy: int, lift: int) -> int:
    return ((lift << 8 | vy + 32) << 16 | y) << 16 | x


def x_of(body: int) -> int:
    return body & 0xFFFF


def y_of(body: int) -> int:
    return body >> 16 & 0xFFFF


def vy_of(body: int) -> int:
    stored = body >> 32 & 0xFF
    return stored - 32


def lift_of(body: int) -> int:
    return body >> 40
