"""The paper's grid, noting the order in which cells are expanded, for pictures."""

from __future__ import annotations

import cython

from anyplan.domains.grid.rules import GridPaths

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Grid


class RecordingGrid(GridPaths):
    def load(self, problem: Grid, resources: Resources) -> Steps[None]:
        yield from GridPaths.load(self, problem, resources)
        self.ranks, self.ranked = self.memory.integers(self.width * self.height), 0

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        at = (state[0] >> 16) * self.width + (state[0] & 0xFFFF)
        if self.ranks[at] == 0:
            self.ranked += 1
            self.ranks[at] = self.ranked
        GridPaths.list_moves(self, state, last_action, moves)

    def expansion_order(self) -> list[tuple[int, int]]:
        """The cells that have been expanded, by the first time that each was. Call it before `release`."""
        order = [(0, 0)] * self.ranked
        for at in range(self.width * self.height):
            if self.ranks[at]:
                order[self.ranks[at] - 1] = at % self.width, at // self.width
        return order
