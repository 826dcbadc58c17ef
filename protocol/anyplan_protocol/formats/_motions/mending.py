"""Makes a file's poses keep the rules of a `Move`, without changing the motion."""

import math
from collections.abc import Sequence

from ..._errors import bad_problem
from ..._limits import check_limit
from ...problems._frame import Frame
from ...problems._problem import Cell
from ...problems._vehicle import Pose

SAME_YAW = 1e-3  # radians
_LONGEST_GAP = 2  # cells between two poses
_LARGEST_MISS = 1.5  # cells from the last pose to the centre of its cell. More is a mistake, and not rounding


def shortest_turn(before: float, after: float) -> float:
    return math.remainder(after - before, math.tau)


def cell_under(pose: Pose, resolution: float) -> Cell:
    frame = Frame(resolution)
    return math.floor(frame.in_cells(pose[0]) + 0.5), math.floor(frame.in_cells(pose[1]) + 0.5)


def check_yaw(pose: Pose, which: str, heading: int, field: str, headings: Sequence[float]) -> None:
    """As in SBPL, a yaw stands for its nearest heading. SBPL's own files miss theirs by 0.12 radians."""
    misses = [abs(shortest_turn(pose[2], yaw)) for yaw in headings]
    if misses[heading] > min(misses) + SAME_YAW:
        raise bad_problem(
            f"the {which} pose has a yaw of {pose[2]:g} radians, which is heading {misses.index(min(misses))},"
            f" but {field} gives heading {heading}, whose yaw is {headings[heading]:g}"
        )


def mended(poses: Sequence[Pose], first_yaw: float, step: Cell, last_yaw: float, resolution: float) -> list[Pose]:
    """Raises InputError, for the caller to say where, if the poses cannot be those of such a move."""
    before, end = (0.0, 0.0, first_yaw), (step[0] * resolution, step[1] * resolution, last_yaw)
    if not poses:
        poses = [end]
    elif (cell := cell_under(poses[-1], resolution)) != step:
        if max(abs(poses[-1][axis] - end[axis]) for axis in (0, 1)) >= _LARGEST_MISS * resolution:
            raise bad_problem(
                f"the poses end in the cell {list(cell)}, but the move ends in {list(step)};"
                f" check that the resolution is {resolution:g}"
            )
        poses = [*poses, end]
    result: list[Pose] = []
    for pose in poses:
        gap = Frame(resolution).in_cells(math.dist(before[:2], pose[:2]))
        parts = math.ceil(gap) if gap > _LONGEST_GAP else 1  # one for each cell, so that none is jumped over
        check_limit("vehicle_poses", len(result) + parts, "the number of poses that the move needs")
        (x, y, yaw), turn = before, shortest_turn(before[2], pose[2])
        for share in (part / parts for part in range(1, parts)):
            result.append((x + share * (pose[0] - x), y + share * (pose[1] - y), yaw + share * turn))
        result.append(before := pose)
    return result
