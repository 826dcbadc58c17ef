"""Sorts numbered things into groups by a key, in short pieces. It is a counting sort."""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.kernel.memory import Array, Memory
    from anyplan_protocol._steps import Steps

IN_A_PIECE = 8192


class Groups:
    """The things with key k are `items[first[k]]` up to `items[first[k + 1]]`, in the order of their numbers."""

    keys: Array[int]  # to be set before `sort`. A thing whose key is negative is left out

    def __init__(self, memory: Memory, key_count: int, count: int) -> None:
        self.memory, self.key_count, self.count = memory, key_count, count
        self.first, self.items = self.memory.integers(key_count + 1), self.memory.integers(count)
        self.done = 0

    def sort(self) -> Steps[None]:
        while not self._sort_a_piece():
            yield

    def _sort_a_piece(self) -> bool:
        """It counts the things, sums the counts, and then places the things from the last to the first."""
        count, summed = self.count, self.count + self.key_count
        begin, end = self.done, min(self.done + IN_A_PIECE, summed + count)
        for thing in range(begin, min(end, count)):
            if self.keys[thing] >= 0:
                self.first[self.keys[thing]] += 1
        for key in range(max(begin, count) - count, min(end, summed) - count):
            self.first[key + 1] += self.first[key]
        for step in range(max(begin, summed), end):
            thing = summed + count - 1 - step
            if self.keys[thing] >= 0:
                self.first[self.keys[thing]] -= 1
                self.items[self.first[self.keys[thing]]] = thing
        self.done = end
        return end == summed + count
