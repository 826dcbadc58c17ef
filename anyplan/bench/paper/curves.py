"""Draws quality, coverage and cost against log time."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from anyplan.bench.paper.comparison import Array, Comparison, Curve
from anyplan.bench.paper.contenders import Contender
from anyplan.bench.paper.styles import Style
from anyplan_protocol._extras import require

_SAMPLES = 120
# Shared among a panel's bands, so that lines show through even where all of the bands overlap.
_INK_FOR_BANDS = 0.35
# Overlapping bands cannot be told apart by their tint, so bars mark each one's edges. More bars would hide the lines.
_BARS_ON_A_LINE = 3


def save_curves(path: Path, comparison: Comparison, shown: list[Contender], styles: dict[str, Style]) -> None:
    draw_curves(comparison, shown, styles).savefig(path)


def draw_curves(comparison: Comparison, shown: list[Contender], styles: dict[str, Style]) -> Any:
    """Returns a matplotlib figure."""
    labels = [each.label for each in shown]
    times, count = _times(comparison, labels), len(comparison.instances)
    figure = require("matplotlib.figure", "anyplan bench").Figure(figsize=(12, 3.3))
    figure.subplots_adjust(left=0.05, right=0.86, top=0.96, bottom=0.15, wspace=0.33)  # a layout engine is far slower
    quality, coverage, cost = figure.subplots(1, 3)
    qualities = {label: comparison.quality(label, times) for label in labels}
    coverages = {label: comparison.coverage(label, times) for label in labels}
    costs = comparison.shared_costs(labels, times)
    for axes, curves in (quality, qualities), (coverage, coverages), (cost, costs):
        _draw_bands(axes, times, curves, styles)
    keys = []
    for label in labels:
        # The dot is at full coverage, which is one of the times.
        full_at = comparison.full_coverage_at(label)
        dots = [] if full_at is None else [int(np.searchsorted(times, full_at))]
        keys.append(_draw(quality, times, qualities[label], styles[label], dots))
        _draw(coverage, times, coverages[label], styles[label], dots)
    for label, curve in costs.items():
        _draw(cost, times, curve, styles[label], [])
    _scale_costs(cost, list(costs.values()))
    quality.set(ylabel="mean quality", ylim=(-0.03, 1.04))
    coverage.set(ylabel=f"instances solved, of {count}", ylim=(-0.03 * count, 1.04 * count))
    coverage.yaxis.get_major_locator().set_params(integer=True, nbins=5, steps=[1, 2, 5, 10])
    for axes in (quality, coverage, cost):
        _log_time(axes, times)
    legend = figure.legend(
        keys,
        [each.title for each in shown],
        loc="center left",
        bbox_to_anchor=(0.865, 0.55),
        frameon=False,
        handlelength=2.8,
        fontsize=9,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _times(comparison: Comparison, labels: list[str]) -> Array:
    """Evenly spaced in log time, and at each contender's full coverage."""
    earliest = min([comparison.seconds / 10, *(time for label in labels for time in comparison.first_plans(label))])
    spaced = np.geomspace(max(earliest, 1e-6) / 1.5, comparison.seconds, _SAMPLES)
    return np.unique([*spaced, *filter(None, map(comparison.full_coverage_at, labels))])


def _draw_bands(axes: Any, times: Array, curves: dict[str, Curve], styles: dict[str, Style]) -> None:
    """The contenders take turns along the time axis, so that no bar covers another."""
    bar_times = np.geomspace(times[0], times[-1], _BARS_ON_A_LINE * len(curves) + 2)[1:-1]
    for turn, (label, curve) in enumerate(curves.items()):
        color, ink = styles[label].color, _INK_FOR_BANDS / len(curves)
        axes.fill_between(times, curve.low, curve.high, step="post", color=color, alpha=ink, linewidth=0)
        for time in bar_times[turn :: len(curves)]:
            step = np.searchsorted(times, time, "right") - 1
            if curve.low[step] < curve.high[step]:
                edges = curve.low[step], curve.high[step]
                axes.plot([time, time], edges, "_-", color=color, linewidth=0.7, markersize=5, zorder=1.5)


def _draw(axes: Any, times: Array, curve: Curve, style: Style, dots: list[int]) -> Any:
    look = style._asdict() | {
        "markevery": dots,
        "markersize": 8 + 4 * (style.marker == "*"),
        "markeredgecolor": "white",
    }
    return axes.plot(times, curve.mean, drawstyle="steps-post", linewidth=1.6, markeredgewidth=0.6, **look)[0]


def _scale_costs(axes: Any, curves: list[Curve]) -> None:
    axes.set_ylabel("mean cost, where all have a plan")
    means = np.array([curve.mean for curve in curves])
    if np.isnan(means).all():
        axes.text(0.5, 0.5, "no instance is solved by all", ha="center", color="grey", transform=axes.transAxes)
        axes.set_yticks([])
    elif np.nanmax(means) > 20 * np.nanmin(means) > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")


def _log_time(axes: Any, times: Array) -> None:
    axes.set(xscale="log", xlim=(times[0], times[-1]), xlabel="time (s)")
    powers = range(math.ceil(math.log10(times[0])), math.floor(math.log10(times[-1]) + 1e-9) + 1)
    axes.set_xticks(
        [10.0**power for power in powers], [np.format_float_positional(10.0**power, trim="-") for power in powers]
    )
    axes.minorticks_off()
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
