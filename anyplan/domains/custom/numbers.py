"""Finds the number of a user's state, as a dict would.

Looking states up is most of what a search adds to the user's own code. This table hashes a new state once,
makes no Python integer for it, and misses the cache less often than a dict. It is probed linearly.
"""

from __future__ import annotations

from typing import Any

import cython

if not cython.compiled:
    from ctypes import memset

    from anyplan.kernel.memory import Memory

    Slot = uint64_t = Any  # from numbers.pxd

FIRST_SLOTS = 256
MIXER = 0x9E3779B97F4A7C15  # an integer is its own hash, and those of neighbouring states would cluster


class Numbers:
    def __init__(self, memory: Memory, states: list[Any]) -> None:
        """A state's number is its place in `states`."""
        self.memory, self.states = memory, states
        self.size = self.count = 0
        self.slots: Any = cython.NULL

    def find(self, state: Any) -> int:
        """Its number, or -1. After -1, `add` gives that state its number."""
        code = (cython.cast(uint64_t, hash(state)) * MIXER) >> 32
        if 2 * self.count >= self.size:
            self._move_to(max(2 * self.size, FIRST_SLOTS))
        place = code & (self.size - 1)
        while self.slots[place].number >= 0:
            number: int = self.slots[place].number
            if self.slots[place].code == code and (self.states[number] is state or self.states[number] == state):
                return number
            place = (place + 1) & (self.size - 1)
        self.code, self.place = code, place
        return -1

    def add(self, number: int) -> None:
        self.slots[self.place].code, self.slots[self.place].number = self.code, number
        self.count += 1

    def _move_to(self, size: int) -> int:
        slots = cython.cast(cython.pointer(Slot), self.memory.take(size * cython.sizeof(Slot)))
        if slots == cython.NULL:
            raise MemoryError("no room for more states")
        memset(slots, 0xFF, size * cython.sizeof(Slot))  # every slot's number is -1
        for index in range(self.size):
            if self.slots[index].number >= 0:
                place = self.slots[index].code & (size - 1)
                while slots[place].number >= 0:
                    place = (place + 1) & (size - 1)
                slots[place] = self.slots[index]
        self.memory.give(self.slots, self.size * cython.sizeof(Slot))
        self.slots, self.size = slots, size
        return 0
