"""Turns a scene into pixels. A world that does not fit is cut to the part round the agent."""

import numpy as np

from anyplan_agents.shared.scene import COLOURS, Canvas, Paint, Scene
from anyplan_agents.shared.trip import Cell

PALETTE = [COLOURS[paint] for paint in Paint]
CAPTION_HEIGHT = 24

_WIDEST, _TALLEST, _NARROWEST = 800, 600, 360  # the last leaves room for a caption
_MOST_ZOOM = 12
_LEAST_MARKER = 8


def paint(scene: Scene, width: int, height: int, zoom: int = 1, marker: int = 1) -> Canvas:
    """At most `width` × `height` pixels, with `zoom` to a cell's side and `marker` to the agent's and the goal's."""
    rows, columns = scene.ground.shape
    across, down = min(width // zoom, columns), min(height // zoom, rows)
    left = min(max(scene.agent[0] - across // 2, 0), columns - across)
    top = min(max(scene.agent[1] - down // 2, 0), rows - down)
    cells = scene.ground[top : top + down, left : left + across]
    canvas = cells.repeat(zoom, axis=0).repeat(zoom, axis=1)

    def dot(cell: Cell, side: int, colour: Paint) -> None:
        x, y = (cell[0] - left) * zoom + (zoom - side) // 2, (cell[1] - top) * zoom + (zoom - side) // 2
        if x + side > 0 and y + side > 0:
            canvas[max(y, 0) : y + side, max(x, 0) : x + side] = colour

    # A large cell keeps a rim, which shows the obstacle that the plan will pass behind.
    plan_side = zoom if zoom < 4 else zoom // 2
    for cell in scene.plan:
        dot(cell, plan_side, Paint.PLAN)
    dot(scene.goal, marker, Paint.GOAL)
    dot(scene.agent, marker, Paint.AGENT)
    return canvas


def picture(scene: Scene) -> Canvas:
    """For a window or a recording, with a blank strip at the bottom for the caption."""
    rows, columns = scene.ground.shape
    zoom = min(max(min(_WIDEST // columns, _TALLEST // rows), 1), _MOST_ZOOM)
    canvas = paint(scene, _WIDEST, _TALLEST, zoom, max(zoom, _LEAST_MARKER))
    return np.pad(canvas, ((0, CAPTION_HEIGHT), (0, max(_NARROWEST - canvas.shape[1], 0))))
