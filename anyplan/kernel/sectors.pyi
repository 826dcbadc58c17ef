from anyplan.kernel.memory import Array, Memory

SECTOR_BYTES: int

class Sector:
    values: Array[int]
    """Row by row. Cells that are off the map are walls."""
    rows: Array[int]
    columns: Array[int]
    """A word for each row or column, with a bit for each cell that cannot be entered."""
    squares: Array[int]
    """A word for each square of 8 × 8 cells, with a bit for each cell that can be entered."""
    typical: Array[int]
    """For each square, the value that a path across it is likely to meet."""

class SectorCache:
    count: int
    def __init__(self, count: int) -> None: ...

class HeldSectors:
    cache: SectorCache | None
    table: Array[Sector]
    """NULL where none is held yet."""
    count: int
    def __init__(self, room: int, cache: SectorCache | None, memory: Memory) -> None: ...
    def release(self) -> None: ...
    def find(self, index: int, version: int) -> Sector:
        """Holds the cache's sector, if it is of that version. Otherwise NULL."""

    def make(self, index: int, version: int) -> Sector:
        """Holds a new one, whose `values` are to be filled. NULL if memory has run out."""

    def finish(self, index: int) -> None:
        """Works out the rest from its `values`, and offers it to the cache."""

def solid_sector() -> Sector:
    """One that is all wall."""
