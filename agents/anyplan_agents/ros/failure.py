"""Why a goal got no path."""

from typing import Literal, TypeAlias

Code: TypeAlias = Literal[
    "UNKNOWN",
    "INVALID_PLANNER",
    "TF_ERROR",
    "START_OUTSIDE_MAP",
    "GOAL_OUTSIDE_MAP",
    "START_OCCUPIED",
    "GOAL_OCCUPIED",
    "TIMEOUT",
    "NO_VALID_PATH",
    "NO_VIAPOINTS_GIVEN",
]


class Failure(Exception):
    """`code` names a constant of a Nav2 action's result. Its number differs from one action to another."""

    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.code: Code = code
