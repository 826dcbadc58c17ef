"""The forklift's measures, and the cells that its body overlaps. Lengths are in metres, and angles in radians."""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from anyplan_agents.shared.trip import Cell

Pose: TypeAlias = tuple[float, float, float]
"""The x and y of the point that the forklift turns about, and its yaw."""
Mask: TypeAlias = NDArray[np.bool_]
"""Indexed [y, x]."""

RESOLUTION = 0.1
TURNING_RADIUS = 1.0

# From the pose, with x forward. The forks lie between `_FORK_INSIDE` and `_FORK_OUTSIDE`, to the left and the right.
_TAIL, _NOSE, _TIPS = -0.35, 0.75, 1.25
_SIDE, _FORK_INSIDE, _FORK_OUTSIDE = 0.35, 0.15, 0.3
_BOXES = np.array(
    [
        (_TAIL, _NOSE, -_SIDE, _SIDE),
        (_NOSE, _TIPS, _FORK_INSIDE, _FORK_OUTSIDE),
        (_NOSE, _TIPS, -_FORK_OUTSIDE, -_FORK_INSIDE),
    ]
)
_REACH = math.hypot(_TIPS, _SIDE)
_SWEEP_STEP = 0.01  # no corner moves farther between two checks, which is a fifth of what the planner allows
_ROUNDING = 1e-9  # to touch an edge is not to overlap


def footprint(padding: float) -> list[tuple[float, float]]:
    """The outline of the body and the forks, with each side moved outward by `padding`."""
    left = [
        (_TAIL - padding, _SIDE + padding),
        (_NOSE + padding, _SIDE + padding),
        (_NOSE + padding, _FORK_OUTSIDE + padding),
        (_TIPS + padding, _FORK_OUTSIDE + padding),
        (_TIPS + padding, _FORK_INSIDE - padding),
        (_NOSE + padding, _FORK_INSIDE - padding),
    ]
    return left + [(x, -y) for x, y in reversed(left)]


def cell_of(pose: Pose) -> Cell:
    return math.floor(pose[0] / RESOLUTION), math.floor(pose[1] / RESOLUTION)


def centre_of(cell: Cell) -> tuple[float, float]:
    return (cell[0] + 0.5) * RESOLUTION, (cell[1] + 0.5) * RESOLUTION


def turn_between(start: Pose, end: Pose) -> float:
    return math.remainder(end[2] - start[2], math.tau)


def is_backward(start: Pose, end: Pose) -> bool:
    return (end[0] - start[0]) * math.cos(start[2]) + (end[1] - start[1]) * math.sin(start[2]) < 0


def sweep(start: Pose, end: Pose) -> Iterator[Pose]:
    """Poses close together, from just after `start` to `end`."""
    turn = turn_between(start, end)
    count = max(math.ceil((math.dist(start[:2], end[:2]) + _REACH * abs(turn)) / _SWEEP_STEP), 1)
    for part in range(1, count + 1):
        share = part / count
        yield start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1]), start[2] + share * turn


def overlapped(cells: Mask, pose: Pose, padding: float = 0) -> NDArray[np.intp]:
    """The [x, y] of each cell in the mask that any part of the forklift overlaps. `padding` may be negative.

    The forklift is three boxes. A box and a cell overlap unless a line along a side of one of them separates them.
    """
    (column, row), reach = cell_of(pose), math.ceil((_REACH + 2 * max(padding, 0)) / RESOLUTION) + 1
    left, top = max(column - reach, 0), max(row - reach, 0)
    near = np.argwhere(cells[top : row + reach + 1, left : column + reach + 1])[:, ::-1] + (left, top)
    if not len(near):
        return near
    cos, sin, half_cell = math.cos(pose[2]), math.sin(pose[2]), RESOLUTION / 2
    box_axes = np.array([(cos, sin), (-sin, cos)])
    axes = np.vstack([box_axes, np.eye(2)])
    centres = pose[:2] + (_BOXES[:, ::2] + _BOXES[:, 1::2]) / 2 @ box_axes
    half_sides = (_BOXES[:, 1::2] - _BOXES[:, ::2]) / 2 + padding
    touching = half_sides @ np.abs(box_axes @ axes.T) + half_cell * np.abs(axes).sum(axis=1)  # [box, axis]
    apart = np.abs((((near + 0.5) * RESOLUTION)[:, None] - centres) @ axes.T)  # [cell, box, axis]
    return np.asarray(near[(apart < touching - _ROUNDING).all(axis=2).any(axis=1)])
