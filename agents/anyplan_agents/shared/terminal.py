"""Draws a run live in the terminal, two rows of cells to a line of text."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby

import numpy as np
from rich.color import Color
from rich.console import Console
from rich.live import Live
from rich.segment import Segment, Segments
from rich.style import Style

from anyplan_agents.shared.painting import PALETTE, paint
from anyplan_agents.shared.playback import View
from anyplan_agents.shared.scene import Scene

_SECONDS_BETWEEN_READOUTS = 1.0
_STYLES = {
    (above, below): Style(color=Color.from_rgb(*upper), bgcolor=Color.from_rgb(*lower))
    for above, upper in enumerate(PALETTE)
    for below, lower in enumerate(PALETTE)
}


@contextmanager
def terminal_view(console: Console) -> Iterator[View]:
    if not console.is_terminal or not console.color_system or console.no_color or console.options.ascii_only:
        yield _captions_only(console)
        return
    with Live(console=console, auto_refresh=False, redirect_stdout=False) as live:
        yield lambda scene, seconds: live.update(_draw(scene, *console.size), refresh=True)


def _captions_only(console: Console) -> View:
    """For a pipe or a log: a line whenever the plan changes. A readout changes all the time, so it gets fewer."""
    last, seconds_since = "", math.inf

    def draw(scene: Scene, seconds: float) -> None:
        nonlocal last, seconds_since
        seconds_since += seconds
        if scene.caption != last and (not scene.readout or seconds_since >= _SECONDS_BETWEEN_READOUTS):
            last, seconds_since = scene.caption, 0.0
            print(f"step {scene.trip.steps}: {last}", file=console.file, flush=True)

    return draw


def _draw(scene: Scene, columns: int, lines: int) -> Segments:
    canvas = paint(scene, columns, 2 * max(lines - 2, 1))
    rows = np.pad(canvas, ((0, len(canvas) % 2), (0, 0))).tolist()
    segments = []
    for upper, lower in zip(rows[::2], rows[1::2], strict=True):
        for paints, run in groupby(zip(upper, lower, strict=True)):
            segments.append(Segment("▀" * len(list(run)), _STYLES[paints]))
        segments.append(Segment.line())
    return Segments([*segments, Segment(scene.caption[:columns])])
