"""What a search has to show between two slices, and the limits that a `submit` puts on it."""

from typing import Any, NamedTuple

from msgspec.structs import asdict

from anyplan.kernel.machine import MEGABYTE
from anyplan.search.search import NO_LIMIT, Search
from anyplan_protocol.messages import Incumbent, Result, Submit


class Snapshot(NamedTuple):
    """The plan is in whatever form its reader wants: a list, or msgpack."""

    plan: Any
    algorithm: str
    status: Any = "partial"
    cost: float = 0.0
    lower_bound: float = 0.0
    expanded: int = 0

    @classmethod
    def of(cls, search: Search, plan: Any) -> "Snapshot":
        return cls(plan, search.name, search.status, search.best_plan.cost, search.lower_bound, search.expanded)

    @property
    def is_whole(self) -> bool:
        return self.status in ("optimal", "feasible")

    def incumbent(self, id: int, seconds: float) -> Incumbent:
        return Incumbent(id, self.plan, self.cost, self.lower_bound, self.expanded, 1000 * seconds, self.algorithm)

    def result(self, id: int, seconds: float, reason: str) -> Result:
        if self.status == "unsolvable":
            return Result(id, None, None, None, self.expanded, 1000 * seconds, self.algorithm, self.status, reason)
        return Result(**asdict(self.incumbent(id, seconds)), status=self.status, reason=reason)


def expansion_limit(so_far: int, more: int | None) -> int:
    return NO_LIMIT if more is None else min(so_far + more, NO_LIMIT)


def byte_limit(submit: Submit, default: int = NO_LIMIT) -> int:
    return default if submit.memory_mb is None else int(submit.memory_mb * MEGABYTE)
