"""The parameters that several algorithms share."""

from itertools import pairwise
from typing import Annotated, TypeAlias

from msgspec import Meta, Struct

from anyplan_protocol import InputError

Weight: TypeAlias = Annotated[float, Meta(ge=1, le=1e9)]


class NoParams(Struct, forbid_unknown_fields=True):
    pass


class WeightParams(Struct):
    weight: Weight = 2.0


class WidthParams(Struct):
    width: Annotated[int, Meta(ge=1, le=10**9)] = 100


class AspectParams(Struct):
    aspect: Annotated[int, Meta(ge=1, le=10**15)] = 1


class ScheduleParams(Struct):
    """Weights that fall: from `weight` by `decrement`, or as `schedule` lists them. The last is always 1."""

    weight: Weight | None = None
    decrement: Annotated[float, Meta(gt=0, le=1e9)] | None = None
    schedule: list[Weight] | None = None

    def __post_init__(self) -> None:
        if self.schedule is None:
            return
        if self.weight is not None or self.decrement is not None:
            raise InputError("bad_message", "params takes either 'schedule', or 'weight' and 'decrement', not both")
        if not self.schedule or any(later > earlier for earlier, later in pairwise(self.schedule)):
            raise InputError("bad_message", "params.schedule must be one or more weights, each no more than the last")
