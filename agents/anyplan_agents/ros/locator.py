"""Finds where the robot and its goals are, in the map's frame."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import trio

from anyplan_agents.ros.failure import Failure
from anyplan_agents.ros.poses import Placed, Pose, stamp_of
from anyplan_agents.ros.settings import Settings

T = TypeVar("T")
Lookup: TypeAlias = Callable[[str, str, int], Any]
"""Takes a target frame, a source frame and a stamp. Gives a TransformStamped, or raises LookupError. Never waits."""
_RETRY_SECONDS = 0.02  # about the time between two of a robot's transforms


class Locator:
    def __init__(self, now: Callable[[], int], lookup: Lookup | None) -> None:
        """`now` gives the time on the node's clock in nanoseconds. `lookup` is None where there is no tf2."""
        self._now, self._lookup = now, lookup
        self._heard: tuple[Any, int] | None = None

    def hear_pose(self, message: Any) -> None:
        self._heard = message, stamp_of(message.header) or self._now()

    async def place(self, pose: Placed, frame: str, settings: Settings) -> Pose:
        return await _patiently(lambda: self._moved(pose, frame), settings.transform_tolerance)

    async def robot(self, frame: str, settings: Settings) -> Pose:
        return await _patiently(lambda: self._robot(frame, settings), settings.transform_tolerance)

    def _robot(self, frame: str, settings: Settings) -> Pose:
        if settings.pose_topic:
            if self._heard is None:
                raise LookupError(f"the robot's pose has not arrived on '{settings.pose_topic}'")
            message, stamp = self._heard
            pose = Placed.of_message("the robot's pose", message)._replace(stamp=0)  # it is taken to be the present one
        elif self._lookup is None:
            raise LookupError("tf2_ros is not installed, so the robot's pose is unknown; set pose_topic, or use_start")
        else:
            pose = self._transform(frame, settings.robot_base_frame.lstrip("/"), 0)
            stamp = pose.stamp or self._now()  # a static transform has no age
        if 0 < settings.pose_timeout < (age := (self._now() - stamp) / 1e9):
            remedy = "check use_sim_time, or raise pose_timeout"
            raise LookupError(f"the robot's pose is {age:.1f} s old; {remedy}, which is {settings.pose_timeout:g} s")
        return self._moved(pose, frame)

    def _moved(self, pose: Placed, frame: str) -> Pose:
        return (
            pose if pose.frame == frame else self._transform(frame, pose.frame, pose.stamp).carry(pose)
        ).from_above()

    def _transform(self, target: str, source: str, stamp: int) -> Placed:
        try:
            if self._lookup is None:
                raise LookupError("tf2_ros is not installed")
            found = self._lookup(target, source, stamp)
        except LookupError as error:
            raise LookupError(f"there is no transform from '{source}' to the map's frame '{target}': {error}") from None
        name = f"the transform from '{source}'"
        return Placed.read(name, found.header, found.transform.translation, found.transform.rotation)


async def _patiently(attempt: Callable[[], T], seconds: float) -> T:
    end = trio.current_time() + seconds
    while True:
        try:
            return attempt()
        except LookupError as error:
            if trio.current_time() >= end:
                raise Failure("TF_ERROR", str(error)) from None
        await trio.sleep(_RETRY_SECONDS)
