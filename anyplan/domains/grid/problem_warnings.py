"""Warnings about a grid problem that is legal, but is probably not what its sender meant."""

from anyplan.maps.query import Query
from anyplan_protocol.problems._cell_values import BLOCKED


def warnings_about(query: Query) -> list[str]:
    problem, world, warnings = query.problem, query.world, query.world.warnings()
    if 0 < query.robot.radius < 1:
        remedy = f"a cell is {query.show(query.frame.resolution)} wide"
        remedy = remedy if query.in_metres else "if it is in metres, give units 'metres'"
        warnings.append(f"radius {query.show(problem.radius)} is less than one cell, so it blocks nothing; {remedy}")
    if problem.radius and BLOCKED in world.values_seen:
        warnings.append(
            "the map has cells of 253 (99 in an occupancy grid), so it is probably inflated for the robot already;"
            f" radius {query.show(problem.radius)} inflates it again"
        )
    if problem.clearance and problem._cost() != "terrain":
        warnings.append(f"clearance has no effect under cost {problem.cost!r}; give cost 'terrain', or leave cost out")
    if world.has_costs and problem._has_default_cost() and not (problem.clearance or world.looks_like_occupancy):
        warnings.append(
            "the map has cells with costs, which the default cost 'unit' ignores; give cost 'terrain' to use them,"
            " or cost 'unit' if you mean to ignore them"
        )
    return warnings
