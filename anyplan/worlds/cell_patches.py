"""Reads a patch to a map of cells."""

from collections.abc import Iterator
from typing import TypeAlias

from anyplan_protocol import InputError
from anyplan_protocol._errors import bad_problem, quote
from anyplan_protocol._reading import batches
from anyplan_protocol.messages import PatchMap
from anyplan_protocol.problems import Window
from anyplan_protocol.problems._cell_values import CellValues, cell_values
from anyplan_protocol.problems._map import cost_pieces
from anyplan_protocol.problems._problem import check_inside

Write: TypeAlias = tuple[int, int, bytes]  # new values, from a cell onward along its row
_WRITES_IN_A_PIECE = 32  # each may copy a sector


def writes_of(patch: PatchMap, width: int, height: int, values: CellValues) -> Iterator[list[Write]]:
    """Checked writes, a few at a time. Raises InputError when it comes to something wrong."""
    if patch.edges is not None:
        raise bad_problem(f"{quote(patch.name)} is a map of cells, so a patch to it takes 'cells' or 'window'")
    if patch.cells is not None and patch.window is None:
        pieces = _cell_writes(patch.cells, width, height, values)
    elif patch.window is not None and patch.cells is None:
        pieces = _window_writes(patch.window, width, height, values)
    else:
        raise InputError("bad_message", "a patch to a map of cells takes exactly one of 'cells' and 'window'")
    for writes in pieces:
        for first in range(0, len(writes), _WRITES_IN_A_PIECE):
            yield writes[first : first + _WRITES_IN_A_PIECE]


def _cell_writes(
    cells: list[tuple[int, int, int]], width: int, height: int, values: CellValues
) -> Iterator[list[Write]]:
    done = 0
    for batch in batches(cells):
        costs = values.as_costs([cell[2] for cell in batch], lambda index: f"cells[{done + index}][2]")  # noqa: B023
        for index, (x, y, _) in enumerate(batch):
            if not (0 <= x < width and 0 <= y < height):
                check_inside((x, y), width, height, f"cells[{done + index}]")
        yield [(x, y, costs[index : index + 1]) for index, (x, y, _) in enumerate(batch)]
        done += len(batch)


def _window_writes(window: Window, width: int, height: int, values: CellValues) -> Iterator[list[Write]]:
    check_inside((window.x, window.y), width, height, "the window's first cell")
    check_inside((window.x + window.width - 1, window.y + window.height - 1), width, height, "the window's last cell")
    if len(window.cells) != window.width * window.height:
        raise bad_problem(f"window.cells has {len(window.cells)} cells, not {window.width} × {window.height}")
    if window.values is not None and (window.values == "occupancy") != values.is_occupancy:
        values = cell_values(window.values, None)  # otherwise the map's own `lethal` holds
    done = 0
    for piece in cost_pieces(window.cells, values, "window.cells"):
        writes, first = [], 0
        while first < len(piece):
            row, column = divmod(done + first, window.width)
            writes.append((window.x + column, window.y + row, piece[first : first + window.width - column]))
            first += window.width - column
            if len(writes) == _WRITES_IN_A_PIECE:
                yield writes
                writes = []
        yield writes
        done += len(piece)
