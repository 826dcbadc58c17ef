from anyplan.kernel.memory import Memory

class Part:
    cells: int
    sibling: Part
    """The next part of the same square, or NULL."""
    parent: Part
    g: float
    price: float
    number: int
    x: int
    y: int
    """The square's first cell."""
    is_closed: bool
    is_target: bool
    is_avoided: bool  # no diagonal may pass through it, since that would not pay its price

class Parts:
    count: int
    def __init__(self, width: int, height: int, memory: Memory) -> None: ...
    def add(self, x: int, y: int, cells: int, price: float) -> Part:
        """In the square that holds a cell of the map. NULL if memory has run out."""

    def at(self, number: int) -> Part: ...
    def first_in(self, x: int, y: int) -> Part: ...
