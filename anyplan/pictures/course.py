"""Reads a vehicle's path of (x, y, yaw) poses: how long it is, and where the vehicle drives backward."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

Pose = Sequence[float]
_LEAST_STEP = 1e-6  # a shorter step is a turn on the spot, or a pose that is repeated
_LEAST_SHARE_ALONG = 0.2  # of a step's length; with less, the step goes sideways and so keeps the direction before it


class Leg(NamedTuple):
    """A part of a path that is driven in one direction. It begins with the last pose of the leg before it."""

    is_backward: bool
    poses: list[Pose]


def length_of(path: Sequence[Pose]) -> float:
    return math.fsum(math.dist(before[:2], after[:2]) for before, after in pairwise(path))


def legs_of(path: Sequence[Pose]) -> list[Leg]:
    steps = [(before, after, _is_backward(before, after)) for before, after in pairwise(path)]
    is_backward = next((direction for *_, direction in steps if direction is not None), False)
    legs: list[Leg] = []
    for before, after, direction in steps:
        is_backward = is_backward if direction is None else direction
        if not legs or legs[-1].is_backward != is_backward:
            legs.append(Leg(is_backward, [before]))
        legs[-1].poses.append(after)
    return legs


def _is_backward(before: Pose, after: Pose) -> bool | None:
    """None if the step goes neither forward nor backward."""
    east, north = after[0] - before[0], after[1] - before[1]
    yaw = before[2] + math.remainder(after[2] - before[2], math.tau) / 2
    along, length = east * math.cos(yaw) + north * math.sin(yaw), math.hypot(east, north)
    return None if length < _LEAST_STEP or abs(along) < _LEAST_SHARE_ALONG * length else along < 0
