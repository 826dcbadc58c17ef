"""Turns the planner's paths into the poses that Nav2's controllers expect."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from anyplan_agents.ros.grid import Grid
from anyplan_agents.ros.poses import Pose
from anyplan_agents.ros.robot import Robot

_SAME_HEADING = 0.3  # radians, which is less than the step between two of a lattice's 16 headings
_TOUCH = 1e-6  # cells. An outline may touch a wall


def round_path(points: Sequence[Sequence[float]], start_yaw: float, end_yaw: float | None, step: float) -> list[Pose]:
    """Poses at most `step` apart, each facing the next. Without `end_yaw`, the last faces the way that it came."""
    poses, yaw = [], start_yaw
    for (x, y), (next_x, next_y) in pairwise(points):
        if (x, y) != (next_x, next_y):
            yaw = math.atan2(next_y - y, next_x - x)
            poses += _between(Pose(x, y, yaw), Pose(next_x, next_y, yaw), step)
    return [*poses, Pose(points[-1][0], points[-1][1], yaw if end_yaw is None else end_yaw)]


def vehicle_path(points: Sequence[Sequence[float]], goal: Pose | None, robot: Robot, grid: Grid) -> list[Pose]:
    """Poses at most a cell apart. They end exactly at `goal`, if they end in its cell and the vehicle fits there.

    Nav2's controllers drive to the path's last pose, and a lattice's is up to half a cell and half a heading off.
    """
    poses = [Pose(*point) for point in points]
    end = poses[-1]
    if goal is not None and robot.settings.goal_heading_mode != "DEFAULT":
        goal = goal._replace(yaw=end.yaw)
    if goal is not None and grid.cell_of(goal) == grid.cell_of(end) and _fits(robot, goal, grid):
        # A pose that lay just beyond the goal would look to a controller like an order to reverse.
        while poses and math.dist(poses[-1][:2], end[:2]) < grid.resolution * (1 - _TOUCH):
            if abs(math.remainder(poses[-1].yaw - end.yaw, math.tau)) > _SAME_HEADING:
                break
            poses.pop()
        poses.append(goal)
    return [pose for ends in pairwise(poses) for pose in _between(*ends, grid.resolution)] + poses[-1:]


def _between(first: Pose, last: Pose, step: float) -> list[Pose]:
    """From `first` to just before `last`."""
    dx, dy, turn = last.x - first.x, last.y - first.y, math.remainder(last.yaw - first.yaw, math.tau)
    count = max(math.ceil(round(math.hypot(dx, dy) / step, 6)), 1)
    return [
        Pose(first.x + dx * n / count, first.y + dy * n / count, first.yaw + turn * n / count) for n in range(count)
    ]


def _fits(robot: Robot, pose: Pose, grid: Grid) -> bool:
    """Whether the footprint is on the map, and overlaps no wall. Points are complex numbers, in cells."""
    if not robot.footprint:
        return True
    outline = np.array([complex(*corner) for corner in robot.footprint]) * np.exp(1j * pose.yaw) + complex(*pose[:2])
    outline = (outline - complex(*grid.origin[:2])) * np.exp(-1j * grid.origin[2]) / grid.resolution
    left, right = math.floor(outline.real.min() + _TOUCH), math.ceil(outline.real.max() - _TOUCH)
    low, high = math.floor(outline.imag.min() + _TOUCH), math.ceil(outline.imag.max() - _TOUCH)
    if left < 0 or low < 0 or right > grid.cells.shape[1] or high > grid.cells.shape[0]:
        return False
    near = Grid(grid.frame, grid.resolution, grid.origin, grid.cells[low:high, left:right])
    rows, columns = np.nonzero(near.walls(robot.settings.allow_unknown))
    centres = (columns + left + 0.5) + 1j * (rows + low + 0.5)
    half, winding = 0.5 - _TOUCH, np.zeros(len(centres))
    for first, last in zip(outline, np.roll(outline, -1), strict=True):
        # An edge misses a square if they are apart along x, along y, or across the edge.
        edge, offset = last - first, centres - (first + last) / 2
        meets = (abs(offset.real) < half + abs(edge.real) / 2) & (abs(offset.imag) < half + abs(edge.imag) / 2)
        if (meets & (abs((offset * edge.conjugate()).imag) <= half * (abs(edge.real) + abs(edge.imag)))).any():
            return False
        winding += np.angle((last - centres) * (first - centres).conjugate())
    return not (abs(winding) > math.pi).any()
