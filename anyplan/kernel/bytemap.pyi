from collections.abc import Iterable, Iterator

from _typeshed import ReadableBuffer

from anyplan.kernel.memory import Array
from anyplan.kernel.view import View

OVERLAY_BYTES: int

class Overlay:
    charge: object
    """What counts it against a budget, for as long as some version has it."""

class ByteMap:
    width: int
    height: int
    across: int
    down: int
    """Its size in sectors."""
    version: int
    flat: Array[int]
    """All the cells, row by row, in the first version. NULL in any other."""
    def __init__(self, width: int, height: int, cells: ReadableBuffer) -> None: ...
    def value(self, x: int, y: int) -> int: ...
    def copy_rows(self, first: int, end: int, into: View) -> None:
        """To their places in a buffer that has room for the whole map."""

    def values_in_rows(self, rows: Iterable[int]) -> set[int]: ...
    def changes_since(self, other: ByteMap) -> Iterator[list[tuple[int, int, int]]]:
        """The column, row and version of each sector that the two versions do not share, a band at a time."""

    def box_lower_than(self, other: ByteMap, column: int, row: int, unknown: int) -> tuple[int, int, int, int] | None:
        """The left, top, right and bottom of a sector's cells that are lower here. 255 counts as `unknown`."""

    def draft(self) -> ByteMap:
        """The next version, which can be written until it is sealed."""

    def write(self, x: int, y: int, values: bytes) -> None: ...
    def take_fresh(self) -> list[Overlay]:
        """The overlays that have been made since the last call."""

    def seal(self) -> bool:
        """False if the draft has changed nothing."""

    def at(self, x: int, y: int) -> int: ...
    def read_row(self, x: int, y: int, count: int, out: Array[int]) -> None: ...
    def version_of(self, column: int, row: int) -> int:
        """The version in which a sector last changed."""
