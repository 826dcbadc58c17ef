"""Platform levels that have a plan by construction.

Rooms are joined in a tree that grows from the start, and each joint can be passed away from the
start: a door, a shaft with ledges to climb, or a bare shaft to drop down. A jump rises 4 tiles and
spans more than 4, and nothing built here needs more than 3. A room is too high to jump out of, so a
drop is final, and one that leads away from the goal is a dead end.
"""

from itertools import pairwise
from random import Random
from typing import NamedTuple

from .._problem import Cell

_ROOM_WIDTH, _ROOM_HEIGHT = 12, 9  # at least, with one wall and the floor
_FLOOR = 3  # thick enough to hold a pool
_BAY = 3  # a room has three bays this wide, each for one shaft or ornament
_STEP = 3  # from ledge to ledge


class _Room(NamedTuple):
    left: int  # the column of its left wall
    right: int
    top: int  # its first row of air
    floor: int  # the first row of its floor


def build_level(draw: Random, width: int, height: int) -> tuple[list[str], Cell, Cell]:
    """The rows, the start and the goal."""
    across, down = (width - 1) // _ROOM_WIDTH, (height - 1) // _ROOM_HEIGHT
    if across < 1 or down < 1:
        raise ValueError(f"a generated level is at least {_ROOM_WIDTH + 1} wide and {_ROOM_HEIGHT + 1} high")
    rooms = {
        (column, row): _Room(left, right, above + 1, below + 1 - _FLOOR)
        for column, (left, right) in enumerate(pairwise((width - 1) * n // across for n in range(across + 1)))
        for row, (above, below) in enumerate(pairwise((height - 1) * n // down for n in range(down + 1)))
    }
    first = draw.choice(list(rooms))
    joints, farthest = _grow_tree(draw, set(rooms), first)
    level = _Level(draw, width, height, list(rooms.values()))
    for near, far in joints:
        level.join(rooms[near], rooms[far])
    start, goal = level.take_spot(rooms[first]), level.take_spot(rooms[farthest])
    level.decorate()
    return ["".join(row) for row in level.tiles], start, goal


def _grow_tree(draw: Random, places: set[Cell], first: Cell) -> tuple[list[tuple[Cell, Cell]], Cell]:
    """The joints, each leading away from the first place, and the place most joints away."""
    depths, growing, joints = {first: 0}, [first], []
    while growing:
        # Growing mostly from the newest room makes a long route, with some branches.
        x, y = near = growing[-1] if draw.random() < 0.7 else draw.choice(growing)
        beside = [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
        if fresh := [place for place in beside if place in places and place not in depths]:
            far = draw.choice(fresh)
            depths[far] = depths[near] + 1
            growing.append(far)
            joints.append((near, far))
        else:
            growing.remove(near)
    return joints, max(depths, key=depths.__getitem__)


class _Level:
    def __init__(self, draw: Random, width: int, height: int, rooms: list[_Room]) -> None:
        self.draw = draw
        self.tiles = [["#"] * width for _ in range(height)]
        self.free_bays = {}
        for room in rooms:
            self._fill(".", room.left + 1, room.right - room.left - 1, range(room.top, room.floor))
            bays = [room.left + 1, (room.left + room.right) // 2 - 1, room.right - _BAY]
            self.free_bays[room] = draw.sample(bays, len(bays))

    def join(self, near: _Room, far: _Room) -> None:
        if near.floor == far.floor:
            lintel = self.draw.choice([near.top, near.floor - 4, near.floor - 3])
            self._fill(".", max(near.left, far.left), 1, range(lintel, near.floor))
            return
        # One of the two rooms is new, so all its bays are free.
        bay = self.free_bays[near].pop()
        self.free_bays[far].remove(bay)
        upper, lower = sorted((near.floor, far.floor))
        self._fill(".", bay, _BAY, range(upper, upper + _FLOOR))
        if far.floor == upper:
            for count, row in enumerate(range(lower - _STEP, upper, -_STEP)):
                self.tiles[row][bay + count % 2 * (_BAY - 1)] = "#"

    def take_spot(self, room: _Room) -> Cell:
        """A tile on the floor, in a bay that stays bare."""
        return self.free_bays[room].pop() + 1, room.floor - 1

    def decorate(self) -> None:
        for room, bays in self.free_bays.items():
            for bay in bays:
                ornament = self.draw.choice(["pool", "pillar", "platform"])
                if ornament == "pool":
                    self._fill("w", bay, _BAY, range(room.floor, room.floor + self.draw.randint(1, _FLOOR - 1)))
                elif ornament == "pillar":
                    self._fill("#", bay + 1, 1, range(room.floor - self.draw.randint(1, _STEP), room.floor))
                else:
                    self._fill("#", bay, _BAY, range(room.floor - _STEP, room.floor - _STEP + 1))

    def _fill(self, mark: str, left: int, width: int, rows: range) -> None:
        for row in rows:
            self.tiles[row][left : left + width] = mark * width
