"""Reads ROS's poses, and moves them from one frame to another."""

import math
from typing import Any, NamedTuple, Self, TypeAlias

from anyplan_agents.ros.failure import Failure

Vector: TypeAlias = tuple[float, float, float]
Quaternion: TypeAlias = tuple[float, float, float, float]  # x, y, z, w
_SHORTEST_QUATERNION = 1e-6  # any shorter is all zeros, but for rounding
_FURTHEST = 1e9  # metres, which is the most that the planner takes


class Pose(NamedTuple):
    x: float
    y: float
    yaw: float

    def __str__(self) -> str:
        return f"({round(self.x, 3):.12g}, {round(self.y, 3):.12g})"


class Placed(NamedTuple):
    """A pose in three dimensions, in a named frame. A `stamp` of 0 means the latest time. It is in nanoseconds."""

    frame: str
    stamp: int
    position: Vector
    turn: Quaternion

    @classmethod
    def read(cls, name: str, header: Any, position: Any, turn: Any) -> Self:
        """`name` says what the pose is, for an error."""
        frame, point, parts = frame_of(header), (position.x, position.y, position.z), (turn.x, turn.y, turn.z, turn.w)
        if not frame:
            raise Failure("TF_ERROR", f"{name} has no frame_id")
        if not all(abs(number) < _FURTHEST for number in (*point, *parts)):
            raise Failure("UNKNOWN", f"{name} has a number that is NaN, infinite or huge: {point}, {parts}")
        if (length := math.hypot(*parts)) < _SHORTEST_QUATERNION:
            raise Failure("UNKNOWN", f"the orientation of {name} is all zeros; for a yaw of 0, set w to 1")
        return cls(frame, stamp_of(header), point, (turn.x / length, turn.y / length, turn.z / length, turn.w / length))

    @classmethod
    def of_message(cls, name: str, message: Any) -> Self:
        """Reads a PoseStamped, a PoseWithCovarianceStamped or an Odometry."""
        pose = getattr(message.pose, "pose", message.pose)
        return cls.read(name, message.header, pose.position, pose.orientation)

    def carry(self, inner: "Placed") -> "Placed":
        """If this is where the frame of `inner` stands, the result is where `inner` stands."""
        x, y, z, w = self.turn
        turned = _product(_product(self.turn, (*inner.position, 0.0)), (-x, -y, -z, w))
        position = (self.position[0] + turned[0], self.position[1] + turned[1], self.position[2] + turned[2])
        return Placed(self.frame, inner.stamp, position, _product(self.turn, inner.turn))

    def from_above(self) -> Pose:
        x, y, z, w = self.turn
        return Pose(*self.position[:2], math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z))


def frame_of(header: Any) -> str:
    """ROS 1 wrote a slash before a frame's name, and bridges still pass it on."""
    return str(header.frame_id).lstrip("/")


def stamp_of(header: Any) -> int:
    return int(header.stamp.sec * 10**9 + header.stamp.nanosec)


def _product(left: Quaternion, right: Quaternion) -> Quaternion:
    (a, b, c, s), (x, y, z, w) = left, right
    return (
        s * x + a * w + b * z - c * y,
        s * y + b * w + c * x - a * z,
        s * z + c * w + a * y - b * x,
        s * w - a * x - b * y - c * z,
    )
