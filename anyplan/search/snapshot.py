"""What a search has to show between two slices."""

from collections.abc import Sequence
from typing import Any

from msgspec import Struct
from msgspec.structs import astuple

from anyplan.search.search import Search
from anyplan_protocol.messages import Incumbent, Result


class Snapshot(Struct, gc=False):
    """The plan and the path are in whatever form their reader wants: lists, or msgpack."""

    plan: Any
    algorithm: str
    status: Any = "partial"
    cost: float = 0.0
    lower_bound: float = 0.0
    expanded: int = 0
    path: Any = None
    short_by: float | None = None
    warnings: Sequence[str] = ()

    @classmethod
    def of(cls, search: Search, plan: Any, path: Any = None) -> "Snapshot":
        instance, unit = search.instance, search.instance.cost_unit
        cost, bound = unit * search.best_plan.cost, unit * search.lower_bound
        short_by = None if search.incumbent is None else instance.short_by
        status = search.status
        warnings = [*instance.why_unsolvable(), *instance.warnings] if status == "unsolvable" else instance.warnings
        return cls(plan, search.name, status, cost, bound, search.expanded, path, short_by, warnings)

    @property
    def is_whole(self) -> bool:
        return self.status in ("optimal", "feasible")

    def incumbent(self, id: int, seconds: float) -> Incumbent:
        plan, algorithm, _, cost, bound, expanded, path, short_by, _ = astuple(self)
        return Incumbent(id, plan, cost, bound, expanded, 1000 * seconds, algorithm, path, short_by)

    def result(self, id: int, seconds: float, reason: str) -> Result:
        plan, algorithm, status, cost, bound, expanded, path, short_by, warnings = astuple(self)
        result = Result(
            id, plan, cost, bound, expanded, 1000 * seconds, algorithm, status, reason, path, short_by, [*warnings]
        )
        if status == "unsolvable":
            result.plan = result.cost = result.lower_bound = result.path = None
        return result
