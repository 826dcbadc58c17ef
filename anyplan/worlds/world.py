"""The contract of anything that can be kept under a name."""

from collections.abc import Callable
from typing import Any, ClassVar, Self, TypeAlias

from anyplan_protocol._steps import Steps

# A world calls it with a number of bytes before it allocates them. It raises if there is no room.
Reserve: TypeAlias = Callable[[int], Steps[None]]


class World:
    """One version of a world. It never changes, so a running search keeps the version that it began on."""

    noun: ClassVar[str]  # what messages call it
    is_kept = False  # so tables about it are worth sharing
    charges: object = None  # what counts it against a budget, for as long as it lives

    @classmethod
    def load(cls, source: Any, reserve: Reserve) -> Steps[Self]:
        """Checks what an agent sent, and makes the first version. Raises InputError if it is bad."""
        raise NotImplementedError

    def patched(self, patch: Any, reserve: Reserve) -> Steps[Self]:
        """The next version, or this one if the patch changes nothing. Raises InputError if any of it is bad."""
        raise NotImplementedError

    def bulk(self) -> object:
        """The part that takes long to free."""
        raise NotImplementedError
