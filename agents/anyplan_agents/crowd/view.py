"""Turns the crowd's world into scenes. The view follows the first character, and shows its route."""

import numpy as np

from anyplan_agents.crowd.terrain import FOREST, MARSH, ROCK
from anyplan_agents.crowd.world import CrowdWorld
from anyplan_agents.shared.frames import FrameTrip
from anyplan_agents.shared.scene import Paint, Scene

LEGEND = {
    Paint.CROWD: "character",
    Paint.AGENT: "first character",
    Paint.GOAL: "its goal",
    Paint.PLAN: "its plan",
    Paint.FOREST: "forest (cost 2)",
    Paint.WATER: "marsh (cost 3)",
    Paint.WALL: "rock",
}
_PAINTS = np.full(256, Paint.FREE, np.uint8)
_PAINTS[[FOREST, MARSH, ROCK]] = Paint.FOREST, Paint.WATER, Paint.WALL


def scene_of(world: CrowdWorld, trip: FrameTrip) -> Scene:
    ground, first = _PAINTS[world.land], world.characters[0]
    columns, rows = zip(*(each.cell for each in world.characters), strict=True)
    ground[rows, columns] = Paint.CROWD
    readout = f"{trip.frame_times()}; {trip.plans_asked} plans, {trip.partial_plans} partial"
    return Scene(ground, first.cell, first.goal, list(first.route), None, trip, LEGEND, readout)
