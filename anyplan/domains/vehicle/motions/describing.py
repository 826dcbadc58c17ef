"""Makes a table of motions from a description.

The 16 headings point along small whole steps, so a straight move ends on a cell's centre. From each heading a vehicle
can go straight on, or turn to the next heading on either side. A turn must also end on a cell's centre, which makes it
a cell or two longer than the radius needs. That matters for a small radius, so it also gets turns by several headings
at once. With a large radius, two turns take the vehicle far to the side, so it gets a shift to the next line of cells.

The moves of the first four headings are worked out, and the rest are those turned by right angles.
"""

import math
from collections.abc import Iterator

from anyplan.domains.vehicle.motions import curves
from anyplan_protocol._errors import InputError
from anyplan_protocol._limits import LIMITS
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems import Motions, Move
from anyplan_protocol.problems._problem import Cell

_RIGHT_ANGLES = (1, 0), (0, 1), (-1, 0), (0, -1)  # the cosine and the sine of each
_FIRST_QUARTER = (1, 0), (2, 1), (1, 1), (1, 2)
_DIRECTIONS = [(x * cos - y * sin, x * sin + y * cos) for cos, sin in _RIGHT_ANGLES for x, y in _FIRST_QUARTER]
_YAWS = [math.atan2(y, x) % math.tau for x, y in _DIRECTIONS]
# By how many headings a move may turn, below each radius in cells. Each kind of move makes plans cheaper and searches
# slower. They were set by the cost of far goals on an empty map, in tests/domains/test_vehicle_descriptions.py.
_TURNS = (2, (1, 2, 3, 4)), (10, (1, 2, 4)), (40, (1, 2)), (math.inf, (1,))
_LEAST_RADIUS_TO_SHIFT = 10  # cells. Below it, two opposite turns go only a cell or two to the side
# A turn by two headings with such a step just dips into the next row. Its cells make a way up to 6% longer than it is,
# which would weaken the bound of projection.py for every move. Two turns by one heading do its work.
_CROOKED_STEPS = [0, 5], [0, 6]
_SPARE_CELLS = 4  # that a move may need, beyond its arc, to end on a cell's centre


def table_for(description: Motions, resolution: float) -> Steps[Motions]:
    assert description.turning_radius is not None
    _check_reach(description.turning_radius, resolution)
    radius = description.turning_radius / resolution
    moves: list[list[Move]] = [[] for _ in _DIRECTIONS]
    for heading in range(len(_FIRST_QUARTER)):
        for to, curve in _curves_from(heading, radius):
            poses = [(x * resolution, y * resolution, yaw) for x, y, yaw in curve.poses()]
            poses[-1] = curve.step[0] * resolution, curve.step[1] * resolution, poses[-1][2]
            forward = Move(heading, to, curve.step, curve.length * resolution, poses)
            yield
            for quarters in range(len(_RIGHT_ANGLES)):
                move = _rotated(forward, quarters)
                moves[move.from_].append(move)
                yield
                if description.reverse is not None:
                    moves[move.from_].append(_backward(move, description.reverse))
                    yield
    if description.spin is not None:
        for heading, own in enumerate(moves):
            own += [_spin(heading, (heading + side) % len(_DIRECTIONS), description.spin) for side in (1, -1)]
            yield
    return Motions(resolution=resolution, headings=list(_YAWS), moves=[move for own in moves for move in own])


def _check_reach(turning_radius: float, resolution: float) -> None:
    limit = LIMITS["vehicle_reach"]
    largest = (limit - _SPARE_CELLS) // _YAWS[1] * resolution  # no two headings in a row are further apart
    if turning_radius > largest:
        raise InputError(
            "too_large",
            f"motions.turning_radius is {turning_radius:g} m, but with cells of {resolution:g} m it may be at most"
            f" {largest:g} m, or a turn would pass the limit vehicle_reach of {limit} cells; use a coarser map",
        )


def _curves_from(heading: int, radius: float) -> Iterator[tuple[int, curves.Curve]]:
    """Each with the heading that it reaches."""
    direction: Cell = _DIRECTIONS[heading]
    yield heading, curves.straight(direction)
    for side in (1, -1):
        for headings in next(turns for below, turns in _TURNS if radius < below):
            to = (heading + side * headings) % len(_DIRECTIONS)
            turn = curves.turn(direction, _DIRECTIONS[to], radius)
            if headings != 2 or sorted(map(abs, turn.step)) not in _CROOKED_STEPS:
                yield to, turn
        if radius >= _LEAST_RADIUS_TO_SHIFT:
            yield heading, curves.shift(direction, _DIRECTIONS[heading + side], radius)


def _rotated(move: Move, quarters: int) -> Move:
    (cos, sin), (across, down), angle = _RIGHT_ANGLES[quarters], move.step, quarters * math.pi / 2
    from_, to = ((each + quarters * len(_FIRST_QUARTER)) % len(_DIRECTIONS) for each in (move.from_, move.to))
    poses = [(x * cos - y * sin, x * sin + y * cos, (yaw + angle) % math.tau) for x, y, yaw in move.poses]
    poses[-1] = poses[-1][0], poses[-1][1], _YAWS[to]
    return Move(from_, to, (across * cos - down * sin, across * sin + down * cos), move.cost, poses)


def _backward(move: Move, factor: float) -> Move:
    poses = [(-x, -y, yaw) for x, y, yaw in move.poses]
    return Move(move.from_, move.to, (-move.step[0], -move.step[1]), move.cost * factor, poses)


def _spin(heading: int, to: int, cost_a_radian: float) -> Move:
    angle = abs(curves.angle_between(_DIRECTIONS[heading], _DIRECTIONS[to]))
    return Move(heading, to, (0, 0), cost_a_radian * angle, [(0.0, 0.0, _YAWS[to])])
