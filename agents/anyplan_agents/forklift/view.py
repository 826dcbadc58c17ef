"""Makes a scene of the forklift's world."""

from itertools import pairwise

import numpy as np

from anyplan_agents.forklift.body import RESOLUTION, Pose, cell_of, is_backward, overlapped
from anyplan_agents.forklift.world import ForkliftWorld
from anyplan_agents.shared.scene import Paint, Scene
from anyplan_agents.shared.trip import Trip
from anyplan_protocol import Result

LEGEND = {
    Paint.AGENT: "forklift",
    Paint.GOAL: "where it must park",
    Paint.PLAN: "path forward",
    Paint.REVERSE: "path in reverse",
    Paint.TRAIL: "trail",
    Paint.OBSTACLE: "pallet",
    Paint.WALL: "wall or rack",
}
_TRIM = -0.4 * RESOLUTION  # a cell that the forklift barely overlaps would make it look larger than it is


def scene_of(world: ForkliftWorld, path: list[Pose], result: Result | None, trip: Trip) -> Scene:
    ground = world.walls * np.uint8(Paint.WALL)
    for x, y in world.trail:
        ground[y, x] = Paint.TRAIL
    for before, pose in pairwise([world.pose, *path]):
        ground[cell_of(pose)[::-1]] = Paint.REVERSE if is_backward(before, pose) else Paint.PLAN
    ground[world.pallets] = Paint.OBSTACLE
    for pose, paint in ((world.bay, Paint.GOAL), (world.pose, Paint.AGENT)):
        columns, rows = overlapped(np.ones_like(world.walls), pose, _TRIM).T
        ground[rows, columns] = paint
    return Scene(ground, cell_of(world.pose), cell_of(world.bay), [], result, trip, LEGEND)
