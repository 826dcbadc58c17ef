"""The falling weights of ARA* and restarting weighted A*."""

from __future__ import annotations

import cython

if not cython.compiled:
    from math import floor

    from anyplan.algorithms.params import ScheduleParams
    from anyplan.kernel.memory import Memory


class Schedule:
    def __init__(self, params: ScheduleParams, memory: Memory) -> None:
        listed = params.schedule or []
        self.first = listed[0] if listed else params.weight or 2.5
        self.decrement = params.decrement or 0.02
        self.count, self.position = len(listed), 0
        self.memory = memory
        self.weights = self.memory.reals(self.count)
        for index, weight in enumerate(listed):
            self.weights[index] = weight

    def next_below(self, weight: float) -> float:
        """The first weight that is less than this one, or 1."""
        if self.count:
            while self.position < self.count and self.weights[self.position] >= weight:
                self.position += 1
            return self.weights[self.position] if self.position < self.count else 1.0
        steps = floor((self.first - weight) / self.decrement + 1e-6) + 1
        lower = min(self.first - steps * self.decrement, weight * (1 - 1e-9))
        return lower if lower > 1 + 1e-9 else 1.0
