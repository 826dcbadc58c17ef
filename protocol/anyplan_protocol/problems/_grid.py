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
        """Cells blocked at random, with a way from one corner of the last row to the other."""
        start, goal = (0, height - 1), (width - 1, height - 1)
        return cls(scatter(seed, width, height, blocked, [start, goal]), start, goal, moves, cost)

    @classmethod
    def cups(cls, goal_inside: bool) -> Self:
        """The paper's Figure 3: a room with a slalom of cups, and the goal beyond them, inside the room or outside."""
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
