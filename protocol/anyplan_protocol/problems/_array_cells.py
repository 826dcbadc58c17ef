"""A map's cells in a numpy array or a list of lists, read a few rows at a time."""

from collections.abc import Iterator
from typing import Any

from .._errors import InputError, bad_problem
from .._reading import LongList

_WALL = 254
_TRUE_AS_WALL = bytes([0, _WALL]).ljust(256)
_CELLS_IN_A_PIECE = 1 << 17  # which takes numpy about 0.2 ms
_ROS_UNKNOWN = -1  # in an OccupancyGrid message
_HINT_FOR_TEXT = """give rows of text in the field 'rows', as in {"rows": ["..#", "..."]}"""
_HINTS_BY_DTYPE_KIND = {"f": "compare it to get bool, as in `array > 0.5`", "U": _HINT_FOR_TEXT, "S": _HINT_FOR_TEXT}


class ArrayCells:
    def __init__(self, array: Any) -> None:
        """Checks the shape. `pieces` checks the values."""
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
            if min(row) < 0 or max(row) > 255:
                x = next(x for x, value in enumerate(row) if not 0 <= value <= 255)
                raise _out_of_range(x, y, row[x], "[[value != 0 for value in row] for row in rows]")
            yield bytes(row).translate(_TRUE_AS_WALL) if bool in kinds else bytes(row)

    def _array_pieces(self) -> Iterator[bytes]:
        import numpy as np

        rows = _CELLS_IN_A_PIECE // self.width + 1
        for first in range(0, self.height, rows):
            piece = self._array[first : first + rows]
            if piece.dtype.kind == "b":
                piece = piece * np.uint8(_WALL)
            elif piece.dtype.kind not in "iu":
                raise _wrong_kind(piece.dtype, _HINTS_BY_DTYPE_KIND.get(piece.dtype.kind))
            elif piece.min() < 0 or piece.max() > 255:
                y, x = np.unravel_index(np.argmax((piece < 0) | (piece > 255)), piece.shape)
                raise _out_of_range(int(x), first + int(y), piece[y, x], "array != 0")
            yield piece.astype(np.uint8, copy=False).tobytes()


def _wrong_kind(kind: object, hint: str | None) -> InputError:
    cause = f"a map's array must hold bool (True is blocked) or integers from 0 to 255, not {kind}"
    return bad_problem(f"{cause}; {hint}" if hint else cause)


def _hint_for_lists(kinds: set[type]) -> str | None:
    if str in kinds:
        return _HINT_FOR_TEXT
    if float in kinds:
        return "compare each value to get bool, as in `[[value > 0.5 for value in row] for row in rows]`"
    return "do not mix the two" if kinds == {bool, int} else None


def _out_of_range(x: int, y: int, value: int, ros_remedy: str) -> InputError:
    cause = f"a map's array must hold 0 to 255, but cell [{x}, {y}] is {value}"
    return bad_problem(f"{cause}; for a ROS occupancy grid, give `{ros_remedy}`" if value == _ROS_UNKNOWN else cause)
