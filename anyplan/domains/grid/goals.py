"""Where a grid's plan may begin and end, once `radius`, `snap` and `tolerance` have had their effect."""

import math
from collections.abc import Callable

from anyplan.maps.abstract_search import AbstractSearch
from anyplan.maps.layer import Layer
from anyplan.maps.nearest import Nearest
from anyplan.maps.query import Query
from anyplan.maps.reach import Reach
from anyplan_protocol._errors import bad_problem
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems._cell_values import BLOCKED, UNKNOWN
from anyplan_protocol.problems._problem import Cell, Point


def check_may_escape(query: Query, layer: Layer) -> None:
    """For a start that cannot be entered. Raises InputError unless the robot may move away from it."""
    is_too_near = layer.value_at(query.start) == BLOCKED
    if not (is_too_near and query.problem.escape):
        remedy = "; give escape true to let it move away" if is_too_near else ""
        raise bad_problem(_why_blocked(query, "start", query.problem.start, query.start) + remedy)


def place_goals(query: Query, layer: Layer, given: dict[Cell, Point]) -> Steps[list[Cell]]:
    """The goals after `snap`. It notes each goal as it was sent in `given`. Raises InputError if one is of no use."""
    problem, goals = query.problem, dict[Cell, None]()
    for name, point in problem._named_goals():
        given.setdefault(cell := query.cell_of(name, point), point)
        if layer.value_at(cell) < BLOCKED:
            goals[cell] = None
        else:
            nearest = Nearest(layer, query.length(problem.snap))
            yield from nearest.look_round([cell])
            goals |= nearest.cells
            if not nearest.cells and not problem.tolerance:
                remedy = f"no free cell is within snap {query.show(problem.snap)}"
                remedy = remedy if problem.snap else "give snap or tolerance to let the plan end near it"
                raise bad_problem(f"{_why_blocked(query, name, point, cell)}; {remedy}")
        yield
    return list(goals)


def nearest_reachable(
    layer: Layer,
    goals: list[Cell],
    tolerance: float,
    reach_to: Callable[[list[Cell]], Reach],
    flood: Callable[[], AbstractSearch],
) -> Steps[tuple[list[Cell], float]]:
    """The cells that `tolerance` makes the goals, and how far they are from one. It may be that none can be reached.

    The nearest cells that can be entered are tried first. That spares a flood of the map for a goal in a wall.
    """
    nearest = Nearest(layer, tolerance)
    yield from nearest.look_round(goals)
    if nearest.cells:
        yield from (reach := reach_to(list(nearest.cells))).finish()
        if reach.is_cut_off:
            nearest = Nearest(layer, tolerance, flood())
            yield from nearest.look_round(goals)
    return list(nearest.cells), math.sqrt(nearest.square)


def _why_blocked(query: Query, name: str, point: Point, cell: Cell) -> str:
    value, subject = query.world.cells.value(*cell), f"{name} {query.show(point)}"
    if value == UNKNOWN and not query.robot.unknown_is_free:
        return f"{subject} is a blocked cell, because it is unknown and the field unknown is 'blocked'"
    if BLOCKED <= value < UNKNOWN:
        return f"{subject} is a blocked cell"
    return f"{subject} is within radius {query.show(query.problem.radius)} of a blocked cell"
