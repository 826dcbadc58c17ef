"""What every measure is given, and what it returns."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import msgspec

from anyplan.bench.field.costmap import Robot
from anyplan.bench.field.floors import Floor

Figures: TypeAlias = dict[str, float | None]  # None if there was nothing to measure
Say: TypeAlias = Callable[[str], None]  # takes a line of progress
NO_SCIPY = "scipy is not installed, so Dijkstra was not timed and the least costs are unchecked: `pip install scipy`"


class Settings(NamedTuple):
    floors: list[Floor]
    robot: Robot
    seed: int
    trips: int  # on each floor
    settle_s: float  # the idle time that a server gets after its first search, to build its tables
    minutes: float
    characters: int  # the requests in a burst
    side: int  # of a crowd's land, in cells
    nodes: int  # of a city

    def largest_floor(self) -> Floor:
        return max(self.floors, key=lambda floor: floor.cells.size)


class Report(msgspec.Struct, omit_defaults=True):
    overall: Figures
    floors: dict[str, Figures] = {}
    notes: list[str] = []
    series: list[Figures] = []  # samples in the order of time
    ok: bool | None = None  # the verdict, if the measure gives one


def ratio(total: float, count: float) -> float | None:
    return total / count if count else None
