"""A map's cells in a numpy array or a list of lists, read a few rows at a time."""

from collections.abc import Iterator
from typing import Any

from .._errors import InputError, bad_problem, quote
from .._reading import LongList

_WALL = 254
_OCCUPANCY_OF_A_WALL = 100
_CELLS_IN_A_PIECE = 1 << 17  # which takes numpy about 0.2 ms
_ROS_UNKNOWN = -1  # in an OccupancyGrid message
_HINT_FOR_TEXT = """give rows of text in the field 'rows', as in {"rows": ["..#", "..."]}"""
_HINT_FOR_FLOATS = (
    "if it is a graph's adjacency matrix, give `scipy.sparse.csr_array(array)`; "
    "otherwise compare it to get bool, as in `array > 0.5`"
)
_HINTS_BY_DTYPE_KIND = {"f": _HINT_FOR_FLOATS, "U": _HINT_FOR_TEXT, "S": _HINT_FOR_TEXT}


class ArrayCells:
    def __init__(self, array: Any, *, is_occupancy: bool = False, allows_unknown: bool = False) -> None:
        """Checks the shape. `pieces` checks the values, and gives 255 for a -1 that is allowed."""
        self._wall = _OCCUPANCY_OF_A_WALL if is_occupancy else _WALL
        self._least = _ROS_UNKNOWN if is_occupancy or allows_unknown else 0
        self.has_met_unknown = False
        if isinstance(array, list | tuple | LongList):
            self._array: Any = array
            first = next(self._listed_rows(), None)
            shape: tuple[int, ...] = (len(array), len(first)) if isinstance(first, list | tuple) else (len(array),)
            is_text = isinstance(first, str)
        else:
            import numpy as np

            self._array = np.asarray(array)
            shape, is_text = self._array.shape, self._array.dtype.kind in "US"
        if len(shape) != 2 or 0 in shape:
            cause = f"a map's array must have two dimensions and a cell, not the shape {shape}"
            raise bad_problem(f"{cause}; {_HINT_FOR_TEXT}" if is_text else cause)
        self.height, self.width = shape

    def __len__(self) -> int:
        return self.width * self.height

    def pieces(self) -> Iterator[bytes]:
        return self._array_pieces() if hasattr(self._array, "dtype") else self._list_pieces()

    def _listed_rows(self) -> Iterator[Any]:
        for rows in self._array.pieces() if isinstance(self._array, LongList) else [self._array]:
            for row in rows:
                yield row.tolist() if hasattr(row, "tolist") else row

    def _list_pieces(self) -> Iterator[bytes]:
        """Without numpy, which a server does not load."""
        kinds: set[type] = set()
        for y, row in enumerate(self._listed_rows()):
            if not isinstance(row, list | tuple) or len(row) != self.width:
                raise bad_problem("a map's array must have rows of one length")
            if not set(map(type, row)) <= {bool, int}:
                row = [value.item() if hasattr(value, "item") else value for value in row]
            kinds.update(map(type, row))
            if kinds & {list, tuple}:
                raise bad_problem("a map's array must have two dimensions, but its rows hold lists")
            if kinds not in ({bool}, {int}):
                raise _wrong_kind(" and ".join(sorted(kind.__name__ for kind in kinds)), _hint_for_lists(kinds))
            if (least := min(row)) < self._least or max(row) > 255:
                x = next(x for x, value in enumerate(row) if not self._least <= value <= 255)
                raise self._out_of_range(x, y, row[x])
            if least < 0:
                self.has_met_unknown, row = True, [value & 255 for value in row]
            yield bytes(row).replace(b"\1", bytes([self._wall])) if bool in kinds else bytes(row)

    def _array_pieces(self) -> Iterator[bytes]:
        import numpy as np

        rows = _CELLS_IN_A_PIECE // self.width + 1
        for first in range(0, self.height, rows):
            piece = self._array[first : first + rows]
            if piece.dtype.kind == "b":
                piece = piece * np.uint8(self._wall)
            elif piece.dtype.kind not in "iu":
                raise _wrong_kind(piece.dtype, _HINTS_BY_DTYPE_KIND.get(piece.dtype.kind))
            elif (least := piece.min()) < self._least or piece.max() > 255:
                y, x = np.unravel_index(np.argmax((piece < self._least) | (piece > 255)), piece.shape)
                raise self._out_of_range(int(x), first + int(y), piece[y, x])
            elif least < 0:
                self.has_met_unknown = True
            yield piece.astype(np.uint8, copy=False).tobytes()

    def _out_of_range(self, x: int, y: int, value: int) -> InputError:
        cause = f"a map's array must hold {self._least} to 255, but cell [{x}, {y}] is {value}"
        remedy = 'for a ROS occupancy grid, give `Map.from_array(array, values="occupancy")`'
        return bad_problem(f"{cause}; {remedy}" if value == _ROS_UNKNOWN else cause)


def with_flat_cells(fields: dict[str, Any]) -> dict[str, Any]:
    """The fields of a map or a window, with `cells` as bytes or a list if they were in an array of any kind."""
    cells, is_occupancy = fields.get("cells"), fields.get("values") == "occupancy"
    if getattr(cells, "ndim", None) == 2 and not isinstance(cells, memoryview):
        table = ArrayCells(cells, is_occupancy=is_occupancy, allows_unknown=True)
        size = {"width": table.width, "height": table.height}
        for name, length in size.items():
            if fields.get(name) not in (None, length):
                shape = f"cells is an array of {table.height} rows and {table.width} columns"
                raise bad_problem(f"{shape}, but {name} is {quote(fields[name])}")
        return fields | size | {"cells": flattened(table, is_occupancy)}
    if not hasattr(cells, "tolist") or getattr(cells, "ndim", 1) != 1:
        return fields
    return fields | {"cells": _bytes_if_they_fit(cells, is_occupancy)}


def holds_booleans(cells: Any) -> bool:
    """It judges a list by its first cell. `ArrayCells` refuses a mixture."""
    for _ in ("rows", "cells"):
        if isinstance(cells, list | tuple) and cells:
            cells = cells[0]
    kind = getattr(getattr(cells, "dtype", None), "kind", None)
    return isinstance(cells, bool) or (kind == "b" and cells.size > 0)


def flattened(table: ArrayCells, is_occupancy: bool) -> bytes | list[int]:
    cells = b"".join(table.pieces())
    if table.has_met_unknown and not is_occupancy:  # -1 is kept, so that the planner can refuse it for a costmap
        return [_ROS_UNKNOWN if value == 255 else value for value in cells]
    return cells


def _bytes_if_they_fit(cells: Any, is_occupancy: bool) -> Any:
    """Bytes are far quicker than a list. Other values stay as they are, for the planner to judge."""
    try:
        view = memoryview(cells)
    except (TypeError, ValueError):
        return cells
    if view.format == "B":
        return cells if isinstance(cells, memoryview) and view.contiguous else view.tobytes()
    legal = bytes([*range(128), 255] if is_occupancy else range(128))
    if view.format == "b" and not (signed := view.tobytes()).translate(None, legal):
        return signed
    return cells.tolist() if isinstance(cells, memoryview) else cells


def _wrong_kind(kind: object, hint: str | None) -> InputError:
    cause = f"a map's array must hold bool (True is blocked) or integers from 0 to 255, not {kind}"
    return bad_problem(f"{cause}; {hint}" if hint else cause)


def _hint_for_lists(kinds: set[type]) -> str | None:
    if str in kinds:
        return _HINT_FOR_TEXT
    if float in kinds:
        return "compare each value to get bool, as in `[[value > 0.5 for value in row] for row in rows]`"
    return "do not mix the two" if kinds == {bool, int} else None
