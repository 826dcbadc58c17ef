"""The village's simulator. It checks each action by its own rules, and now and then it spoils a plan."""

import math
import random
from collections import Counter, deque
from dataclasses import dataclass, field

from anyplan_agents.shared.trip import Cell
from anyplan_agents.village.land import Land
from anyplan_agents.village.rules import STAGES, TOOLS, WORK, Work, is_allowed

FRAMES_IN_A_TICK = 3  # a villager walks one cell in a tick
CHANCE_OF_A_FALL, CHANCE_OF_A_BREAK, CHANCE_OF_HUNGER = 0.3, 0.1, 0.03  # after each piece of work
ENERGY_LOST_TO_HUNGER = 3
FAVOURITE_SPOTS = 6  # each villager knows only a few spots of a place, which spreads the villagers out


@dataclass(eq=False)
class Villager:
    home: Cell
    cell: Cell
    has: Counter[str]
    """Goods, tools and energy."""
    favourites: dict[str, list[Cell]]
    place: str | None = "home"
    house: str = STAGES[0]
    plan: deque[str] = field(default_factory=deque)
    """The first action is the one in hand."""
    way: deque[Cell] = field(default_factory=deque)
    """What is left of the walk in hand."""
    frames: int = 0
    """How long it has been at the action in hand."""

    @property
    def is_settled(self) -> bool:
        return self.house == STAGES[-1]


class VillageWorld:
    """Villagers walk in straight lines, and nothing is in their way. A collision is an action that breaks a rule."""

    def __init__(self, land: Land, seed: int) -> None:
        self.land, self.collisions, self._draw = land, 0, random.Random(seed)
        self.trees, self.stumps = list(land.spots["forest"]), deque[Cell]()
        self.surprises = Counter[str]()
        self.villagers = [self._newcomer(plot) for plot in land.plots]
        self._at_a_loss: dict[Villager, None] = {}  # a set that keeps its order

    @property
    def settled(self) -> int:
        return sum(each.is_settled for each in self.villagers)

    def way_to(self, villager: Villager, place: str) -> list[Cell]:
        """The cells from where the villager stands to its nearest spot of a place. There is at least one."""
        spots = self.trees if place == "forest" else villager.favourites[place]
        (x, y), (to_x, to_y) = villager.cell, min(spots, key=lambda spot: math.dist(spot, villager.cell))
        steps = max(round(math.hypot(to_x - x, to_y - y)), 1)
        return [(round(x + (to_x - x) * n / steps), round(y + (to_y - y) * n / steps)) for n in range(1, steps + 1)]

    def advance(self) -> list[Villager]:
        """Lets one frame pass. Returns the villagers who now need a plan, because theirs is done or spoiled."""
        for each in self.villagers:
            if each.plan:
                self._act(each, each.plan[0])
        at_a_loss, self._at_a_loss = self._at_a_loss, {}
        return [each for each in at_a_loss if not each.is_settled]

    def _newcomer(self, plot: Cell) -> Villager:
        draw = self._draw
        has = Counter({tool: int(draw.random() < 0.5) for tool in TOOLS})
        has.update({good: draw.randint(0, 2) for good in ("logs", "stones", "berries")}, energy=draw.randint(2, 9))
        favourites = {place: draw.choices(spots, k=FAVOURITE_SPOTS) for place, spots in self.land.spots.items()}
        return Villager(plot, plot, has, favourites | {"home": [plot]})

    def _act(self, villager: Villager, action: str) -> None:
        villager.frames += 1
        if (place := action.removeprefix("go to ")) in villager.favourites:
            self._walk(villager, place)
        elif not (work := WORK.get(action)) or not is_allowed(work, villager.place, villager.house, villager.has):
            self.collisions += 1
            self._drop_plan(villager)
        elif villager.frames == work.ticks * FRAMES_IN_A_TICK:
            villager.has.subtract(work.takes)
            villager.has.update(work.gives)
            villager.house = work.builds or villager.house
            self._finish_action(villager)
            self._tempt_fate(villager, work)

    def _walk(self, villager: Villager, place: str) -> None:
        if not villager.way:
            villager.place, villager.way = None, deque(self.way_to(villager, place))
        if villager.frames % FRAMES_IN_A_TICK == 0:
            villager.cell = villager.way.popleft()
            if not villager.way:
                villager.place = place
                self._finish_action(villager)

    def _finish_action(self, villager: Villager) -> None:
        villager.plan.popleft()
        villager.frames = 0
        if not villager.plan:
            self._drop_plan(villager)

    def _drop_plan(self, villager: Villager) -> None:
        villager.plan, villager.way, villager.frames = deque(), deque(), 0
        self._at_a_loss[villager] = None

    def _tempt_fate(self, villager: Villager, work: Work) -> None:
        if work.place == "forest" and self._draw.random() < CHANCE_OF_A_FALL:
            self.fell(villager.cell)
        if work.tool and self._draw.random() < CHANCE_OF_A_BREAK:
            villager.has[work.tool] = 0
            self._surprise(villager, "tool broke")
        if not villager.is_settled and self._draw.random() < CHANCE_OF_HUNGER:
            villager.has["energy"] = max(villager.has["energy"] - ENERGY_LOST_TO_HUNGER, 0)
            self._surprise(villager, "hunger")

    def fell(self, tree: Cell) -> None:
        """Surprises everyone who is at the tree or on the way to it. Old stumps grow again, so the forest lasts."""
        self.trees.remove(tree)
        self.stumps.append(tree)
        if len(self.stumps) > len(self.trees):
            self.trees.append(self.stumps.popleft())
        for each in self.villagers:
            is_coming = each.way and each.way[-1] == tree and each.plan[0] == "go to forest"
            if is_coming or (each.place, each.cell) == ("forest", tree):
                each.place = None
                self._surprise(each, "tree gone")

    def _surprise(self, villager: Villager, cause: str) -> None:
        self.surprises[cause] += 1
        self._drop_plan(villager)
