"""Saves a run as an animated GIF."""

import os
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from anyplan_agents.shared.extras import import_extra
from anyplan_agents.shared.painting import CAPTION_HEIGHT, PALETTE, picture
from anyplan_agents.shared.scene import Canvas, Paint, Scene
from anyplan_protocol import InputError

MOST_FRAMES = 300  # Pillow holds them all in memory
_LAST_FRAME_MS = 1500
_LEAST_FRAME_MS = 20  # browsers slow down anything shorter
_MARGIN, _SWATCH, _LEGEND_FONT, _LEGEND_ROW = 6, 10, 13, 18  # in pixels


class _Frame(NamedTuple):
    canvas: Canvas
    caption: str
    seconds: float
    """Since the run began, in the world's time."""


class Recording:
    """Keeps frames during the run and encodes them after it, since encoding would hold up the agent."""

    def __init__(self, path: Path) -> None:
        _check_writable(path)
        self._path = path
        self._image = import_extra("PIL.Image", flag="--record", package="Pillow", extra="maps")
        self._draw = import_extra("PIL.ImageDraw", flag="--record", package="Pillow", extra="maps")
        self._frames: list[_Frame] = []
        self._latest: _Frame | None = None
        self._legend: Canvas | None = None
        self._seen, self._stride = 0, 1

    def draw(self, scene: Scene, seconds: float) -> None:
        self._latest = _Frame(picture(scene), scene.caption, seconds + (self._latest.seconds if self._latest else 0))
        if self._legend is None:
            self._legend = self._legend_strip(scene.legend, self._latest.canvas.shape[1])
        if self._seen % self._stride == 0:
            self._frames.append(self._latest)
        self._seen += 1
        if len(self._frames) >= MOST_FRAMES:
            self._frames, self._stride = self._frames[::2], 2 * self._stride

    def close(self) -> None:
        if self._latest is None:
            return
        frames = [frame for frame in self._frames if frame is not self._latest] + [self._latest]
        times = [10 * round(100 * frame.seconds) for frame in frames]  # a GIF counts in hundredths
        durations = [max(end - start, _LEAST_FRAME_MS) for start, end in pairwise(times)]
        images = map(self._captioned, frames)
        try:
            next(images).save(
                self._path, "GIF", save_all=True, append_images=images, duration=[*durations, _LAST_FRAME_MS], loop=0
            )
        except OSError as error:
            raise _refusal(self._path, error.strerror or str(error)) from None

    def _captioned(self, frame: _Frame) -> Any:
        assert self._legend is not None
        image = self._image.fromarray(np.vstack([frame.canvas, self._legend])).copy()
        image.putpalette([level for colour in PALETTE for level in colour])
        corner = _MARGIN, len(frame.canvas) - CAPTION_HEIGHT + 3
        self._draw.Draw(image).text(corner, frame.caption, fill=int(Paint.AGENT), font_size=15)
        return image

    def _legend_strip(self, legend: Mapping[Paint, str], width: int) -> Canvas:
        """A square of each colour with its meaning beside it, in as many rows as the width calls for."""
        image = self._image.new("P", (width, _LEGEND_ROW * len(legend)))
        pen, x, y = self._draw.Draw(image), _MARGIN, 0
        for paint, meaning in legend.items():
            length = _SWATCH + _MARGIN + round(pen.textlength(meaning, font_size=_LEGEND_FONT))
            if x + length > width:
                x, y = _MARGIN, y + _LEGEND_ROW
            pen.rectangle((x, y + 3, x + _SWATCH - 1, y + 2 + _SWATCH), fill=int(paint))
            pen.text((x + _SWATCH + _MARGIN, y), meaning, fill=int(Paint.AGENT), font_size=_LEGEND_FONT)
            x += length + 2 * _MARGIN
        return np.array(image)[: y + _LEGEND_ROW]


def _check_writable(path: Path) -> None:
    if path.suffix.lower() != ".gif":
        raise _refusal(path, "its name must end in .gif")
    existed = os.path.lexists(path)
    try:
        path.open("ab").close()
        if not existed:
            path.unlink()
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from None


def _refusal(path: Path, cause: str) -> InputError:
    return InputError("bad_message", f"--record cannot write {path}: {cause}")
