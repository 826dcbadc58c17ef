"""Draws the cost of the best plan, and the lower bound, against time."""

import math
from pathlib import Path
from typing import NamedTuple

from anyplan_protocol import Result
from anyplan_protocol._extras import require

COST_COLOUR, BOUND_COLOUR = "#d55e00", "#0072b2"


class Sample(NamedTuple):
    elapsed_ms: float
    cost: float | None
    """Of a plan found at this time."""
    lower_bound: float


def save_plot(path: Path, samples: list[Sample], result: Result, title: str, in_metres: bool) -> None:
    end = result.elapsed_ms
    costs = [(sample.elapsed_ms, sample.cost) for sample in samples if sample.cost is not None]
    bounds = [(sample.elapsed_ms, sample.lower_bound) for sample in samples if sample.lower_bound < math.inf]
    if result.cost is not None and result.status != "partial" and (not costs or result.cost < costs[-1][1]):
        costs.append((end, result.cost))
    if result.lower_bound is not None:
        bounds.append((end, result.lower_bound))
    times = [time for time, _ in costs + bounds] + [end]

    figure = require("matplotlib.figure", "--plot").Figure(figsize=(8, 4.5), dpi=120, layout="constrained")
    axes = figure.subplots()
    if costs:
        axes.step(*zip(*costs, (max(times), costs[-1][1]), strict=True), where="post", color=COST_COLOUR)
        axes.plot(*zip(*costs, strict=True), "o", markersize=5, color=COST_COLOUR, label="cost of the best plan")
    if bounds:
        points = zip(*sorted(bounds), strict=True)
        axes.step(*points, "--", where="post", marker=".", markevery=[0, -1], color=BOUND_COLOUR, label="lower bound")
        axes.legend()
    if max(times) > 20 * min(times) > 0:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    else:
        axes.set_xlim(0, 1.05 * max(times) or 1)
    axes.set(xlabel="time (ms)", ylabel="cost (m)" if in_metres else "cost")
    axes.set_title(title, parse_math=False)
    axes.grid(alpha=0.3)
    figure.savefig(path)
