"""Decides which distances are worth keeping for one kind of robot on a kept map.

A table of distances costs about one expansion for each cell, so the work that makes one due is a share of the cells.
"""

import math
import threading
from collections import OrderedDict, deque
from collections.abc import Collection, Hashable
from functools import partial

from anyplan.domains.grid.best.distances import Distances, Recipe
from anyplan.domains.grid.best.landmark_heuristic import LandmarkHeuristic
from anyplan.worlds.editions import Need
from anyplan.worlds.resources import Resources
from anyplan_protocol.problems._problem import Cell

# These were set with `anyplan field`. Lower shares make later searches quick sooner, and waste more idle time.
_SHARE_FOR_A_GOAL = 1 / 16  # of the map's cells
_LEAST_FOR_A_GUESS = 40_000  # expansions. After one search so long, its robot will probably ask again
_SHARE_FOR_LANDMARKS, _LEAST_GOALS_FOR_LANDMARKS = 4, 16
_SHARE_FOR_A_NEW_LANDMARK_HEURISTIC = 1 / 8  # which is about what building it takes
_MOST_CELLS_FOR_A_GOAL = 16 << 20
_ASKS_REMEMBERED = 64  # a goal is forgotten after so many asks for others, which keeps the memory level
_MOST_ROBOTS = 32
_BYTES_FOR_LANDMARKS, _FEWEST_LANDMARKS, _MOST_LANDMARKS = 48 << 20, 8, 32  # more make every later search smaller
_GOALS_TO_CHOOSE_FROM = 128


def outermost(cells: Collection[Cell], count: int) -> list[list[Cell]]:
    """The cells that are nearest to points spaced evenly round the edge of them all, each as a group of its own."""
    xs, ys = [x for x, _ in cells], [y for _, y in cells]
    corners = [(min(xs), min(ys)), (max(xs), min(ys)), (max(xs), max(ys)), (min(xs), max(ys))]
    chosen: dict[Cell, None] = {}
    for index in range(count):
        side, share = divmod(4 * index / count, 1)
        (x, y), (to_x, to_y) = corners[int(side)], corners[int(side) - 3]
        chosen[min(cells, key=partial(math.dist, (x + share * (to_x - x), y + share * (to_y - y))))] = None
    return [[cell] for cell in chosen]


class Demand:
    """Searches on any thread use it, each while it holds `lock`."""

    def __init__(self, cells: int) -> None:
        self.lock = threading.Lock()
        self.landmarks, self.landmark_heuristic = Need[Distances](), Need[LandmarkHeuristic]()
        self._cells, self._asks = cells, 0
        self._by_goals: OrderedDict[tuple[Cell, ...], Need[Distances]] = OrderedDict()
        self._guess: Need[Distances] | None = None
        self._recent_goals: deque[Cell] = deque(maxlen=_GOALS_TO_CHOOSE_FROM)

    @classmethod
    def of(cls, resources: Resources, kind_of_robot: Hashable) -> "Demand":
        world = resources.world
        if (demand := world.lineage.notes.get(kind_of_robot)) is None:
            if len(world.lineage.notes) >= _MOST_ROBOTS:
                world.lineage.notes.clear()  # their tables are idle, so they go when the room is needed
            demand = world.lineage.notes[kind_of_robot] = cls(world.width * world.height)
        assert isinstance(demand, cls)
        return demand

    def ask(self, resources: Resources, goals: tuple[Cell, ...]) -> Need[Distances]:
        self._asks += 1
        need = self._by_goals[goals] = self._by_goals.pop(goals) if goals in self._by_goals else Need()
        need.asks, need.last_ask = need.asks + 1, self._asks
        while (oldest := next(iter(self._by_goals.values()))).last_ask < self._asks - _ASKS_REMEMBERED:
            oldest.forget(resources)
            self._by_goals.popitem(last=False)
        return need

    def spend_on_goal(
        self, resources: Resources, recipe: Recipe, goals: tuple[Cell, ...], spent: int
    ) -> Distances | None:
        """Notes the expansions of a search. Returns the table for its goals, if this has made that worth building."""
        if (need := self._by_goals.get(goals)) is None or self._cells > _MOST_CELLS_FOR_A_GOAL:
            return None
        if not need.is_due_after(spent, _SHARE_FOR_A_GOAL * self._cells, self._cells):
            return None
        if need.asks == 1:
            if need.spent < _LEAST_FOR_A_GUESS:
                return None
            if self._guess is not None and self._guess.asks == 1:
                self._guess.forget(resources)
            self._guess = need
        return need.order(resources, recipe.source.version, lambda: Distances(recipe, [list(goals)]))

    def spend_on_landmarks(self, resources: Resources, recipe: Recipe, goal: Cell, spent: int) -> None:
        """The same, for a goal that is new. Landmarks are chosen among such goals, because those can be reached."""
        need = self.landmarks
        count = min(_BYTES_FOR_LANDMARKS // (9 * self._cells), _MOST_LANDMARKS)
        if count < _FEWEST_LANDMARKS:
            return
        need.asks += 1
        self._recent_goals.append(goal)
        # The first landmarks come from few goals, so they are chosen again when many more have been seen.
        is_outgrown = need.asks == _GOALS_TO_CHOOSE_FROM
        if is_outgrown:
            need.forget(resources)
        is_due = need.is_due_after(spent, _SHARE_FOR_LANDMARKS * self._cells, count * self._cells)
        if need.asks >= _LEAST_GOALS_FOR_LANDMARKS and (is_outgrown or is_due):
            need.order(
                resources, recipe.source.version, lambda: Distances(recipe, outermost(self._recent_goals, count))
            )

    def spend_on_abstract_search(self, resources: Resources, recipe: Recipe, seed: Cell, spent: int) -> None:
        """The same, for its landmark heuristic. That is so cheap that the first long route orders one."""
        need, enough = self.landmark_heuristic, _SHARE_FOR_A_NEW_LANDMARK_HEURISTIC * self._cells
        if need.is_due_after(spent, 0, enough) and self._cells <= _MOST_CELLS_FOR_A_GOAL:
            need.order(resources, recipe.source.version, lambda: LandmarkHeuristic(recipe, seed))
