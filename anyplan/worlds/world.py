"""The contract of anything that can be kept under a name."""

from collections.abc import Callable, Hashable
from typing import Any, ClassVar, Self, TypeAlias

from anyplan.worlds.budget import Charge
from anyplan_protocol._steps import Steps

# A world calls it with a number of bytes before it allocates them, and holds what it returns for as long as it has
# those bytes. It raises if there is no room.
Reserve: TypeAlias = Callable[[int], Steps[Charge | None]]


class Lineage:
    """What all the versions of a world have in common. A table that follows changes lives as long as this does."""

    def __init__(self, charges: list[Charge | None]) -> None:
        self.charges = charges  # for the first version, of which later ones share much
        self.is_kept = False  # so tables about it are worth sharing
        self.notes: dict[Hashable, Any] = {}  # what domains have learned from their searches

    @property
    def size(self) -> int:
        return sum(charge.size for charge in self.charges if charge)


class World:
    """One version of a world. It never changes, so a running search keeps the version that it began on."""

    noun: ClassVar[str]  # what messages call it
    shelf: ClassVar[str] = "map"  # the worlds on one shelf share their names, and the requests that keep them
    lineage: Lineage

    @property
    def is_kept(self) -> bool:
        return self.lineage.is_kept

    @classmethod
    def load(cls, source: Any, reserve: Reserve) -> Steps[Self]:
        """Checks what an agent sent, and makes the first version. Raises InputError if it is bad."""
        raise NotImplementedError

    def patched(self, patch: Any, reserve: Reserve) -> Steps[Self]:
        """The next version, or this one if the patch changes nothing. Raises InputError if any of it is bad."""
        raise NotImplementedError

    def rebuilt(self, patch: Any, reserve: Reserve) -> Steps[Self]:
        """A copy with the patch, if there is one. It begins a new lineage, so earlier patches take no memory in it."""
        raise NotImplementedError

    def review(self, before: Self | None) -> Steps[list[str]]:
        """Looks over a version that is about to be kept. Returns warnings about what is probably a mistake."""
        yield
        return []

    def order_tables(self, resources: Any) -> None:
        """Asks for the tables that every search on it will want, for idle time to build."""

    def bulk(self) -> object:
        """The part that takes long to free."""
        raise NotImplementedError
