"""How large a campaign is."""

from typing import NamedTuple

from anyplan.bench.suites import NEWCOMERS, PAPER


class Scale(NamedTuple):
    suites: list[str]
    instances: int
    seconds: float
    memory_mb: float


_ONE_OF_EACH = [
    *("tiles15-unit", "blocks20", "pancake50-heavy", "vacuum200-heavy"),
    *("grid-rooms", "platform20", "traffic100"),
]
QUICK = Scale([*_ONE_OF_EACH, *NEWCOMERS], instances=5, seconds=0.1, memory_mb=1024)
DEFAULT = Scale([*PAPER, *NEWCOMERS], instances=10, seconds=2, memory_mb=2048)
FULL = Scale([*PAPER, *NEWCOMERS], instances=100, seconds=300, memory_mb=7680)
