"""A timed answer of the planner, and the error for one that is false."""

from typing import NamedTuple

from anyplan_protocol import PlannerError
from anyplan_protocol.messages import Result

COST_TOLERANCE = 1e-5  # as a share of the cost
_GRACE_MS, _GRACE_SHARE = 5, 0.1  # an answer is late if it misses its deadline by more than both


class Answer(NamedTuple):
    result: Result
    ms: float  # from sending the request to having read the result
    deadline_ms: float

    @property
    def is_whole(self) -> bool:
        return self.result.status in ("feasible", "optimal")

    @property
    def is_late(self) -> bool:
        return self.ms - self.deadline_ms > max(_GRACE_MS, _GRACE_SHARE * self.deadline_ms)


def false_answer(fault: str) -> PlannerError:
    return PlannerError("false_answer", f"the planner gave a false answer: {fault}")
