from anyplan.kernel.histogram import Histogram
from anyplan.kernel.memory import Memory

class Entry:
    key: float
    tie: float
    node: int
    action: int

class Queues:
    count: int
    def __init__(self, memory: Memory, count: int) -> None: ...
    def extend(self) -> bool:
        """Adds an empty queue. False if out of memory."""

    def size(self, queue: int) -> int: ...
    def push(self, queue: int, key: float, tie: float, node: int, action: int) -> None:
        """Neither key nor tie may be negative."""

    def first(self, queue: int) -> Entry: ...
    def pop(self, queue: int) -> Entry: ...
    def pop_any(self, queue: int) -> Entry:
        """Removes whichever entry is quickest to remove."""

    def prefetch(self, queue: int) -> None:
        """Warms the cache for a `pop` or `push`."""

    def clear(self, queue: int) -> bool:
        """Empties the queue at once, and frees one piece of it. True when all is freed."""

    def prune(self, queue: int, tie: float, histogram: Histogram) -> bool:
        """One piece of dropping, here and in the histogram, the entries whose tie is this or more.

        Until it returns True, nothing else may use the queue, and no other may be pruned.
        """
