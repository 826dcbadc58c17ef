"""A query on a ROS map. The user speaks in metres, and the planner in cells."""

import math
from itertools import pairwise
from typing import Any

import anyplan
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol._errors import bad_problem
from anyplan_protocol._steps import finish
from anyplan_protocol.formats import RosMap
from anyplan_protocol.problems._map import BLOCKED, UNKNOWN


class MetricQuery:
    def __init__(self, ros_map: RosMap, fields: dict[str, Any]) -> None:
        self.ros_map, self._fields = ros_map, fields
        self._raster = finish(ros_map.map._raster())

    def fields_in_cells(self) -> dict[str, Any]:
        fields: dict[str, Any] = self._fields | {name: self._cell(name) for name in ("start", "goal")}
        for name in ("start", "goal"):
            if not self._is_on_map(fields[name]):
                raise bad_problem(self._refusal(name))
        for name in fields.keys() & {"radius", "snap"}:
            fields[name] = round(fields[name] / self.ros_map.resolution, 9)  # or 0.15 / 0.05 falls short of 3
        return fields

    def measure(self, plan: list[Any] | None) -> dict[str, Any]:
        """The length is the distance driven, whatever the steps cost."""
        if plan is None:
            return {"length_m": None, "waypoints": None}
        cells = [self._cell("start"), *plan]
        length = math.fsum(math.dist(*step) for step in pairwise(cells)) * self.ros_map.resolution
        return {"length_m": round(length, 12), "waypoints": [self.ros_map.to_metres(cell) for cell in cells]}

    def in_metres(self, error: InputError) -> InputError:
        """If the planner has refused the start or the goal, says so again in the user's terms.

        An error does not say which field it is about. So this tries problems that add one suspect at a time.
        """
        problem = {"domain": "grid", "map": self.ros_map.map, **self.fields_in_cells()}
        on_one_free_cell = problem | {"map": {"rows": ["."]}, "start": (0, 0), "goal": (0, 0)}
        if error.code != "bad_problem" or _is_refused(on_one_free_cell):
            return error
        if _is_refused(problem | {"goal": problem["start"]}):
            return bad_problem(self._refusal("start"))
        return bad_problem(self._refusal("goal")) if _is_refused(problem) else error

    def _cell(self, name: str) -> tuple[int, int]:
        return self.ros_map.to_cell(*self._fields[name])

    def _is_on_map(self, cell: tuple[int, int]) -> bool:
        return 0 <= cell[0] < self._raster.width and 0 <= cell[1] < self._raster.height

    def _refusal(self, name: str) -> str:
        cell, point = self._cell(name), "{} ({:.10g}, {:.10g}) m".format(name, *self._fields[name])
        if not self._is_on_map(cell):
            return f"{point} is off the map, {self._extent()}"
        remedies = []
        if (value := self._raster.at(cell)) == UNKNOWN:
            cause = f"is in an unknown cell, {list(cell)}"
            remedies.append("--allow-unknown treats such cells as free")
        elif value >= BLOCKED:
            cause = f"is in an occupied cell, {list(cell)}"
        else:
            cause = f"is free, but within --radius {self._fields.get('radius', 0):g} m of an occupied or unknown cell"
        if name == "goal" and (snap := self._fields.get("snap")):
            remedies.append(f"no free cell is within --snap {snap:g} m")
        elif name == "goal":
            remedies.append("--snap METRES lets it move to the nearest free cell")
        return "; ".join([f"{point} {cause}", *remedies])

    def _extent(self) -> str:
        right, top = self._raster.width - 0.5, self._raster.height - 0.5
        corners = [self.ros_map.to_metres(at) for at in ((-0.5, -0.5), (right, -0.5), (right, top), (-0.5, top))]
        if self.ros_map.origin[2]:
            return "whose corners are " + ", ".join(f"({x:g}, {y:g})" for x, y in corners) + " m"
        (left, bottom), _, (right, top), _ = corners
        return f"where x is from {left:.10g} to {right:.10g} m and y from {bottom:.10g} to {top:.10g} m"


def _is_refused(problem: dict[str, Any]) -> bool:
    try:
        anyplan.solve(problem, heuristic="paper", max_expansions=1)
    except PlannerError as error:
        return error.code == "bad_problem"
    return False
