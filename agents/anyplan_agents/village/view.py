"""Turns the village into scenes. The view follows one villager until it has settled, and then the next."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from anyplan_agents.shared.scene import Paint, Scene
from anyplan_agents.shared.trip import Cell
from anyplan_agents.village.report import VillageTrip
from anyplan_agents.village.world import Villager, VillageWorld

LEGEND = {
    Paint.CROWD: "villager",
    Paint.REVERSE: "hungry villager",
    Paint.AGENT: "the one in the caption",
    Paint.PLAN: "its way",
    Paint.GOAL: "its home",
    Paint.FOREST: "tree",
    Paint.WOOD: "stump, walls or workshop",
    Paint.WALL: "stone",
    Paint.WATER: "lake",
    Paint.STRAW: "wheat or thatch",
    Paint.BERRY: "berries",
    Paint.OBSTACLE: "hearth or kitchen",
}
_COVER = {
    "quarry": Paint.WALL,
    "lake": Paint.WATER,
    "field": Paint.STRAW,
    "thicket": Paint.BERRY,
    "workshop": Paint.WOOD,
    "kitchen": Paint.OBSTACLE,
}
_HOUSES = {
    "plot": ["   ", "   ", "   ", " = "],
    "floor": ["   ", "   ", "   ", "==="],
    "walls": ["   ", "   ", "| |", "==="],
    "roof": [" ^ ", "^^^", "| |", "==="],
    "lived in": [" ^ ", "^^^", "|*|", "==="],
}
_MATERIALS = {"=": Paint.WALL, "|": Paint.WOOD, "^": Paint.STRAW, "*": Paint.OBSTACLE}
_HUNGRY = 1
_ACTIONS_IN_THE_CAPTION = 4


def scene_of(world: VillageWorld, trip: VillageTrip) -> Scene:
    ground = np.full((world.land.height, world.land.width), Paint.FREE, np.uint8)

    def fill(cells: Iterable[Cell], paint: Paint) -> None:
        for x, y in cells:
            ground[y, x] = paint

    for place, paint in _COVER.items():
        fill(world.land.cover[place], paint)
    fill(world.trees, Paint.FOREST)
    fill(world.stumps, Paint.WOOD)
    for each in world.villagers:
        for y, row in enumerate(_HOUSES[each.house], each.home[1] - 2):
            for x, material in enumerate(row, each.home[0] - 1):
                ground[y, x] = _MATERIALS.get(material, Paint.FREE)
    busy = [each for each in world.villagers if not each.is_settled]
    for each in busy:
        fill([each.cell], Paint.REVERSE if each.has["energy"] <= _HUNGRY else Paint.CROWD)

    readout = f"{world.settled} of {len(world.villagers)} homes"
    hero = (busy or world.villagers)[0]
    readout += f"; {_intent(hero)}" if busy else f"; {trip.plans_asked} plans"
    return Scene(ground, hero.cell, hero.home, list(hero.way), None, trip, LEGEND, readout)


def _intent(villager: Villager) -> str:
    runs = [(action, len(list(run))) for action, run in groupby(villager.plan)]
    words = [action if times == 1 else f"{action} x{times}" for action, times in runs]
    more = ["..."] * (len(words) > _ACTIONS_IN_THE_CAPTION)
    return ", ".join(words[:_ACTIONS_IN_THE_CAPTION] + more) or "thinking"
