"""Discs, floods and lines of sight on a grid of cells."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from anyplan_agents.shared.trip import Cell

Mask: TypeAlias = NDArray[np.bool_]
"""Indexed [y, x]."""


def disc(shape: tuple[int, ...], centre: Cell, radius: float) -> tuple[tuple[slice, slice], Mask]:
    """The window of a grid that holds a disc, and which of the window's cells have their centres in it."""
    (x, y), reach = centre, int(radius)
    rows = slice(max(y - reach, 0), min(y + reach + 1, shape[0]))
    columns = slice(max(x - reach, 0), min(x + reach + 1, shape[1]))
    down, across = np.arange(rows.start, rows.stop) - y, np.arange(columns.start, columns.stop) - x
    return (rows, columns), down[:, None] ** 2 + across**2 <= radius * radius


def grow(mask: Mask, radius: float) -> Mask:
    """The cells within `radius` of one in the mask."""
    (height, width), reach = mask.shape, int(radius)
    padded, grown = np.pad(mask, reach), np.zeros_like(mask)
    for y, x in np.argwhere(disc(padded.shape, (reach, reach), radius)[1]):
        grown |= padded[y : y + height, x : x + width]
    return grown


def flood(barred: Mask, start: Cell) -> NDArray[np.intp]:
    """Each [x, y] that can be reached from `start`, the nearest first."""
    unseen, width = np.pad(~barred, 1).ravel(), barred.shape[1] + 2
    rings = [np.array([(start[1] + 1) * width + start[0] + 1])]
    while len(rings[-1]):
        unseen[rings[-1]] = False
        neighbours = np.add.outer(rings[-1], [1, -1, width, -width]).ravel()
        rings.append(np.unique(neighbours[unseen[neighbours]]))
    y, x = np.divmod(np.concatenate(rings), width)
    return np.column_stack([x - 1, y - 1])


def in_sight(solid: Mask, eye: Cell, cells: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For each [x, y] other than `eye`, whether the straight line to it from `eye` meets no solid cell on the way."""
    offsets = cells - eye
    lengths = np.abs(offsets).max(axis=1, keepdims=True)
    shares = np.minimum(np.arange(lengths.max(initial=0) + 1) / lengths, 1)  # a row for each line
    x, y = (eye[axis] + np.rint(shares * offsets[:, [axis]]).astype(np.intp) for axis in (0, 1))
    # Two solid cells that meet at a corner leave no gap to look through.
    is_pinched = solid[y[:, :-1], x[:, 1:]] & solid[y[:, 1:], x[:, :-1]]
    is_hidden = (solid[y[:, :-1], x[:, :-1]] | is_pinched) & (shares[:, :-1] < 1)
    return np.asarray(~is_hidden.any(axis=1))
