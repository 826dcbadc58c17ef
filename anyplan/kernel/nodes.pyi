from anyplan.kernel.memory import Memory, State

NONE: int

class Node:
    g: float
    parent: int
    action: int

class Notes:
    """What an algorithm that asks for notes may keep with each node."""

    h: float
    d: float
    mark: int

class Nodes:
    count: int
    draft: State
    """Where a state is built, to be looked up or stored."""

    def __init__(self, memory: Memory, state_words: int, with_notes: bool) -> None: ...
    def find(self) -> int:
        """The node with the draft's state, or NONE."""

    def prefetch_draft(self) -> None:
        """Starts bringing into the cache what `find` would read."""

    def add(self, parent: int, action: int, g: float) -> int:
        """After `find`: stores the draft, in the table in place of any found. NONE if out of memory."""

    def append(self, parent: int, action: int, g: float) -> int:
        """Stores the draft outside the table. NONE if out of memory."""

    def truncate(self, count: int) -> None:
        """Drops the newest nodes, which must be outside the table."""

    def clear(self) -> bool:
        """One piece of emptying the store. True when it is done."""

    def at(self, node: int) -> Node: ...
    def state(self, node: int) -> State: ...
    def notes(self, node: int) -> Notes: ...
    def prefetch(self, node: int) -> None: ...
