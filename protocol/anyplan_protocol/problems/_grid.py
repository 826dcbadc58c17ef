"""Pathfinding on a grid."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self, TypeAlias

from msgspec import Meta

from .._errors import bad_problem
from .._steps import Steps
from ._cups import draw_cups
from ._map import Map, Raster
from ._problem import Cell, Problem, check_inside
from ._scatter import scatter

GridCost: TypeAlias = Literal["unit", "life", "terrain"]
Distance: TypeAlias = Annotated[float, Meta(ge=0, le=1e15)]


class Grid(Problem, tag="grid"):
    """Find the cheapest path across a map of free and blocked cells.

    - `map` is a `Map`, a two-dimensional array that `Map.from_array` accepts, or the name of a map that was stored
      with `put_map`.
    - `start` is the cell where the path begins. It must be free.
    - `goal` is the cell where the path ends. Give either `goal` or `goals`.
    - `moves` is 8 to allow diagonal steps, or 4 to forbid them. The default is 8, but with the cost `"life"` it must
      be 4.
    - `cost` says what a step costs. With `"unit"`, a step costs its length, which is 1 or √2. With `"life"`, it
      costs the y of the cell that it leaves. With `"terrain"`, it costs its length × (1 + `terrain_weight` × the
      value of the cell that it enters / 252).
    - `goals` is a list of cells. The path may end on any one of them.
    - `terrain_weight` says how strongly the cost `"terrain"` avoids cells with high values. The other costs ignore
      it.
    - `radius` is the robot's radius in cells. A cell counts as blocked if its centre is within this distance of the
      centre of a blocked cell. The edge of the map blocks nothing.
    - `snap` lets a blocked goal move to the nearest free cell, if one is within this many cells. Otherwise a blocked
      goal is an error.

    An action is the cell that the path enters next. A diagonal step is allowed only if both cells beside it are
    free.
    """

    map: Map | str
    start: Cell
    goal: Cell | None = None
    moves: int | None = None
    cost: GridCost = "unit"
    goals: list[Cell] | None = None
    terrain_weight: Annotated[float, Meta(ge=0, le=1e9)] = 2.0
    radius: Distance = 0.0
    snap: Distance = 0.0

    @classmethod
    def random(
        cls,
        seed: int,
        width: int = 100,
        height: int = 100,
        blocked: float = 0.35,
        moves: int = 4,
        cost: GridCost = "unit",
    ) -> Self:
        """Makes a map on which cells are blocked at random, with the probability `blocked`.

        The start and the goal are the two ends of the last row, and a plan always exists.
        """
        start, goal = (0, height - 1), (width - 1, height - 1)
        return cls(scatter(seed, width, height, blocked, [start, goal]), start, goal, moves, cost)

    @classmethod
    def cups(cls, goal_inside: bool) -> Self:
        """Makes the map in Figure 3 of the paper on rectangle search.

        The start is in a room with a row of cup-shaped walls, which trap a search that heads straight for the goal.
        The goal is beyond the cups. It is inside the room if `goal_inside` is true, and otherwise outside it.
        """
        rows, start, goal = draw_cups(goal_inside)
        return cls(Map(rows=rows), start, goal)

    def _check(self) -> Steps[None]:
        if self.moves not in (None, 4, 8):
            raise bad_problem(f"moves must be 4 or 8, not {self.moves}")
        if self.cost == "life" and self.moves == 8:
            raise bad_problem("moves must be 4 under cost 'life'")
        if self.goal is not None and self.goals:
            raise bad_problem("a grid takes 'goal' or 'goals', not both")
        if self.goal is None and not self.goals:
            raise bad_problem("a grid needs the field 'goal', or 'goals' with at least one cell")
        yield

    def _check_on(self, raster: Raster) -> Steps[None]:
        raster.check_free(self.start, "start")
        for name, cell in self._named_goals():
            check_inside(cell, raster.width, raster.height, name)
            yield

    def _named_goals(self) -> Iterator[tuple[str, Cell]]:
        if self.goal is not None:
            yield "goal", self.goal
        for index, cell in enumerate(self.goals or ()):
            yield f"goals[{index}]", cell

    def _moves(self) -> int:
        return self.moves or (4 if self.cost == "life" else 8)
