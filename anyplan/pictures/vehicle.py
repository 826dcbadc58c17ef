"""Draws a vehicle's path: its footprint along the way, and where it reverses."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from anyplan.pictures import canvas as colours
from anyplan.pictures.canvas import Canvas, Colour
from anyplan.pictures.course import Leg, Pose, legs_of
from anyplan.pictures.scene import Place, Scene

_SPACING = 0.6  # how far a corner moves between two outlines, as a share of the footprint's width from corner to corner


def draw_course(canvas: Canvas, scene: Scene, path: Sequence[Pose]) -> dict[str, Sequence[Colour]]:
    """Returns what it adds to the picture's key. The poses are in cells."""
    legs = legs_of(path)
    key: dict[str, Sequence[Colour]] = {}
    for leg in legs:
        for corners in _outlines(scene.footprint, leg):
            canvas.outline(corners, colours.BACKWARD if leg.is_backward else colours.PATH)
    for leg in legs:
        name, colour = ("backward", colours.BACKWARD) if leg.is_backward else ("forward", colours.PATH)
        canvas.line(leg.poses, colour)
        key[name] = [colour]
    for leg in legs[1:]:
        canvas.corner(leg.poses[0], colours.PLAN)
        key["changes direction"] = [colours.PLAN]
    for place, yaw, colour in (
        (scene.goals[0], scene.goal_yaw, colours.GOAL),
        (scene.start, scene.start_yaw, colours.START),
    ):
        if yaw is not None:
            canvas.outline(_corners_at(scene.footprint, (*place, yaw)), colour, width=2)
            canvas.arrow(place, yaw, colour)
    if scene.goal_radius:
        canvas.ring(scene.goals[0], scene.goal_radius, colours.GOAL)
    return key


def _outlines(footprint: Sequence[Place], leg: Leg) -> Iterator[list[Place]]:
    """They are spaced by how far the corners move, so that a turn on the spot shows too."""
    if not footprint:
        return
    spacing = _SPACING * max(math.dist(one, other) for one in footprint for other in footprint)
    moved = 0.0
    for before, after in pairwise(_corners_at(footprint, pose) for pose in leg.poses[:-1]):
        moved += max(map(math.dist, before, after))
        if moved >= spacing:
            moved = 0.0
            yield after
    yield _corners_at(footprint, leg.poses[-1])


def _corners_at(footprint: Sequence[Place], pose: Pose) -> list[Place]:
    x, y, cos, sin = pose[0], pose[1], math.cos(pose[2]), math.sin(pose[2])
    return [(x + ahead * cos - left * sin, y + ahead * sin + left * cos) for ahead, left in footprint]
