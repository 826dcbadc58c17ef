from anyplan.kernel.memory import Memory

class Histogram:
    def __init__(self, memory: Memory) -> None: ...
    def reset(self, floor: float) -> None:
        """Empties it. Values just above `floor` get the finest bins."""

    def add(self, f: float) -> None: ...
    def remove(self, f: float) -> None: ...
    def least(self) -> float:
        """No value held is below this. Infinite when none is held."""

    def share_from(self, f: float) -> float:
        """At least this fraction of the values held is `f` or more."""
