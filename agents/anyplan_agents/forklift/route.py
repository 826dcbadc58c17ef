"""What the forklift has yet to drive: a result's `path`, cut into the moves of its `plan`."""

import math
from dataclasses import dataclass, field
from typing import Self

from anyplan_agents.forklift.body import RESOLUTION, Pose, centre_of
from anyplan_protocol import Result

_SAME_PLACE = RESOLUTION / 1000


@dataclass
class Route:
    plan: list[list[int]] = field(default_factory=list)
    """The cell and the heading that each move reaches. This is what a hint consists of."""
    moves: list[list[Pose]] = field(default_factory=list)
    """The poses along each move."""
    is_optimal: bool = False

    @classmethod
    def along(cls, result: Result) -> Self:
        """A move that was made from a description ends at the centre of the cell that it reaches."""
        assert result.plan is not None
        assert result.path is not None
        route, poses = cls(list(result.plan), is_optimal=result.status == "optimal"), iter(result.path[1:])
        for column, row, _ in result.plan:
            route.moves.append([])
            for x, y, yaw in poses:
                route.moves[-1].append((x, y, yaw))
                if math.dist((x, y), centre_of((column, row))) < _SAME_PLACE:
                    break
        return route

    @property
    def poses(self) -> list[Pose]:
        return [pose for move in self.moves for pose in move]

    def advance(self) -> Pose:
        pose = self.moves[0].pop(0)
        if not self.moves[0]:
            del self.moves[0], self.plan[0]
        return pose
