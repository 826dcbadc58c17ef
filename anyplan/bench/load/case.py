"""A case is one hard use of the planner, with a verdict on how it held up."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from anyplan_protocol import ConnectionLost, PlannerError

Figures: TypeAlias = dict[str, float | bool | str | None]
# It takes more flags for its server. Among its figures is `ok`, which is None if it cannot run on this system.
Case: TypeAlias = Callable[[Sequence[str]], Figures]


def run_case(case: Case, server_flags: Sequence[str]) -> Figures:
    """A server that dies or falls silent fails this case, and leaves the others to run."""
    try:
        return case(server_flags)
    except (OSError, ConnectionLost, PlannerError) as error:
        return {"failure": str(error) or type(error).__name__, "ok": False}
