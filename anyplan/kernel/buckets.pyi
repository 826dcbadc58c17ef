from anyplan.kernel.memory import Memory

class Buckets:
    def __init__(self, memory: Memory) -> None: ...
    def restart(self) -> None:
        """Lets the keys of an empty queue begin again from 0."""

    def has_more(self) -> bool:
        """Ask this before each `pop`. After it, `least` is the key of the next item."""

    def least(self) -> float: ...
    def pop(self) -> int: ...
    def push(self, key: float, item: int) -> None:
        """The key must not be negative. One below `least` counts as equal to it."""
