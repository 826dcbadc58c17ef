"""Small seeded problems of every domain and cost model, many of them awkward or unsolvable."""

import random
from contextlib import suppress
from functools import cache

import model_samples
import oracle
from map_oracle import Refused
from vehicle_samples import FOOTPRINTS, Lot

TILE_COSTS = ["unit", "heavy", "sqrt", "inverse", "reverse", "reverse-inverse"]


def rows(draw, width, height, marks):
    return ["".join(draw.choices(marks, k=width)) for _ in range(height)]


def small_map(draw, cells_wanted):
    while True:
        map = {"rows": rows(draw, draw.randint(1, 9), draw.randint(1, 8), "...#")}
        if free := sorted(oracle.open_cells(map)):
            return map, [list(cell) for cell in draw.choices(free, k=cells_wanted)]


def tiles(draw, variant):
    width, height = draw.choice([(2, 2), (3, 2), (2, 3), (3, 2), (2, 3), (4, 1), (1, 3), (1, 1)])
    board, goal = (draw.sample(range(width * height), width * height) for _ in range(2))
    return {"width": width, "height": height, "tiles": board, "goal": draw.choice([goal, None]), "cost": variant}


def pancake(draw, variant):
    size = draw.choice([1, 3, 4, 5, 5, 6])
    return {"stack": draw.sample(range(1, size + 1), size), "cost": variant}


def blocks(draw, variant):
    size = draw.choice([1, 3, 4, 4, 5])

    def towers():
        on, tops = [0] * size, []
        for block in draw.sample(range(1, size + 1), size):
            on[block - 1] = tops.pop(draw.randrange(len(tops))) if tops and draw.random() < 0.7 else 0
            tops.append(block)
        return on, block

    (on, top), (goal, _) = towers(), towers()
    if variant == "deep" and draw.random() < 0.3:
        on[top - 1] = -1
    return {"on": on, "goal": goal, "deep": variant == "deep"}


def vacuum(draw, variant):
    map, (start, *dirt) = small_map(draw, draw.randint(1, 5))
    return {"map": map, "start": start, "dirt": dirt, "cost": variant}


def graph(draw, variant):
    """With free edges, parallel edges, loops, dead ends, and estimates that are admissible but not consistent."""
    nodes = draw.sample([*range(-2, 8), *"abcdef", "1", 2**62], draw.randint(1, 12))
    costs = [0, 0, 0.1, 0.2, 0.3, 1, 2, 7, 1e6 + 0.5]
    edges = [[*draw.choices(nodes, k=2), draw.choice(costs)] for _ in range(draw.randint(0, 3 * len(nodes)))]
    problem = {
        "edges": edges,
        "start": draw.choice(nodes),
        "goal": draw.choice(nodes),
        "directed": variant == "directed",
    }
    distances = [(node, oracle.least_cost({**problem, "domain": "graph", "start": node})) for node in nodes]
    return {**problem, "estimates": [[node, min(far, 50) * draw.choice([0, 0.5, 0.999])] for node, far in distances]}


def any_robot_grid(draw):
    """With terrain, a radius, snapping and several goals. The robot may not fit on its start or goals."""
    width, height = draw.randint(1, 11), draw.randint(1, 10)
    values = [0, 0, 0, 1, 100, 252] * draw.choice([1, 3, 9]) + [253, 254, 255]
    start, *goals = ([draw.randrange(width), draw.randrange(height)] for _ in range(draw.choice([2, 2, 3, 5, 20])))
    return {
        "map": {"width": width, "height": height, "cells": draw.choices(values, k=width * height)},
        "start": start,
        **({"goals": goals} if len(goals) > 1 else {"goal": goals[0]}),
        **draw.choice([{}, {}, {"moves": 4}, {"cost": "life"}, {"cost": "terrain"}, {"cost": "terrain", "moves": 4}]),
        "terrain_weight": draw.choice([0, 0.3, 2, 1000]),
        "radius": draw.choice([0, 0, 0.9, 1, 1.4, 2**0.5, 2, 5**0.5, 3.5]),
        "snap": draw.choice([0, 1, 2**0.5, 3, 1e9]),
    }


def grid(draw, variant):
    while variant == "robot":
        with suppress(ValueError):
            oracle.grid(problem := any_robot_grid(draw))
            return problem
    map, (start, goal) = small_map(draw, 2)
    return {"map": map, "start": start, "goal": goal, **({"cost": "life"} if variant == "life" else {"moves": variant})}


def traffic(draw, variant):
    width, height = draw.randint(2, 5), draw.randint(2, 4)

    def cell():
        return [draw.randrange(width), draw.randrange(height)]

    obstacles = [[*cell(), draw.randint(-1, 1), draw.randint(-1, 1)] for _ in range(draw.randint(0, width * height))]
    field = {"width": width, "height": height, "obstacles": obstacles}
    return {**field, "start": cell(), "goal": cell(), "time": draw.choice([0, 7, 10**15])}


def platform(draw, variant):
    """A goal is in the start's tile, next to it, or walled off, because every tile holds thousands of states."""
    shapes = [["sg"], ["gs"], ["g", "s"], ["s", "g"], ["s.", "#g"], ["g.", "#s"], ["s"], ["s#g"], ["s#", "#g"]]
    shape = draw.choice(shapes)
    cells = {mark: [x, y] for y, row in enumerate(shape) for x, mark in enumerate(row)}
    level = ["".join("#" if mark == "#" else draw.choice(". w") for mark in row) for row in shape]
    x, y = cells["s"]
    body = [128 * x + draw.randint(0, 44), 128 * y + draw.randint(0, 12), draw.randint(-32, 48), draw.randint(0, 8)]
    return {"rows": level, "start": [x, y], "goal": cells.get("g", [x, y]), "body": draw.choice([body, None])}


def vehicle(draw, variant):
    while True:
        footprint = FOOTPRINTS[draw.choice(["speck", "cell", "notched"])] if variant == "footprint" else None
        lot = Lot(draw, (draw.randint(3, 6), draw.randint(3, 5)), draw.choice([1, 2, 3]), footprint)
        with suppress(Refused):
            oracle.vehicle(problem := lot.problem(lot.ends()))
            return problem


def model(draw, variant):
    if variant == "crafting":
        return model_samples.workshop(draw, goods=2, room=3)
    return model_samples.tangle(draw, most_states=60)


VARIANTS = {
    "tiles": TILE_COSTS,
    "pancake": ["unit", "heavy"],
    "blocks": ["plain", "deep"],
    "vacuum": ["unit", "heavy"],
    "graph": ["directed", "undirected"],
    "grid": [8, 4, "life", "robot"],
    "traffic": [None],
    "platform": [None],
    "vehicle": ["point", "footprint"],
    "model": ["tangled", "crafting"],
}
KINDS = [(domain, variant) for domain, variants in VARIANTS.items() for variant in variants]


@cache
def solved(domain, variant, seed):
    """A problem, and its least cost by brute force."""
    problem = {"domain": domain, **globals()[domain](random.Random(f"{variant} {seed}"), variant)}
    return problem, oracle.least_cost(problem)
