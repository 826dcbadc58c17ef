from anyplan.kernel.memory import Memory

class AbstractNode:
    cells: int
    sibling: AbstractNode
    """The next node of the same square, or NULL."""
    parent: AbstractNode
    g: float
    price: float
    number: int
    x: int
    y: int
    """The square's first cell."""
    is_closed: bool
    is_target: bool
    is_avoided: bool  # no diagonal may pass through it, since that would not pay its price

class AbstractNodes:
    count: int
    def __init__(self, width: int, height: int, memory: Memory) -> None: ...
    def add(self, x: int, y: int, cells: int, price: float) -> AbstractNode:
        """In the square that holds a cell of the map. NULL if memory has run out."""

    def at(self, number: int) -> AbstractNode: ...
    def first_in(self, x: int, y: int) -> AbstractNode: ...
