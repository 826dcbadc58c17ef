from anyplan.kernel.memory import Array, Memory

BYTES_A_PAGE: int

class Page:
    costs: Array[float]
    marks: Array[int]

class Sheet:
    is_fenced: bool
    def __init__(self, width: int, height: int, memory: Memory, is_fenced: bool = False) -> None:
        """If it `is_fenced`, only the squares that have been opened can be reached."""

    def page(self, x: int, y: int) -> Page:
        """The page of a cell on the map. If memory has run out, it is one whose cells cannot be reached."""

    def prefetch(self, x: int, y: int) -> None: ...
    def cost(self, x: int, y: int) -> float: ...
    def open_square(self, x: int, y: int) -> None:
        """Opens the 8 × 8 cells that hold this one, if it is on the map. Call it before the search begins."""

    def least_in(self, left: int, top: int, right: int, bottom: int) -> float: ...
