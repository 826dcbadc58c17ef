"""Seeded problems of classic kinds. One of size 0 is quick to prove, and each size is much harder than the last."""

import math
import random
from collections.abc import Callable
from itertools import pairwise, permutations, product
from typing import Any

from anyplan_protocol.problems import Action, Model, ModelProblem

_PARCELS_IN_A_TRUCK, _SIDE_OF_THE_LAND, _NEAREST_TOWNS = 3, 100, 2


def deliveries(seed: int, size: int) -> ModelProblem:
    """Trucks with room for a few parcels carry them between towns, along roads of different lengths."""
    draw = random.Random(seed)
    towns = {f"town {number}": (draw.random(), draw.random()) for number in range(5 + 4 * size)}
    trucks = [f"truck {number}" for number in range(2 + size // 2)]
    trips = {f"parcel {number}": draw.sample(list(towns), 2) for number in range(3 + 4 * size)}
    variables: dict[str, Any] = {parcel: [*towns, *trucks] for parcel in trips}
    actions = []
    for truck in trucks:
        load = f"load of {truck}"
        variables |= {truck: list(towns), load: {"min": 0, "max": _PARCELS_IN_A_TRUCK}}
        for (here, there), length in _roads(towns).items():
            actions.append(Action(f"drive {truck} from {here} to {there}", length, {truck: here}, {truck: there}))
        for parcel, town in product(trips, towns):
            for verb, before, after, change in (("load", town, truck, 1), ("unload", truck, town, -1)):
                needs = {truck: town, parcel: before}
                actions.append(Action(f"{verb} {parcel}, {truck}, {town}", 1, needs, {parcel: after}, {load: change}))
    start = {truck: draw.choice(list(towns)) for truck in trucks} | {parcel: trips[parcel][0] for parcel in trips}
    return ModelProblem(Model(variables, actions), start, {parcel: trips[parcel][1] for parcel in trips})


def _roads(towns: dict[str, tuple[float, float]]) -> dict[tuple[str, str], int]:
    """Each town has roads to the nearest of those before it, so all are connected."""
    roads, names = {}, list(towns)
    for number, town in enumerate(names):
        for distance, other in sorted((math.dist(towns[town], towns[each]), each) for each in names[:number])[
            :_NEAREST_TOWNS
        ]:
            roads[town, other] = roads[other, town] = math.ceil(_SIDE_OF_THE_LAND * distance)
    return roads


def towers(seed: int, size: int) -> ModelProblem:
    """One hand rearranges towers of blocks."""
    draw, blocks = random.Random(seed), [f"block {number}" for number in range(5 + 4 * size)]
    variables: dict[str, Any] = {"hand is full": "bool"}
    actions = []
    for block in blocks:
        variables |= {
            block: ["table", "hand", *(each for each in blocks if each != block)],
            f"{block} is covered": "bool",
        }
    for block, base in (*permutations(blocks, 2), *((block, "table") for block in blocks)):
        covered, bare = ({} if base == "table" else {f"{base} is covered": value} for value in (True, False))
        standing = {block: base, "hand is full": False, f"{block} is covered": False}
        held = {block: "hand", "hand is full": True, f"{block} is covered": True} | bare
        actions.append(Action(f"lift {block} from {base}", 1, standing, held))
        actions.append(Action(f"put {block} on {base}", 1, {block: "hand"} | bare, standing | covered))
    start = _draw_towers(blocks, draw)
    covered = {f"{base} is covered": True for base in start.values() if base != "table"}
    return ModelProblem(Model(variables, actions), start | covered, _draw_towers(blocks, draw))


def _draw_towers(blocks: list[str], draw: random.Random) -> dict[str, Any]:
    """What each block stands on."""
    order = draw.sample(blocks, len(blocks))
    on_the_table = draw.sample(blocks, math.isqrt(len(blocks)))
    return {block: "table" if block in on_the_table else base for base, block in pairwise(["table", *order])}


def crafting(seed: int, size: int) -> ModelProblem:
    """Long chains of recipes, whose inputs are counted. The goal is to have the last few goods."""
    problem = ModelProblem.random(seed, goods=6 + 12 * size, places=4 + size)
    assert isinstance(problem.model, Model)
    problem.goal = {good: {">=": 1} for good in list(problem.model.variables)[-2 * (size + 1) :]}
    return problem


KINDS: dict[str, Callable[[int, int], ModelProblem]] = {
    "deliveries": deliveries,
    "towers": towers,
    "crafting": crafting,
}
