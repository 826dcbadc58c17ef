"""The problems whose answers are compared. The host makes them, so that every machine gets the very same numbers."""

import random
from itertools import count, islice
from typing import NamedTuple

import anyplan
import samples
from anyplan_protocol import InputError, problems
from anyplan_protocol._limits import LIMITS
from configurations import LARGER
from harness import plain
from road_samples import COSTS, Roads
from robot_samples import Site
from vehicle_samples import Lot


class Case(NamedTuple):
    problem: dict
    is_small: bool = False  # any algorithm soon finishes it
    kept: dict | None = None  # the map that it names


def small():
    for domain, variant in samples.KINDS:
        for seed in range(3):
            yield f"{domain} {variant} {seed}", Case(samples.solved(domain, variant, seed)[0], is_small=True)


def larger():
    made = [
        *(problems.Tiles.random(1, 4, 3, cost) for cost in ("unit", "sqrt")),
        problems.Tiles.random(1, 7, 7),
        problems.Graph.random(1, 20),
        problems.Platform.random(1, 20, 12),
        *(problems.Vehicle.random(seed, 64, 3) for seed in range(2)),
        *(problems.ModelProblem.random(seed, 6, 3) for seed in range(2)),
    ]
    for number, problem in enumerate([*LARGER, *map(plain, made)]):
        yield f"larger {problem['domain']} {number}", Case(problem)


def robots():
    """With terrain, margins and footprints. Half of the maps are in metres, and many of those are turned."""
    for kind in (Site, Lot):
        places = (kind(random.Random(seed)) for seed in count())
        trips = filter(has_a_long_plan, (place.problem(place.ends()) for place in places))
        for number, problem in enumerate(islice(trips, 10)):
            yield f"{kind.__name__} {number}", Case(problem)


def has_a_long_plan(problem):
    try:
        result = anyplan.solve(problem, "astar")
    except InputError:  # the robot does not fit where it starts
        return False
    return result.status == "optimal" and len(result.plan) > 4


def kept():
    """These are searched with the tables that earlier searches have ordered."""
    for seed, costs in enumerate(COSTS):
        roads = Roads(random.Random(seed), seed % 2 == 0, costs)
        yield f"kept roads {costs}", Case(roads.trip(), kept=roads.map)
    for cost in ("unit", "terrain"):
        grid = plain(problems.Grid.random(3, 150, 150, 0.25, moves=8)) | {"cost": cost}
        yield f"kept grid {cost}", Case(grid | {"map": "kept"}, kept=grid["map"])


def extreme():
    """Their numbers come close to 32 bits, or pass them."""
    last = LIMITS["map_side"] - 1
    for name, rows, end in (("wide", ["." * (last + 1)], [last, 0]), ("tall", ["."] * (last + 1), [0, last])):
        yield f"{name} grid", Case({"domain": "grid", "map": {"rows": rows}, "start": end, "goal": [0, 0]})
    edges = [[2**32 + node, 2**32 + node + step, 2.0**33 + step] for node in range(40) for step in (1, 2)]
    yield "dear graph", Case({"domain": "graph", "edges": edges, "start": 2**32, "goal": 2**32 + 40}, is_small=True)
    yield "late traffic", Case(plain(problems.Traffic.random(2, 14, 13, 60)) | {"time": 2**40 + 3})


def all_cases():
    return dict([*small(), *larger(), *robots(), *kept(), *extreme()])
