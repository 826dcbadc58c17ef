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

class SlotNotes:
    """The same bytes, for a search with numbered slots."""

    slot: int
    depth: int
    older: int

class BranchNotes:
    """The same bytes, for a search that backtracks."""

    first: int
    taken: int
    discrepancies: int

class Nodes:
    count: int
    draft: State
    """Where a state is built, to be looked up or stored."""

    def __init__(self, memory: Memory, state_words: int, with_notes: bool) -> None: ...
    def index_by_cell(self, width: int, height: int) -> int:
        """Call it first, if every state is one word with x in its low 16 bits and y above them."""

    def has_cell(self, x: int, y: int, g: float) -> bool:
        """Whether the cell is stored with a g as low. The store must be indexed by cell, and not be empty."""

    def find(self) -> int:
        """The node with the draft's state, or NONE."""

    def prefetch_draft(self) -> None:
        """Starts bringing into the cache what `find` would read."""

    def add(self, parent: int, action: int, g: float) -> int:
        """After `find`: stores the draft, in the table in place of any found. NONE if out of memory."""

    def remove_last(self) -> None:
        """Forgets the newest node, which must have replaced none."""

    def clear(self) -> bool:
        """One piece of emptying the store. True when it is done."""

    def at(self, node: int) -> Node: ...
    def state(self, node: int) -> State: ...
    def notes(self, node: int) -> Notes: ...
    def slot_notes(self, node: int) -> SlotNotes: ...
    def branch_notes(self, node: int) -> BranchNotes: ...
    def prefetch(self, node: int) -> None: ...
