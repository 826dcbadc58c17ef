"""The paper's Figure 3: where rectangle search and GBFS look, until the first plan, on the two cups maps."""

import math
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np

from anyplan.algorithms.registry import choose
from anyplan.domains.grid.recording import RecordingGrid
from anyplan.domains.loading import load_instance
from anyplan_protocol._extras import require
from anyplan_protocol._steps import finish
from anyplan_protocol.problems import Grid, Map
from anyplan_protocol.problems._problem import Cell

_TITLES = {"rectangle": "rectangle(1)", "gbfs": "GBFS"}
_PLAN = "#0072B2"


class Exploration(NamedTuple):
    expanded: int
    """A cell that is reached again more cheaply counts again."""
    order: list[Cell]
    plan: list[Cell]


def explore(problem: Grid, algorithm: str) -> Exploration:
    grid = cast(RecordingGrid, finish(load_instance(problem, {"grid": RecordingGrid})))
    search = choose(algorithm, {})(grid)
    search.run(math.inf)
    return Exploration(search.expanded, grid.expansion_order(), grid.actions(search.best_plan))


def save_cups(path: Path) -> None:
    figure = require("matplotlib.figure", "anyplan bench").Figure(figsize=(12, 3.6), dpi=160)
    figure.subplots_adjust(left=0.01, right=0.99, top=0.93, bottom=0.15, wspace=0.03, hspace=0.2)
    for row, goal_inside in zip(figure.subplots(2, 2), (False, True), strict=True):
        problem = Grid.cups(goal_inside)
        walls = np.array([[mark == "#" for mark in row] for row in cast(Map, problem.map).rows or []])
        for axes, (algorithm, title) in zip(row, _TITLES.items(), strict=True):
            found, ranks = explore(problem, algorithm), np.full(walls.shape, np.nan)
            xs, ys = np.array(found.order).T
            ranks[ys, xs] = np.linspace(0, 1, len(xs))
            axes.imshow(np.where(walls, 1, np.nan), cmap="Greys", vmin=0, vmax=1, interpolation="nearest")
            colours = axes.imshow(ranks, cmap="YlOrRd", vmin=-0.12, vmax=1, interpolation="nearest")
            axes.plot(*np.array([problem.start, *found.plan]).T, "o-", color=_PLAN, linewidth=1.2, markevery=[0, -1])
            place = "inside" if goal_inside else "outside"
            axes.set_title(f"{title}, goal {place}: {found.expanded:,} expansions of {len(xs):,} cells", fontsize=10)
            axes.set(xticks=[], yticks=[])
    bar = figure.colorbar(colours, figure.add_axes((0.35, 0.08, 0.3, 0.035)), orientation="horizontal")
    bar.set_ticks([0, 1], labels=["expanded first", "last"])
    figure.savefig(path)
