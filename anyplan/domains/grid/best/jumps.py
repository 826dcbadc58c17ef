"""Jump points, for 8-way moves at unit cost.

Harabor and Grastien, "The JPS Pathfinding System", SoCS 2012, whose rules cut no corners. A step
runs straight or diagonally to the next cell where a shortest path may have to turn. Which turns are tried
depends on the direction of arrival. Any cheapest arrival will do, so a state is still just a cell: a
turn that it rules out can be taken earlier on that same path, at no more cost.

A straight run reads 64 cells at a time from a sector's bits, as in their "Improving Jump Point Search", ICAPS 2014.
So there is no table of runs for a patch to spoil.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.kernel.bits import highest_bit
    from anyplan.kernel.view import lowest_bit
    from anyplan.maps.layer import Layer
    from anyplan.maps.places import Places
    from anyplan.maps.steps import DX, DY, TOO_NEAR

# A long run or diagonal stops early, at a cell that is then expanded. That keeps a step short, and keeps a short
# query from making distant sectors. Longer ones mean fewer expansions in the open.
FEWEST_WORDS, MOST_WORDS, RUNS_IN_A_DIAGONAL = 2, 12, 16
ALL = 2**64 - 1


class Jumps:
    def __init__(self, layer: Layer, goals: Places, steps_to_a_goal: float) -> None:
        self.layer, self.goals, self.words_read = layer, goals, 0
        self.most_words = min(FEWEST_WORDS + cython.cast(cython.int, steps_to_a_goal) // 32, MOST_WORDS)

    def may_follow(self, x: int, y: int, came: int, direction: int) -> bool:
        dx, dy, came_x, came_y = DX[direction], DY[direction], DX[came], DY[came]
        if dx * came_x < 0 or dy * came_y < 0:
            return False
        if came >= 4 or direction == came:
            return True
        # A turn is needed only round the end of a wall.
        side_x, side_y = 0 if came_x else dx, 0 if came_y else dy
        return not self._is_free(x - came_x + side_x, y - came_y + side_y)

    def jump(self, x: int, y: int, direction: int) -> int:
        """The cells to a goal or the next turn, or 0 if a wall comes first."""
        if direction < 4:
            return self._run(x, y, direction)
        dx, dy, cells = DX[direction], DY[direction], 0
        across, down, self.words_read = 0 if dx > 0 else 1, 2 if dy > 0 else 3, 0
        while self._is_free(x + dx, y) and self._is_free(x, y + dy) and self._is_free(x + dx, y + dy):
            x, y, cells = x + dx, y + dy, cells + 1
            if self.goals.index_of(x, y) >= 0 or self._run(x, y, across) or self._run(x, y, down):
                return cells
            if self.words_read > RUNS_IN_A_DIAGONAL * self.most_words:
                return cells
        return 0

    def _run(self, x: int, y: int, direction: int) -> int:
        line, along, step = y if direction < 2 else x, x if direction < 2 else y, DX[direction] + DY[direction]
        reach = self._scan(direction < 2, line, along, step)
        turns, reach = reach > 0, abs(reach)
        for goal in range(self.goals.count):
            if line == (self.goals.ys[goal] if direction < 2 else self.goals.xs[goal]):
                to_goal = ((self.goals.xs[goal] if direction < 2 else self.goals.ys[goal]) - along) * step
                if 0 < to_goal <= reach:
                    turns, reach = True, to_goal
        return reach if turns else 0

    def _scan(self, is_row: bool, line: int, along: int, step: int) -> int:
        """The cells to the next turn, or minus the cells that are free before a wall."""
        first, left_before, right_before = along & ~63, 0, 0
        ahead = ALL << (along & 63) << 1 if step > 0 else ~(ALL << (along & 63))
        for _ in range(self.most_words):
            own = self._word(is_row, line, first)
            left, right = self._word(is_row, line - 1, first), self._word(is_row, line + 1, first)
            self.words_read += 1
            # A turn is a cell with a free cell beside it, where the cell before it had a blocked one.
            if step > 0:
                stops = own | (left << 1 | left_before >> 63) & ~left | (right << 1 | right_before >> 63) & ~right
            else:
                stops = own | (left >> 1 | left_before << 63) & ~left | (right >> 1 | right_before << 63) & ~right
            if stops & ahead:
                stop = lowest_bit(stops & ahead) if step > 0 else highest_bit(stops & ahead)
                return 1 - abs(first + stop - along) if own >> stop & 1 else abs(first + stop - along)
            first, left_before, right_before, ahead = first + 64 * step, left, right, ALL
        return first - 1 - along if step > 0 else along - first - 64

    def _word(self, is_row: bool, line: int, first: int) -> int:
        if is_row:
            return self.layer.sector(first, line).rows[line & 63]
        return self.layer.sector(line, first).columns[line & 63]

    def _is_free(self, x: int, y: int) -> bool:
        return self.layer.value(x, y) < TOO_NEAR
