from collections.abc import Iterator

from anyplan.kernel.memory import Array, Memory

def prefetch(address: object) -> None:
    """Starts bringing it into the processor's cache."""

class AdjacencyList:
    heads: Array[int]
    costs: Array[float]
    """An arc that costs infinity is closed."""
    count: int

class Visit:
    """What each side of a search from both ends knows of a node."""

    g: Array[float]
    h: Array[float]
    parent: Array[int]
    is_open: Array[bool]

class OwnAdjacencyList:
    size: int
    charge: object
    """What counts it against a budget, for as long as some version has it."""

class Arcs:
    nodes: int
    version: int
    first: Array[int]
    heads: Array[int]
    costs: Array[float]
    """The first version's arrays, for its maker to fill. A node's arcs run from its `first` to the next node's."""
    def __init__(self, nodes: int, arcs: int, memory: Memory) -> None: ...
    def arcs_from(self, node: int) -> AdjacencyList: ...
    def changes_since(self, other: Arcs) -> Iterator[tuple[int, int, float] | None]:
        """The calls of `set_cost` that would turn the other version into this one. None marks each changed node."""

    def draft(self) -> Arcs:
        """The next version, which can be changed until it is sealed."""

    def set_cost(self, tail: int, head: int, cost: float) -> int:
        """Changes the first arc between them, or adds one. Returns how many arcs it had to look at."""

    def take_fresh(self) -> list[OwnAdjacencyList]:
        """The adjacency lists that have been made, or have grown, since the last call."""

    def seal(self) -> bool:
        """False if the draft has changed nothing."""
