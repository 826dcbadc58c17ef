"""Which cells count as a grid's goals, once `radius` has blocked some and `snap` has moved them."""

import math

from anyplan.domains.grid.inflation import most_square
from anyplan_protocol._errors import bad_problem
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems import Grid
from anyplan_protocol.problems._map import BLOCKED, Raster
from anyplan_protocol.problems._problem import Cell

_IS_FREE = bytes(value < BLOCKED for value in range(256))


def place_goals(problem: Grid, map: Raster, inflated: Raster) -> Steps[list[Cell]]:
    """Raises InputError if the robot cannot stand on the start, or on or near a goal."""
    if inflated.at(problem.start) >= BLOCKED:
        raise bad_problem(_why_blocked(problem, map, "start", problem.start))
    goals: dict[Cell, None] = {}
    for name, cell in problem._named_goals():
        nearest = [cell] if inflated.at(cell) < BLOCKED else (yield from _nearest_free(inflated, cell, problem.snap))
        if not nearest:
            remedy = f"no free cell is within snap {problem.snap:g}"
            remedy = remedy if problem.snap else "give snap to let it move to the nearest free cell"
            raise bad_problem(f"{_why_blocked(problem, map, name, cell)}; {remedy}")
        goals |= dict.fromkeys(nearest)
        yield
    return list(goals)


def _why_blocked(problem: Grid, map: Raster, name: str, cell: Cell) -> str:
    if map.at(cell) >= BLOCKED:
        return f"{name} {list(cell)} is a blocked cell"
    return f"{name} {list(cell)} is within radius {problem.radius:g} of a blocked cell"


def _nearest_free(raster: Raster, cell: Cell, within: float) -> Steps[list[Cell]]:
    """All that are equally near, so that the plan is the cheapest to any of them."""
    (x, y), least, down = cell, most_square(within), 0
    nearest: list[Cell] = []
    while down * down <= least and down <= max(y, raster.height - 1 - y):
        for row in sorted({y - down, y + down}):
            for column in _nearest_columns(raster, x, row, math.isqrt(least - down * down)):
                square = (column - x) ** 2 + down * down
                if square < least:
                    least, nearest = square, []
                if square == least:
                    nearest.append((column, row))
        down += 1
        yield
    return nearest


def _nearest_columns(raster: Raster, x: int, row: int, reach: int) -> list[int]:
    """Of the free cells in a row, the nearest on each side of x."""
    if not 0 <= row < raster.height:
        return []
    left, right = max(x - reach, 0), min(x + reach + 1, raster.width)
    free = bytes(raster.cells[row * raster.width + left : row * raster.width + right]).translate(_IS_FREE)
    return [left + at for at in (free.rfind(1, 0, x - left), free.find(1, x - left)) if at >= 0]
