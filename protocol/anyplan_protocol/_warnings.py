"""Passes the planner's warnings on to the program that asked for the plan."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType

from ._errors import printable

_NOT_THE_CALLER = ("anyplan", "anyplan_protocol", "contextlib")  # the last runs the end of an `async with` block


class PlannerWarning(UserWarning):
    """The input is legal, but it is probably a mistake. The text is one of the `warnings` of a reply, or a
    doubt about a file that has been read.

    To silence these warnings, call `warnings.simplefilter("ignore", PlannerWarning)`.
    """


class Warner:
    """Gives each warning of one request once, however often its reply is read."""

    def __init__(self) -> None:
        self._given: set[str] = set()

    def warn(self, sentences: Iterable[str]) -> None:
        """Call it only from a user's call, with no work left half done: a filter may make it raise."""
        new = [sentence for sentence in sentences if sentence not in self._given]
        self._given.update(new)
        for sentence in new:
            warnings.warn(printable(sentence), PlannerWarning, stacklevel=_level_of_the_user())


def _level_of_the_user() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame is not None and str(frame.f_globals.get("__name__")).partition(".")[0] in _NOT_THE_CALLER:
        frame, level = frame.f_back, level + 1
    return level
