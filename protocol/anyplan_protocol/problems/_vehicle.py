"""A robot with a heading, on a lattice of cells and headings."""

import math
import random
from typing import Annotated, ClassVar, Literal, Self, TypeAlias

from msgspec import Meta, Struct

from .._errors import bad_problem
from .._limits import check_limit
from .._reading import BULK
from .._steps import Steps
from ._grid import Distance, TerrainWeight
from ._map import OCCUPIED, Map
from ._problem import Coordinate, Point, Problem

Pose: TypeAlias = tuple[Coordinate, Coordinate, Coordinate]
_Factor: TypeAlias = Annotated[float, Meta(gt=0, le=1e9)]


class Move(Struct, forbid_unknown_fields=True, rename={"from_": "from"}):
    """One move of a table of motions. Its lengths are in metres, along the map's own rows and columns.

    - `from_` and `to` are the numbers of the headings that it leaves and reaches. On the wire, the first is `from`.
    - `step` is the `(dx, dy)` in cells that it goes.
    - `cost` is what it costs where the cells have the value 0.
    - `poses` lists `(x, y, yaw)` along the way, from the centre of the cell that it leaves. The first pose may be left
      out. The last must be in the cell that it reaches, and no two in a row may be more than two cells apart.
    """

    from_: int
    to: int
    step: tuple[int, int]
    cost: Annotated[float, Meta(ge=0, le=1e15)]
    poses: list[Pose]


class Motions(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """How a vehicle can move. Give either a description or a table.

    A description has these fields. The planner makes a table from it, for the map's resolution.

    - `turning_radius` is the radius of the tightest turn, in metres. A move forward costs its length.
    - `reverse` allows moves backward, which cost this many times their length.
    - `spin` allows turning on the spot, which costs this much for each radian.

    A table has these fields.

    - `resolution` is the side of a cell in metres. It must be the map's.
    - `headings` lists the yaw of each heading, in radians.
    - `moves` lists each `Move`.
    """

    turning_radius: Annotated[float, Meta(ge=0, le=1e9)] | None = None
    reverse: _Factor | None = None
    spin: Annotated[float, Meta(ge=0, le=1e9)] | None = None
    resolution: _Factor | None = None
    headings: list[Coordinate] | None = None
    moves: Annotated[list[Move], BULK] | None = None


class Vehicle(Problem, tag="vehicle"):
    """Find the cheapest way for a robot that has a heading, such as a car or a forklift.

    Lengths are in metres and angles are in radians, in the map's frame.

    - `map` is a `Map` that has a `resolution`, or the name of one that was stored with `put_map`.
    - `start` is an `(x, y, yaw)`. It stands for the cell that holds it, and the nearest heading.
    - `goal` is the same, or an `(x, y)` if any heading will do.
    - `motions` says how the robot can move.
    - `footprint` lists the corners of the robot's outline, with x forward and y to the left. Without it, only the
      robot's centre is checked, which suits a map that is inflated already.
    - `goal_radius` lets the plan end in any cell whose centre is within this distance of the goal cell's centre.
    - `terrain_weight`, `unknown` and `clearance` mean what they do for a `Grid` with no radius. A move's cost is
      multiplied by 1 + `terrain_weight` × the highest value that the robot's centre passes over / 252.

    An action is the `(x, y, heading)` that a move reaches: a cell, and the number of a heading. The result's `path`
    has the `(x, y, yaw)` of the start, and then of every pose of every move.
    """

    map: Map | str
    start: Pose
    goal: list[Coordinate]
    motions: Motions
    footprint: list[Point] | None = None
    goal_radius: Distance = 0.0
    terrain_weight: TerrainWeight = 2.0
    unknown: Literal["blocked", "free"] = "blocked"
    clearance: Distance = 0.0
    _misplaced: ClassVar[dict[str, str]] = {
        "radius": "a vehicle's size is its 'footprint', and its tightest turn is 'turning_radius' inside 'motions'",
        **dict.fromkeys(("turning_radius", "reverse", "spin", "headings", "moves"), "it belongs inside 'motions'"),
    }

    @classmethod
    def random(cls, seed: int, side: int = 300, crates: int = 30, turning_radius: float = 0.5) -> Self:
        """Makes a square yard with cells of 0.1 m and crates at random, for a small car that can reverse.

        The car crosses the yard from corner to corner. A lane round the edge is kept clear, so a plan always exists.
        """
        draw, cells, lane = random.Random(seed), bytearray(side * side), min(16, side // 2)
        for _ in range(crates if side > 2 * lane else 0):
            left, top = draw.randrange(lane, side - lane), draw.randrange(lane, side - lane)
            right = min(left + draw.randint(4, 40), side - lane)
            for y in range(top, min(top + draw.randint(4, 40), side - lane)):
                cells[y * side + left : y * side + right] = bytes([OCCUPIED]) * (right - left)
        near, far = (lane // 2 + 0.5) / 10, (side - lane // 2 - 0.5) / 10
        map, motions = Map(None, side, side, bytes(cells), 0.1), Motions(turning_radius, reverse=2)
        footprint = [(0.4, 0.2), (-0.2, 0.2), (-0.2, -0.2), (0.4, -0.2)]
        return cls(map, (near, near, 0.0), [far, far, draw.randrange(4) * math.pi / 2], motions, footprint)

    def _check(self) -> Steps[None]:
        if len(self.goal) not in (2, 3):
            raise bad_problem(f"goal must be [x, y, yaw], or [x, y] for any heading, but it has {len(self.goal)} items")
        motions = self.motions
        description = motions.turning_radius, motions.reverse, motions.spin
        table = motions.resolution, motions.headings, motions.moves
        is_a_description = motions.turning_radius is not None and all(field is None for field in table)
        is_a_table = all(field is not None for field in table) and description == (None, None, None)
        if not (is_a_description or is_a_table):
            raise bad_problem(
                "motions must have either 'turning_radius' and perhaps 'reverse' and 'spin',"
                " or all of 'resolution', 'headings' and 'moves'"
            )
        check_limit("vehicle_headings", len(motions.headings or ()), "the length of motions.headings")
        check_limit("vehicle_moves", len(motions.moves or ()), "the length of motions.moves")
        check_limit("footprint_corners", len(self.footprint or ()), "the length of footprint")
        yield
