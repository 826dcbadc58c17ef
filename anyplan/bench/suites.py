"""Kinds of problem to measure on, each a generator of seeded instances."""

from collections.abc import Callable
from functools import partial

from anyplan_protocol.problems import Blocks, Graph, Grid, Pancake, Platform, Problem, Tiles, Traffic, Vacuum

SUITES: dict[str, Callable[[int], Problem]] = {
    "tiles15-unit": Tiles.random,
    "tiles15-inverse": partial(Tiles.random, cost="inverse"),
    "tiles24-unit": partial(Tiles.random, width=5, height=5),
    "tiles24-heavy": partial(Tiles.random, width=5, height=5, cost="heavy"),
    "pancake100-unit": Pancake.random,
    "pancake100-heavy": partial(Pancake.random, cost="heavy"),
    "blocks20": Blocks.random,
    "blocks20-deep": partial(Blocks.random, deep=True),
    "vacuum200-unit": Vacuum.random,
    "vacuum200-heavy": partial(Vacuum.random, cost="heavy"),
    "grid1000-octile": partial(Grid.random, width=1000, height=1000, moves=8),
    "grid1000-life": partial(Grid.random, width=1000, height=1000, cost="life"),
    "platform50": Platform.random,
    "traffic100": Traffic.random,
    "graph300": partial(Graph.random, side=300),
}
