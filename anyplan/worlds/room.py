"""The part of the budget that stays free, so that the kept maps and models can always be changed.

A change needs the old version and the new one at once. So there is room for the largest single change, and large
changes take turns in it.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from anyplan.worlds.budget import SHARE_FOR_CHANGES, SHARE_FOR_INPUT, Budget, Charge, Tally
from anyplan.worlds.world import World
from anyplan_protocol import PlannerError
from anyplan_protocol._steps import Steps

# The most that the kept worlds and the room may take together. New worlds stop first, at SHARE_FOR_INPUT. The steps
# from there to SHARE_FOR_CHANGES are for overlays, for replacements that are a little larger, and for waiting replies.
_SHARE_WITH_PATCHES, _SHARE_WITH_REPLACEMENTS = 0.93, 0.94
_SHARE_OF_A_LARGE_CHANGE = 0.25  # a world that needs more is kept even with no room, rather than not at all
_SECONDS_TO_BE_FREED = 0.1  # a worker may be in the middle of a slice of the search that holds an old version


@dataclass(eq=False)
class Kept:
    """The newest version of a world, and what it takes of the budget."""

    world: World
    room: int = 0  # that stays free for changing it
    patches: Tally = field(default_factory=Tally)

    def __post_init__(self) -> None:
        self.size = self.world.lineage.size


class Room:
    def __init__(self, budget: Budget, set_aside: int = 0) -> None:
        """`set_aside` is for other things that stay, and cannot give way."""
        self.free_something_old: Callable[[], bool] = budget.tables.drop_an_idle_one  # False if there is nothing
        self._budget, self._set_aside = budget, set_aside
        self._kept: set[Kept] = set()
        self._size = self._rebuilds = 0

    def add(self, kept: Kept) -> None:
        self._kept.add(kept)
        self._size = max(self._size, kept.room)

    def remove(self, kept: Kept) -> None:
        self._kept.remove(kept)
        self._size = max((other.room for other in self._kept), default=0)

    def admit(self, new: Kept, old: Kept | None, what: str, loading_bytes: int, frame_bytes: int) -> list[str]:
        """Sets the room of a world that is about to be kept, and returns any warnings. Raises `busy` if it has none."""
        budget = self._budget.size
        others = max((kept.room for kept in self._kept if kept is not old), default=0)
        held = self._held() + new.size - (old.size + old.patches.bytes_held if old else 0)
        free = int((_SHARE_WITH_REPLACEMENTS if old else SHARE_FOR_INPUT) * budget) - held
        large, to_replace = int(_SHARE_OF_A_LARGE_CHANGE * budget), loading_bytes + frame_bytes
        to_patch = min(loading_bytes + new.size, large)  # a patch to all of it has a frame of about its size
        wanted = max(to_replace, to_patch)
        needed = max(others, wanted if to_replace <= large else 0)
        if needed > free and (old is None or new.size > old.size):
            why = f"kept maps and models would hold {held} bytes, and {needed} must stay free for changing them"
            raise PlannerError("busy", f"no room for {what} within the limit memory_bytes of {budget}; {why}")
        if to_replace <= (available := max(free, old.room if old else 0)):
            new.room = min(wanted, available)
            return []
        return [
            f"{what} leaves no room for a second copy within the limit memory_bytes of {budget}, so replacing it or"
            " patching much of it may be refused with busy; drop it before you put it again, or raise the limit"
        ]

    def is_needed_for(self, size: int) -> bool:
        """Whether so many more fixed bytes would reach into the room."""
        return self._budget.fixed + size + self._size > _SHARE_WITH_PATCHES * self._budget.size

    def spares_a_patch(self, size: int) -> bool:
        """Whether patches may hold so many more bytes. Frames and old versions do not count, because they pass."""
        most = _SHARE_WITH_PATCHES * self._budget.size
        return not self.is_needed_for(size) or self._held() + size + self._size <= most

    def clear_for(self, size: int, in_all: int, is_a_rebuild: bool = False) -> Steps[None]:
        """Frees old versions until `size` more bytes fit, unless a change of `in_all` bytes can never fit.

        It also waits for rebuilds to end. A rebuild does not, because its patch can do without it.
        """
        most, patience = SHARE_FOR_CHANGES * self._budget.size, time.perf_counter() + _SECONDS_TO_BE_FREED
        if self._budget.fixed + size <= most or self._held() + in_all > most:
            return
        while self._budget.fixed + size > most and time.perf_counter() < patience:
            if (self._rebuilds and not is_a_rebuild) or self.free_something_old():
                patience = time.perf_counter() + _SECONDS_TO_BE_FREED
            yield

    def reserve(
        self, what: str, is_a_change: bool, tally: Tally, size: int, is_a_rebuild: bool = False
    ) -> Steps[Charge | None]:
        if is_a_change:
            yield from self.clear_for(size, tally.bytes_held + size, is_a_rebuild)
        share = SHARE_FOR_CHANGES if is_a_change else SHARE_FOR_INPUT
        charge = self._budget.charge(size, f"{what} of {size} bytes", share)
        tally.add(charge)
        while self._budget.give_way():
            yield
        return charge

    def rebuild(self, world: World, patch: object, what: str) -> Steps[World]:
        self._rebuilds += 1
        try:
            return (yield from world.rebuilt(patch, partial(self.reserve, what, True, Tally(), is_a_rebuild=True)))
        finally:
            self._rebuilds -= 1

    def _held(self) -> int:
        return self._set_aside + sum(kept.size + kept.patches.bytes_held for kept in self._kept)
