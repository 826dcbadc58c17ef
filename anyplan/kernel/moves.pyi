from anyplan.kernel.memory import Memory
from anyplan.kernel.nodes import Nodes

class Move:
    action: int
    cost: float
    h: float
    d: float

class Child:
    """A node that was not built."""

    parent: int
    action: int
    g: float
    h: float
    d: float

class Moves:
    memory: Memory
    count: int
    known: Nodes | None
    """The store of a search that has no use for duplicates. A domain may then leave them out, and count them."""
    parent_g: float
    skipped: int
    wants_h: bool
    wants_d: bool
    """A search may clear these two. A domain for which they are dear may then give 0 for h, and 0 or 1 for d."""

    def __init__(self, memory: Memory) -> None: ...
    def at(self, index: int) -> Move: ...
    def swap(self, one: int, other: int) -> None: ...
    def add(self, action: int, cost: float, h: float, d: float) -> None: ...
