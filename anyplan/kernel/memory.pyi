from typing import Generic, TypeAlias, TypeVar

_Item = TypeVar("_Item")

class Array(Generic[_Item]):
    """A C pointer: no length, and no bounds check."""

    def __getitem__(self, index: int) -> _Item: ...
    def __setitem__(self, index: int, value: _Item) -> None: ...

Word: TypeAlias = int
State: TypeAlias = Array[int]

class Memory:
    held: int
    failed: bool
    def release(self, seconds: float = ...) -> bool:
        """Frees for about that long, without the GIL. True once nothing is left."""

    def try_integers(self, count: int) -> Array[int]:
        """Needs no GIL. Look at `failed` before using them."""

    def keep(self, size: int) -> object: ...
    def take(self, size: int) -> object: ...
    def give(self, block: object, size: int) -> None: ...
    def regrow(self, block: object, size: int, new_size: int) -> object: ...
    def zeroed(self, size: int) -> object: ...
    def try_zeroed(self, size: int) -> object: ...
    def words(self, count: int) -> Array[int]: ...
    def reals(self, count: int) -> Array[float]: ...
    def integers(self, count: int) -> Array[int]: ...
    def octets(self, count: int) -> Array[int]: ...

def warm_up() -> None:
    """Touches the cache of memory now, so that the first searches need not."""

def fail_allocation(after: int) -> int:
    """For tests: that many allocations succeed, and the next one fails. With -1, none fails.

    It returns how many were still to succeed, which is -1 once the failure has happened.
    """
