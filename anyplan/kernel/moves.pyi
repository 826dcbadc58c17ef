from anyplan.kernel.memory import Memory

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
    def __init__(self, memory: Memory) -> None: ...
    def at(self, index: int) -> Move: ...
    def add(self, action: int, cost: float, h: float, d: float) -> None: ...
