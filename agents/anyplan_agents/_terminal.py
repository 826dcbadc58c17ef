"""Draws an agent's run live in the terminal, two rows of cells to a line of text."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import anyio
from rich.console import Console
from rich.live import Live
from rich.text import Text

from anyplan_agents._trip import Scene, Show

_COLOURS = {".": "grey11", "#": "grey62", "o": "dark_orange", "w": "dodger_blue3"}
_PATH, _AGENT, _GOAL = "deep_sky_blue1", "bright_white", "green1"


async def show_nothing(scene: Callable[[], Scene], seconds: float) -> None:
    await anyio.lowlevel.checkpoint()


@contextmanager
def live_view() -> Iterator[Show]:
    with Live(console=Console(stderr=True), auto_refresh=False) as live:

        async def show(scene: Callable[[], Scene], seconds: float) -> None:
            next_frame = anyio.current_time() + seconds
            live.update(_draw(scene()), refresh=True)
            await anyio.sleep_until(next_frame)

        yield show


def _draw(scene: Scene) -> Text:
    colours = [[_COLOURS[cell] for cell in row] for row in [*scene.rows, "." * len(scene.rows[0])]]
    for (x, y), colour in [*((cell, _PATH) for cell in scene.path), (scene.goal, _GOAL), (scene.agent, _AGENT)]:
        colours[y][x] = colour
    text = Text(no_wrap=True, overflow="crop")
    for upper, lower in zip(colours[::2], colours[1::2], strict=False):
        for above, below in zip(upper, lower, strict=True):
            text.append("▀", f"{above} on {below}")
        text.append("\n")
    if (result := scene.result) and result.plan is not None:
        text.append(f"{result.status}: cost {result.cost:g}, bound {result.lower_bound:g}")
    return text
