"""The crowd's simulator: its own copy of the rules, so that a wrong plan ends in a collision."""

import math
import random
from collections import deque
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from anyplan_agents.crowd.terrain import open_cells
from anyplan_agents.shared.trip import Cell

TERRAIN_WEIGHT = 2.0  # so a step into forest takes twice as long as one on grass, and into marsh three times
COST_WALKED_IN_A_FRAME = 0.4
FRAMES_BETWEEN_ORDERS = 150
ORDERS = ("scatter", "wander", "wander", "rally") * 2
"""To scatter, all get goals of their own. To wander, a third of them do. To rally, all get the same goal."""


@dataclass(eq=False)
class Character:
    cell: Cell
    goal: Cell
    route: deque[Cell] = field(default_factory=deque)
    effort: float = 0.0
    """How much of the next step's cost it has walked."""


class CrowdWorld:
    """Characters collide with rock, but pass through each other."""

    def __init__(self, land: NDArray[np.uint8], characters: int, seed: int) -> None:
        self.land, self.frame, self.collisions = land, 0, 0
        self._values = {(x, y): int(land[y, x]) for x, y in open_cells(land)}
        self._places, self._draw = list(self._values), random.Random(seed)
        self.characters = [Character(cell, cell) for cell in self._draw.choices(self._places, k=characters)]
        self._orders = deque(ORDERS)

    @property
    def finished(self) -> bool:
        return not self._orders and all(each.cell == each.goal for each in self.characters)

    def give_orders(self) -> list[Character]:
        """Returns the characters whose goals change in this frame."""
        if self.frame % FRAMES_BETWEEN_ORDERS or not self._orders:
            return []
        order, chosen, meeting_place = self._orders.popleft(), self.characters, self._draw.choice(self._places)
        if order == "wander":
            chosen = self._draw.sample(chosen, len(chosen) // 3)
        for each in chosen:
            each.goal = meeting_place if order == "rally" else self._draw.choice(self._places)
        return chosen

    def advance(self) -> list[Character]:
        """Lets one frame pass. Returns the characters that have entered a cell."""
        self.frame += 1
        moved = []
        for each in self.characters:
            if not each.route:
                continue
            each.effort += COST_WALKED_IN_A_FRAME
            if each.effort < 1:  # no step costs less
                continue
            if (cost := self.step_cost(each.cell, each.route[0])) is None:
                self.collisions += 1
                each.route.clear()
            elif each.effort >= cost:
                each.cell, each.effort = each.route.popleft(), min(each.effort - cost, COST_WALKED_IN_A_FRAME)
                moved.append(each)
        return moved

    def step_cost(self, source: Cell, target: Cell) -> float | None:
        """None if the step is not to a neighbour, enters rock, or cuts a corner of rock."""
        (x, y), (to_x, to_y), values = source, target, self._values
        is_open = target in values and (x, to_y) in values and (to_x, y) in values
        if not is_open or max(abs(to_x - x), abs(to_y - y)) != 1:
            return None
        return math.dist(source, target) * (1 + TERRAIN_WEIGHT * values[target] / 252)
