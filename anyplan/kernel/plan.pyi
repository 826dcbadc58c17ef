from anyplan.kernel.memory import Array

class Plan:
    cost: float
    """The sum of the true costs of its actions."""
    g: float
    """The same, in the costs that the search adds up."""
    d_left: float
    h_left: float
    """The estimates for the state at which a partial plan ends."""
    length: int
    failed: bool
    def packed(self) -> bytes:
        """The agent's actions, as one msgpack array."""

    def is_more_promising_than(self, other: Plan) -> bool:
        """For two partial plans."""

    def held(self) -> int: ...
    def prepend_code(self, action: int) -> None: ...
    def code_count(self) -> int: ...
    def code(self, index: int) -> int: ...
    def add_number(self, number: int, cost: float) -> None: ...
    def add_pair(self, first: int, second: int, cost: float) -> None: ...
    def add_packed(self, text: Array[int], start: int, end: int, cost: float) -> None:
        """Adds an action that is msgpack already."""
