from _typeshed import ReadableBuffer

from anyplan.kernel.memory import Array, State

class View:
    octets: Array[int]
    size: int
    def __init__(self, owner: ReadableBuffer) -> None: ...
    def writable(self) -> Array[int]: ...

def octets_of(state: State) -> Array[int]:
    """The same state, indexed by byte."""

def bit_count(word: int) -> int: ...
def lowest_bit(word: int) -> int: ...
