"""Draws a plan on its map."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from anyplan.cli.solve.problem_file import Task
from anyplan.cli.solve.report import outcome
from anyplan_protocol import Result
from anyplan_protocol._extras import require
from anyplan_protocol._reading import read
from anyplan_protocol._steps import finish
from anyplan_protocol.problems import Map
from anyplan_protocol.problems._map import BLOCKED, UNKNOWN

Colour = tuple[int, int, int]
FREE, DEAREST, WALL, UNSEEN = (255, 255, 255), (176, 140, 96), (40, 44, 52), (190, 194, 200)
PLAN, START, GOAL, DIRT = (220, 50, 32), (0, 150, 90), (0, 90, 200), (150, 60, 170)
EARLY_TO_LATE = ((255, 240, 150), (150, 220, 190), (150, 170, 240))
_USUAL_SIDE, _LONGEST_SIDE, _LARGEST_CELL, _NARROWEST = 1000, 2400, 40, 640  # pixels
_BORDER, _CAPTION_HEIGHT = 12, 52


def draw_plan(task: Task, result: Result, expansion_order: Sequence[tuple[int, int]]) -> Any:
    """A Pillow image. A ROS map has y upwards, and is cropped to what is known; any other has row 0 at the top."""
    problem = task.problem
    raster = finish(read(problem["map"], Map, "bad_problem", "map")._raster())
    cells = np.frombuffer(raster.cells, np.uint8).reshape(raster.height, raster.width)
    path = [problem["start"], *(action for action in result.plan or [] if action != "suck")]
    goals = problem.get("goals") or [problem["goal"]] if problem["domain"] == "grid" else []
    window = _known_part(cells, goals) if task.metric else (0, 0, raster.width, raster.height)

    canvas = _Canvas(cells, expansion_order, window, y_is_up=task.metric is not None)
    canvas.line(path, PLAN)
    if radius := problem.get("radius"):
        canvas.ring(path[0], radius, START)
    marks = {"start": (START, path[:1]), "goal": (GOAL, goals), "dirt": (DIRT, problem.get("dirt") or [])}
    for colour, places in reversed(marks.values()):
        for place in places:
            canvas.dot(place, colour)

    key: dict[str, Sequence[Colour]] = {name: [colour] for name, (colour, places) in marks.items() if places}
    if len(path) > 1:
        key["plan"] = [PLAN]
    if ((cells > 0) & (cells < BLOCKED)).any():
        key["dearer"] = [DEAREST]
    if (cells == UNKNOWN).any():
        key["unknown"] = [UNSEEN]
    if expansion_order:
        key["expanded first to last"] = EARLY_TO_LATE
    canvas.caption(_headline(task, result), key)
    return canvas.image


def _headline(task: Task, result: Result) -> str:
    said = outcome(result)
    if task.metric and result.plan is not None:
        said = f"{result.status}: {task.metric.measure(result.plan)['length_m']:.2f} m"
    return f"{said}; {result.expanded:,} expanded"


def _known_part(cells: NDArray[np.uint8], goals: list[Any]) -> tuple[int, int, int, int]:
    known = cells != UNKNOWN
    for x, y in goals:
        known[y, x] = True
    xs, ys = np.flatnonzero(known.any(0)).tolist(), np.flatnonzero(known.any(1)).tolist()
    rim = max(xs[-1] - xs[0], ys[-1] - ys[0]) // 20 + 2
    return max(xs[0] - rim, 0), max(ys[0] - rim, 0), min(xs[-1] + rim, len(cells[0])), min(ys[-1] + rim, len(cells))


def _blend(colours: Sequence[Colour], count: int) -> NDArray[np.uint8]:
    stops, places = np.linspace(0, 1, len(colours)), np.linspace(0, 1, count)
    return np.stack([np.interp(places, stops, channel) for channel in zip(*colours, strict=True)], 1).astype(np.uint8)


def _colours(cells: NDArray[np.uint8], expansion_order: Sequence[tuple[int, int]]) -> NDArray[np.uint8]:
    palette = np.array([*_blend((FREE, DEAREST), BLOCKED), WALL, WALL, UNSEEN], np.uint8)
    colours: NDArray[np.uint8] = palette[cells]
    if expansion_order:
        xs, ys = np.array(expansion_order).T
        # Multiplied, so that dear cells still show through.
        colours[ys, xs] = colours[ys, xs].astype(np.uint16) * _blend(EARLY_TO_LATE, len(xs)) // 255
    return colours


class _Canvas:
    def __init__(
        self,
        cells: NDArray[np.uint8],
        expansion_order: Sequence[tuple[int, int]],
        window: tuple[int, int, int, int],
        y_is_up: bool,
    ) -> None:
        pillow = require("PIL.Image", "--picture")
        left, first, right, last = self._window = window
        self._y_is_up = y_is_up
        side = max(right - left, last - first)
        self._scale = min(max(_USUAL_SIDE // side, 1), _LARGEST_CELL, _LONGEST_SIDE / side)
        width, height = (math.ceil(span * self._scale) for span in (right - left, last - first))
        colours = _colours(cells, expansion_order)[first:last, left:right][:: -1 if y_is_up else 1]
        resampling = pillow.Resampling.NEAREST if self._scale >= 1 else pillow.Resampling.BOX
        size = (max(width + 2 * _BORDER, _NARROWEST), height + 2 * _BORDER + _CAPTION_HEIGHT)
        self.image = pillow.new("RGB", size, (238, 240, 243))
        self.image.paste(pillow.fromarray(colours).resize((width, height), resampling), (_BORDER, _BORDER))
        self._pen = require("PIL.ImageDraw", "--picture").Draw(self.image)

    def line(self, cells: list[Any], colour: Colour) -> None:
        self._pen.line([self._centre(cell) for cell in cells], colour, max(3, round(self._scale / 5)), "curve")

    def dot(self, cell: Sequence[int], colour: Colour) -> None:
        self._pen.ellipse(self._square(cell, max(7, self._scale * 0.35)), colour, FREE, 2)

    def ring(self, cell: Sequence[int], radius: float, colour: Colour) -> None:
        self._pen.ellipse(self._square(cell, min(radius * self._scale, 2 * _LONGEST_SIDE)), None, colour, 2)

    def caption(self, headline: str, key: dict[str, Sequence[Colour]]) -> None:
        font = require("PIL.ImageFont", "--picture").load_default(15)
        x, y = _BORDER, self.image.height - _CAPTION_HEIGHT
        self._pen.text((x, y), headline, WALL, font)
        for name, colours in key.items():
            for colour in _blend(colours, 14 * len(colours)).tolist():
                self._pen.line([(x, y + 26), (x, y + 40)], tuple(colour))
                x += 1
            self._pen.text((x + 5, y + 24), name, WALL, font)
            x += round(self._pen.textlength(name, font)) + 22

    def _centre(self, cell: Sequence[int]) -> tuple[float, float]:
        left, first, _, last = self._window
        row = last - 1 - cell[1] if self._y_is_up else cell[1] - first
        return _BORDER + (cell[0] - left + 0.5) * self._scale, _BORDER + (row + 0.5) * self._scale

    def _square(self, cell: Sequence[int], reach: float) -> tuple[float, float, float, float]:
        x, y = self._centre(cell)
        return x - reach, y - reach, x + reach, y + reach
