"""Kinds of problem to measure on, each a generator of seeded instances. A name begins with its domain's."""

import re
from collections.abc import Callable, Collection
from functools import partial
from typing import TypeAlias, get_args

from anyplan.bench import floors
from anyplan.domains.registry import DOMAINS, STATE_SPACES
from anyplan_protocol._errors import InputError, unknown
from anyplan_protocol.problems import (
    Blocks,
    Graph,
    Grid,
    ModelProblem,
    Pancake,
    Platform,
    Problem,
    Tiles,
    Traffic,
    Vacuum,
    Vehicle,
)
from anyplan_protocol.problems._pancake import PancakeCost
from anyplan_protocol.problems._tiles import TileCost
from anyplan_protocol.problems._vacuum import VacuumCost

Generate: TypeAlias = Callable[[int], Problem]


def domain_of(suite: str) -> str:
    return suite if suite in DOMAINS else re.split(r"[-\d]", suite)[0]


PAPER: dict[str, Generate] = {
    **{
        f"tiles{side * side - 1}-{cost}": partial(Tiles.random, width=side, height=side, cost=cost)
        for side in (4, 5)
        for cost in get_args(TileCost)
    },
    "blocks20": Blocks.random,
    "blocks20-deep": partial(Blocks.random, deep=True),
    **{
        f"pancake{size}-{cost}": partial(Pancake.random, size=size, cost=cost)
        for size in (50, 70, 100)
        for cost in get_args(PancakeCost)
    },
    **{
        f"vacuum{name}-{cost}": partial(Vacuum.random, width=side, height=side, dirts=dirts, cost=cost)
        for name, side, dirts in (("200", 200, 10), ("500x20", 500, 20), ("500x60", 500, 60))
        for cost in get_args(VacuumCost)
    },
    "grid5000-unit": partial(Grid.random, width=5000, height=5000),
    "grid5000-life": partial(Grid.random, width=5000, height=5000, cost="life"),
    "grid-rooms": floors.rooms,
    "grid-caves": floors.caves,
    "platform50": Platform.random,
    "traffic100": Traffic.random,
}
_OTHERS: dict[str, Generate] = {
    "grid1000-octile": partial(Grid.random, width=1000, height=1000, moves=8),
    "grid1000-life": partial(Grid.random, width=1000, height=1000, cost="life"),
    "platform20": partial(Platform.random, width=20, height=20),
    "vehicle300": Vehicle.random,
    "graph300": partial(Graph.random, side=300),
    "model-crafting": ModelProblem.random,
}
# A state space that has only been registered is measured on what its `random` makes by default.
NEWCOMERS: dict[str, Generate] = {
    name: domain.Problem.random for name, domain in STATE_SPACES.items() if name not in map(domain_of, PAPER | _OTHERS)
}
SUITES = dict(sorted((PAPER | _OTHERS | NEWCOMERS).items(), key=lambda item: list(DOMAINS).index(domain_of(item[0]))))
# A few of each domain, for measurements that run every algorithm or every part of one.
SAMPLE = [
    *("tiles15-unit", "tiles15-inverse", "tiles24-unit", "tiles24-heavy", "pancake100-unit", "pancake100-heavy"),
    *("blocks20", "blocks20-deep", "vacuum200-unit", "vacuum200-heavy", "grid1000-octile", "grid1000-life"),
    *("platform50", "traffic100", "graph300", "vehicle300", "model-crafting", *NEWCOMERS),
]


def matching(prefixes: Collection[str], usual: Collection[str], every: Collection[str] = SUITES) -> list[str]:
    """A whole name picks that suite. A prefix picks the usual suites that begin so, or else any that do."""
    chosen: list[str] = []
    for prefix in prefixes:
        found = [prefix] if prefix in every else [name for name in usual if name.startswith(prefix)]
        found = found or [name for name in every if name.startswith(prefix)]
        if not found:
            raise InputError("bad_message", unknown("suite", prefix, every))
        chosen += found
    return list(dict.fromkeys(chosen))
