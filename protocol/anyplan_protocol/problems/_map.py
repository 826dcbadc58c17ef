"""A map of free and blocked cells, as the grid and vacuum domains use it."""

import io
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeAlias, cast

from msgspec import Meta, Struct, structs

from .._errors import bad_problem, quote
from .._limits import check_limit
from .._reading import BULK, batches, read
from .._steps import Steps, blank_buffer, finish
from ._array_cells import ArrayCells, flattened, holds_booleans, with_flat_cells
from ._cell_values import BLOCKED as BLOCKED
from ._cell_values import OCCUPIED as OCCUPIED
from ._cell_values import UNKNOWN as UNKNOWN
from ._cell_values import CellValues, cell_values
from ._foreign.graphs import is_graph_object, with_listed_edges
from ._foreign.ros_messages import grid_update_fields, is_occupancy_grid, occupancy_grid_fields
from ._frame import Frame
from ._graph import Edges
from ._problem import Cell, Coordinate, Size, check_inside

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Value: TypeAlias = Annotated[int, Meta(ge=-1, le=255)]
Values: TypeAlias = bytes | Annotated[list[Value], BULK]
MAP_LEGEND = dict.fromkeys(". _GS", 0) | dict.fromkeys("#@OTW", 254)
_UNKNOWN_MARK = 255
_CELLS_IN_A_PIECE = 1 << 15


class Map(Struct, omit_defaults=True):
    """A rectangle of free and blocked cells. Give either `rows` alone, or all of `width`, `height` and `cells`.

    - `rows` has one string for each row, and one character for each cell. A free cell is `.`, `_`, `G`, `S` or a
      space. A blocked cell is `#`, `@`, `O`, `T` or `W`.
    - `width` is the number of columns.
    - `height` is the number of rows.
    - `cells` has a value from 0 to 255 for each cell, row by row, as bytes, a list or an array. As in a Nav2
      costmap, a value below 253 is free, and any other value is blocked.
    - `resolution` is the side of a cell in metres. A problem in metres needs it.
    - `origin` is the `(x, y, yaw)` of the outer corner of cell (0, 0), in metres and radians. By default all are 0.
    - `values` is `"costmap"`, which is the default, or `"occupancy"` for the `data` of a ROS `OccupancyGrid`. An
      occupancy is a percentage from 0 to 100, or else -1 or 255 for an unknown cell.
    - `lethal` is the least occupancy that is a wall. The default is 100.

    For `put_map`, a map may be a graph instead. It then has only `edges` and perhaps `directed`, as a `Graph` has them.

    Wherever a map is accepted, you can also give a `formats.RosMap`, or an object that is shaped like a ROS
    `nav_msgs/OccupancyGrid`. Each brings its own `resolution` and `origin`.
    """

    rows: Annotated[list[str], BULK] | None = None
    width: Size | None = None
    height: Size | None = None
    cells: Values | None = None
    resolution: Annotated[float, Meta(ge=1e-9, le=1e9)] | None = None
    origin: tuple[Coordinate, Coordinate, Coordinate] | None = None
    values: Literal["costmap", "occupancy"] | None = None
    lethal: Annotated[int, Meta(ge=1, le=100)] | None = None
    edges: Edges | None = None
    directed: bool | None = None

    @classmethod
    def from_array(
        cls,
        array: Any,
        *,
        resolution: float | None = None,
        origin: Sequence[float] | None = None,
        values: Literal["costmap", "occupancy"] | None = None,
        lethal: int | None = None,
    ) -> Self:
        """Makes a map from a copy of a two-dimensional numpy array or a list of lists, indexed by y and then by x.

        The array holds either booleans, where `True` is blocked, or cell values from 0 to 255. With
        `values="occupancy"` it may also hold -1. Any other array raises `InputError`. The keywords set the fields
        of the same names.
        """
        map = cls._over_array(array, values == "occupancy")
        assert isinstance(map.cells, ArrayCells)
        cells = io.BytesIO()  # unlike a join, it never holds the map twice
        cells.writelines(map.cells.pieces())
        corner: Any = None if origin is None else tuple(origin)
        return cls(None, map.width, map.height, cells.getvalue(), resolution, corner, values, lethal)

    @classmethod
    def from_occupancy_grid(cls, grid: Any, *, lethal: int | None = None) -> Self:
        """Makes a map from a copy of an object that is shaped like a ROS `nav_msgs/OccupancyGrid`.

        The map has the grid's `resolution` and `origin`, so `to_cell` and `to_metres` work on it. It raises
        `InputError` if the object has another shape, or if its origin is not level.
        """
        return read(occupancy_grid_fields(grid) | {"lethal": lethal}, cls, "bad_problem", "map")

    def to_cell(self, x_m: float, y_m: float) -> tuple[int, int]:
        """Returns the cell that contains a point given in metres. The cell may be off the map.

        It raises `InputError` if the map has no `resolution`.
        """
        frame = self._needed_frame()
        try:
            return frame.cell_of((x_m, y_m))
        except (ValueError, OverflowError):  # NaN and infinity have no floor
            raise bad_problem(f"({x_m:g}, {y_m:g}) m is not a point on any map") from None

    def to_metres(self, cell: Sequence[float]) -> tuple[float, float]:
        """Returns the position of a cell's centre, in metres. It raises `InputError` if the map has no `resolution`."""
        x_m, y_m = self._needed_frame().point_at((cell[0] + 0.5, cell[1] + 0.5))
        return round(x_m, 12), round(y_m, 12)

    def to_array(self) -> "NDArray[np.uint8]":
        """Returns the cells as a new numpy array of costmap values, indexed `[y, x]`.

        A value of 253 or more is a blocked cell. It raises `InputError` if the fields do not describe a map.
        """
        import numpy as np

        raster = finish(self._raster())
        return np.frombuffer(raster.cells, np.uint8).reshape(raster.height, raster.width).copy()

    @classmethod
    def _over_array(cls, array: Any, is_occupancy: bool = False) -> Self:
        """Like `from_array`, but the cells are copied and checked later, a piece at a time."""
        cells = ArrayCells(array, is_occupancy=is_occupancy)
        _check_size(cells.width, cells.height)
        return cls(width=cells.width, height=cells.height, cells=cast(bytes, cells))

    @classmethod
    def _plain(cls, given: Any) -> Any:
        """A map in one of the forms that only Python has becomes its fields. Anything else is returned as it is."""
        if hasattr(given, "_framed_map"):
            given = given._framed_map()
        if isinstance(given, Map):
            if not hasattr(given.cells, "tolist") and given.edges is None:
                return given
            given = {name: value for name, value in structs.asdict(given).items() if value is not None}
        elif is_occupancy_grid(given):
            given = occupancy_grid_fields(given)
        elif is_graph_object(given):
            given = {"edges": given}
        return with_listed_edges(with_flat_cells(given)) if isinstance(given, dict) else given

    def _cell_count(self) -> int:
        """What its raster will hold, before any of it is made."""
        if self.rows is not None:
            width, height = len(next(batches(self.rows))[0]) if len(self.rows) else 0, len(self.rows)
            _check_size(width, height)
            return width * height
        return 0 if self.cells is None else len(self.cells)

    def _is_a_graph(self) -> bool:
        return self.edges is not None and self == Map(edges=self.edges, directed=self.directed)

    def _frame(self) -> Frame | None:
        return None if self.resolution is None else Frame(self.resolution, *(self.origin or ()))

    def _needed_frame(self) -> Frame:
        if (frame := self._frame()) is None:
            raise bad_problem("to convert between metres and cells, the map needs a resolution")
        return frame

    def _values(self) -> CellValues:
        return cell_values(self.values, self.lethal)

    def _raster(self) -> Steps["Raster"]:
        if self._is_a_graph():
            raise bad_problem("map is a graph, and this problem needs a map of cells; a graph needs the domain 'graph'")
        if self.edges is not None or self.directed is not None:
            raise bad_problem("a map of cells cannot have 'edges' or 'directed', which are for a graph")
        sized = (self.width, self.height, self.cells)
        if self.rows is not None and sized == (None, None, None):
            return (yield from read_rows(self.rows, MAP_LEGEND, "map.rows"))
        if self.rows is not None or self.width is None or self.height is None or self.cells is None:
            raise bad_problem("map must have either 'rows' alone, or all of 'width', 'height' and 'cells'")
        _check_size(self.width, self.height)
        if len(self.cells) != self.width * self.height:
            raise bad_problem(f"map.cells has {len(self.cells)} cells, not {self.width} × {self.height}")
        if isinstance(self.cells, bytes | memoryview) and self.values != "occupancy":
            return Raster(self.width, self.height, self.cells)
        # A piece of an array is a step's work: it is many rows, or one row of a list, which is slow to check.
        step = 0 if isinstance(self.cells, ArrayCells) else _CELLS_IN_A_PIECE
        pieces = cost_pieces(self.cells, self._values(), "map.cells")
        return (yield from _gather(self.width, self.height, pieces, step))


class Window(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """A rectangle of new values for a kept map.

    - `x` and `y` are the column and the row of its first cell.
    - `width` and `height` are its size in cells. All of it must be on the map.
    - `cells` has its values row by row, as bytes, a list or an array. They may also be booleans, where `True` is a
      wall and `False` is free on any map.
    - `values` is `"costmap"` or `"occupancy"`, as for a `Map`. By default the cells are of the kind that the map was
      sent with.
    """

    x: int
    y: int
    width: Size
    height: Size
    cells: Values
    values: Literal["costmap", "occupancy"] | None = None

    @classmethod
    def from_array(cls, x: int, y: int, array: Any, *, values: Literal["costmap", "occupancy"] | None = None) -> Self:
        """Makes a window whose first cell is `(x, y)`, from a copy of an array that is indexed by y and then by x.

        The array is a two-dimensional numpy array or a list of lists. It holds either booleans, where `True` is a
        wall, or numbers of the kind that `values` names.
        """
        table = ArrayCells(array, allows_unknown=True)
        values = "costmap" if holds_booleans(array) else values
        return cls(x, y, table.width, table.height, flattened(table, is_occupancy=False), values)

    @classmethod
    def _fields_of(cls, given: Any) -> dict[str, Any]:
        if isinstance(given, Window):
            given = {name: value for name, value in structs.asdict(given).items() if value is not None}
        elif not isinstance(given, dict) or ("data" in given and "cells" not in given):
            given = grid_update_fields(given)
        if holds_booleans(cells := given.get("cells")):
            if getattr(cells, "ndim", 1) == 1 and not isinstance(cells[0], list | tuple):
                cells = b"".join(ArrayCells([cells]).pieces())
            given = given | {"cells": cells, "values": "costmap"}
        return with_flat_cells(given)


def cost_pieces(cells: Values | memoryview | ArrayCells, values: CellValues, name: str) -> Iterator[bytes]:
    """Checked copies of the cells, as a costmap has them, a few at a time."""
    pieces: Iterator[bytes | list[int]]
    if isinstance(cells, ArrayCells):
        pieces = cells.pieces()
    elif isinstance(cells, bytes | bytearray | memoryview):
        pieces = (bytes(cells[first : first + _CELLS_IN_A_PIECE]) for first in range(0, len(cells), _CELLS_IN_A_PIECE))
    else:
        pieces = batches(cells)
    done = 0
    for piece in pieces:
        yield values.as_costs(piece, lambda index: f"{name}[{done + index}]")  # noqa: B023
        done += len(piece)


class Raster:
    """A checked map: one byte a cell, row by row. It never changes."""

    def __init__(self, width: int, height: int, cells: bytes | memoryview) -> None:
        self.width, self.height, self.cells = width, height, cells

    def at(self, cell: Cell) -> int:
        return self.cells[cell[1] * self.width + cell[0]]

    def check_free(self, cell: Cell, name: str) -> None:
        check_inside(cell, self.width, self.height, name)
        if self.at(cell) >= BLOCKED:
            raise bad_problem(f"{name} {list(cell)} is a blocked cell")


def read_rows(rows: list[str], legend: dict[str, int], name: str) -> Steps[Raster]:
    width = len(next(batches(rows))[0]) if len(rows) else 0
    if width == 0:
        raise bad_problem(f"{name} must have at least one row, of at least one cell")
    _check_size(width, len(rows))
    table = bytearray([_UNKNOWN_MARK]) * 256
    for mark, value in legend.items():
        table[ord(mark)] = value

    def translated() -> Iterator[bytes]:
        y, most = 0, _CELLS_IN_A_PIECE // width + 1
        for piece in (batch[first : first + most] for batch in batches(rows) for first in range(0, len(batch), most)):
            for index, length in enumerate(map(len, piece)):
                if length != width:
                    raise bad_problem(f"{name}[{y + index}] has {length} cells, but the first row has {width}")
            cells = "".join(piece).encode("ascii", "replace").translate(table)
            if (at := cells.find(_UNKNOWN_MARK)) >= 0:
                index, x = divmod(at, width)
                kinds = f"a cell is one of {''.join(legend)!r}"
                raise bad_problem(f"{name}[{y + index}] has {quote(piece[index][x])} at x = {x}; {kinds}")
            y += len(piece)
            yield cells

    return (yield from _gather(width, len(rows), translated()))


def _check_size(width: int, height: int) -> None:
    check_limit("map_side", max(width, height), "the map's longer side")
    check_limit("map_cells", width * height, "the map's width × height")


def _gather(
    width: int, height: int, pieces: Iterator[bytes], cells_in_a_step: int = _CELLS_IN_A_PIECE
) -> Steps[Raster]:
    size, filled, work = width * height, 0, 0
    cells = blank_buffer(size)
    for piece in pieces:
        cells[filled : filled + len(piece)] = piece
        filled += len(piece)
        work += len(piece) + 256
        if work >= cells_in_a_step:
            work = 0
            yield
    return Raster(width, height, cells)
