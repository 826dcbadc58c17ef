"""A bound for the platform game that knows gravity: breadth-first search back from the goal, over boxes of states.

A box is a strip of 13 values of x, a band of 48 values of y, and a kind: dry or wet, with an exact
phase (vy and lift). One box leads to another if some state of the first might. So every plan is a
path through boxes, and a box that the search never reaches is a dead end. The search stops once it
is well past the start, and then its last depth is the bound for all boxes left.

Rounding must not add up, or a box could fly. A strip is one frame's run, so a frame moves one strip
at most. Each kind's bands are shifted by the distance fallen in getting to its phase, so that a
frame of free flight takes a band exactly onto another.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.domains.platform.physics import WATER, Level
    from anyplan.kernel.memory import Memory

    # The .pxd gives these to C as constants, for the sake of the divisions.
    STRIP, BAND, LIFTS, PHASES, AT_REST = 13, 48, 8, 89, 40
    OPEN, FLOOR, CEILING, DRY, WET, ODD = 1, 2, 4, 8, 16, 32

MOST_TILES = 128 * 128
BYTES_A_TILE = 5200  # or twice that, if the level has water
WORK_IN_A_PIECE = 200
DEEPEST = 65_000


class GravityBound:
    def __init__(self, level: Level, memory: Memory, has_water: bool, body: tuple[int, int, int, int]) -> None:
        """The bound holds for all that this body can reach."""
        self.level, self.memory = level, memory
        self.start_x, self.start_y, self.start_vy, self.start_lift = body
        self.strips = 128 * self.level.width // STRIP + 1
        self.bands = 128 * self.level.height // BAND + 2
        self.media = 2 if has_water else 1
        boxes = self.media * PHASES * self.bands * self.strips
        # A depth is stored plus 1, so that fresh memory means "not reached".
        self.depths = cython.cast(cython.p_ushort, self.memory.octets(2 * boxes))
        self.ground = self.memory.octets((self.level.height + 2) * self.strips)
        self.room = max(boxes // 32, 1 << 15)
        self.queue = self.memory.integers(self.room)
        self.rows_surveyed = self.phases_seeded = self.first = self.waiting = self.left_at_depth = 0
        self.depth, self.cut_short = 1, False
        self.shifts: list[int]
        for wet in range(2):
            rising, gravity = wet * PHASES + LIFTS, 2 - wet
            for lift in range(1, LIFTS + 1):
                self.shifts[rising - lift] = 32 * lift % BAND
            for gained in range(gravity, PHASES - LIFTS):
                self.shifts[rising + gained] = (self.shifts[rising + gained - gravity] + gained - 32 + BAND) % BAND

    def prepare(self) -> bool:
        if self.rows_surveyed < self.level.height:
            self._survey(self.rows_surveyed)
            self.rows_surveyed += 1
            return False
        if self.phases_seeded < self.media * PHASES:
            self._seed(self.phases_seeded)
            self.phases_seeded += 1
            return False
        self.work = 0
        while self.work < WORK_IN_A_PIECE:
            if self.waiting == 0 or self.cut_short:
                return True
            if self.left_at_depth == 0:
                self.left_at_depth, self.depth = self.waiting, self.depth + 1
                self.cut_short = self._is_deep_enough()
            entry = self.queue[self.first]
            self.first = self.first + 1 if self.first + 1 < self.room else 0
            self.waiting, self.left_at_depth = self.waiting - 1, self.left_at_depth - 1
            self._undo_frame(entry >> 22, entry >> 12 & 0x3FF, entry & 0xFFF)
            self.work += 1
        return False

    def frames(self, x: int, y: int, vy: int, lift: int) -> float:
        """No plan from this body is shorter. Negative if there is no plan."""
        if lift > 0 and vy != -32:  # no frame leads here, but a problem's `body` may
            return 0
        kind = AT_REST + vy - lift
        if self.level.tile((x + 42) >> 7, (y + 58) >> 7) == WATER:
            kind += PHASES
        depth: int = self.depths[self._box(kind, self._band(kind, y), x // STRIP)]
        if depth > 0:
            return depth - 1
        return self.depth - 1 if self.cut_short else -1

    def _is_deep_enough(self) -> bool:
        """Whether the boxes left are so much farther than the start that a search will hardly ask about them."""
        from_start = self.frames(self.start_x, self.start_y, self.start_vy, self.start_lift)
        return self.depth == DEEPEST or (from_start > 0 and self.depth > 1.5 * from_start + 60)

    def _survey(self, row: int) -> None:
        for strip in range(self.strips):
            facts = 0
            for side in range(2):  # between a strip's two sides, the tiles under the body change once at most
                x = STRIP * strip + side * (STRIP - 1)
                if not self.level.blocks_row(x, row):
                    facts |= OPEN | (WET if self.level.tile((x + 42) >> 7, row) == WATER else DRY)
                    facts |= FLOOR if self.level.blocks_row(x, row + 1) else 0
                    facts |= CEILING if self.level.blocks_row(x, row - 1) else 0
            self.ground[(row + 1) * self.strips + strip] |= facts
        for column in range(self.level.width):
            if column == (self.start_x + 42) >> 7 and row == (self.start_y + 58) >> 7:
                self._allow_odd_speeds(column, row, 7)
            elif self.level.tile(column, row) == WATER:
                self._allow_odd_speeds(column, row, 5)

    def _allow_odd_speeds(self, column: int, row: int, reach: int) -> None:
        """Leaving out odd vy elsewhere halves the search.

        Only water or a problem's `body` makes vy odd. In air that lasts 40 frames at most, in which the
        body goes no more than 520 across, 256 up or 576 down. The lift of a `body` adds 8 frames.
        """
        first = max(128 * (column - reach), 0) // STRIP
        end = min(128 * (column + reach) // STRIP + 8, self.strips)
        for near in range(max(row - reach + 2, 0), min(row + reach + 1, self.level.height)):
            ground = cython.address(self.ground[(near + 1) * self.strips])
            for strip in range(first, end):
                ground[strip] |= ODD

    def _seed(self, kind: int) -> None:
        left, top = 128 * self.level.goal_x - 42, 128 * self.level.goal_y - 58
        if (kind >= PHASES) == (self.level.tile(self.level.goal_x, self.level.goal_y) == WATER):
            for band in range(self._band(kind, max(top, 0)), self._band(kind, top + 127) + 1):
                for strip in range(max(left, 0) // STRIP, (left + 127) // STRIP + 1):
                    self._add(kind, band, strip)

    def _undo_frame(self, kind: int, band: int, strip: int) -> None:
        """Reaches every box that may be one frame before this one."""
        top = BAND * (band - 1) + self.shifts[kind]
        if not self._clip(strip, top, top + BAND - 1):
            return
        low, high = self.low, self.high
        phase = kind - PHASES if kind >= PHASES else kind
        self._undo_buttons(phase, strip, low - speed(phase), high - speed(phase))
        if phase != AT_REST:
            return
        row = high >> 7
        ceiling, floor = 128 * row, 128 * row + 12
        if low <= floor <= high and self._ground(strip, row) & FLOOR:
            for stopped in range(AT_REST + 1, PHASES):
                self._undo_buttons(stopped, strip, floor - speed(stopped) + 1, floor)
            self.work += PHASES // 2
        if low <= ceiling and self._ground(strip, row) & CEILING:
            for stopped in range(AT_REST):
                self._undo_buttons(stopped, strip, ceiling, ceiling - speed(stopped) - 1)
            self.work += PHASES // 2

    def _undo_buttons(self, phase: int, strip: int, low: int, high: int) -> None:
        """The body is in this phase and strip, with y from `low` to `high`, and only y has yet to move."""
        if not self._clip(strip, low, high):
            return
        low, high = self.low, self.high
        if phase == 0:
            self._undo_jump(strip, low, high)
            return
        near_water = self._ground(strip, (low + 58) >> 7) & ODD
        for wet in range(self.media if near_water else 1):
            first = last = phase - 1 if phase <= LIFTS else phase - 2 + wet
            if phase > LIFTS and first < LIFTS:
                continue
            if phase > LIFTS and first == LIFTS:  # jump may be let go with any lift left
                first = 0
            if phase == PHASES - 1:  # at top speed, it may have gained less
                last = phase
            for before in range(first, last + 1):
                self._reach(wet, before, strip, low, high)

    def _undo_jump(self, strip: int, low: int, high: int) -> None:
        row = high >> 7
        floor = 128 * row + 12
        if not low <= floor <= high:
            return
        for beside in range(max(strip - 1, 0), min(strip + 2, self.strips)):
            facts = self._ground(beside, row)
            for kind in range(self.media * PHASES if facts & FLOOR else 0):
                if facts & (WET if kind >= PHASES else DRY):
                    self._add(kind, self._band(kind, floor), beside)
        self.work += PHASES // 2

    def _reach(self, wet: int, phase: int, strip: int, low: int, high: int) -> None:
        """Reaches the boxes of one kind that have y in a range, and can run into this strip."""
        kind, needs = wet * PHASES + phase, WET if wet else DRY
        if not wet and speed(phase) & 1:
            needs |= ODD
        first, last = self._band(kind, low), self._band(kind, high)
        for beside in range(max(strip - 1, 0), min(strip + 2, self.strips)):
            if self.depths[self._box(kind, first, beside)] and self.depths[self._box(kind, last, beside)]:
                continue
            facts = self._ground(beside, (low + 58) >> 7) | self._ground(beside, (high + 58) >> 7)
            if facts & needs != needs:
                continue
            if self._ground(beside, low >> 7) & self._ground(beside, (high + 115) >> 7) & OPEN and first == last:
                self._add(kind, first, beside)
            elif self._clip(beside, low, high):
                for band in range(self._band(kind, self.low), self._band(kind, self.high) + 1):
                    self._add(kind, band, beside)

    def _add(self, kind: int, band: int, strip: int) -> None:
        box = self._box(kind, band, strip)
        if self.depths[box]:
            return
        self.depths[box] = self.depth
        if self.waiting == self.room:  # the boxes not yet reached are at least this deep, which is still a bound
            self.cut_short = True
            return
        place = self.first + self.waiting
        self.queue[place if place < self.room else place - self.room] = kind << 22 | band << 12 | strip
        self.waiting += 1

    def _clip(self, strip: int, low: int, high: int) -> bool:
        """Sets `low` and `high` to the part of a short range of y that is clear of walls. False if none is."""
        low, high = max(low, 0), min(high, 128 * self.level.height - 116)
        for row in range(low >> 7, ((high + 115) >> 7) + 1):
            if not self._ground(strip, row) & OPEN:
                if 128 * row - 115 <= low:
                    low = 128 * row + 128
                else:
                    high = min(high, 128 * row - 116)
        self.low, self.high = low, high
        return low <= high

    def _ground(self, strip: int, row: int) -> int:
        return self.ground[(row + 1) * self.strips + strip]

    def _band(self, kind: int, y: int) -> int:
        return (y + BAND - self.shifts[kind]) // BAND

    def _box(self, kind: int, band: int, strip: int) -> int:
        return (kind * self.bands + band) * self.strips + strip


def speed(phase: int) -> int:
    return max(phase - AT_REST, -32)
