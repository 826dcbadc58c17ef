"""Every algorithm with its unusual parameters, and problems that are large enough to need many slices."""

from anyplan.algorithms.registry import ALGORITHMS
from anyplan_protocol.problems import Blocks, Grid, Pancake, Tiles, Traffic, Vacuum
from harness import MEDIUM, plain

NARROW = [{"width": 1}, {"width": 3}]
OTHER_PARAMS = {
    "strict-rectangle": [{"aspect": 4}],
    "beam": NARROW,
    "bead": NARROW,
    "monobead": NARROW,
    "bulb": NARROW,
    "wastar": [{"weight": 1}, {"weight": 1e9}],
    "rwastar": [{"schedule": [5, 3, 1.5]}],
    "dfsstar": [{"order_children": False}],
    "rectangle": [{"aspect": 3}, {"aspect": 10**12}],
    "arastar": [{"weight": 10, "decrement": 3}, {"schedule": [5, 3, 1.5]}, {"decrement": 1e-12}],
}
CONFIGURATIONS = [(name, params) for name in ALGORITHMS for params in [{}, *OTHER_PARAMS.get(name, [])]]
WATCH_THE_CLOCK = {"auto", "das"}
REPEATABLE = [name for name in ALGORITHMS if name not in WATCH_THE_CLOCK]
LARGER = [
    MEDIUM,
    plain(Tiles.random(2, 3, 3, "inverse")),
    plain(Grid.random(1, 40, 40, 0.25, moves=8)),
    plain(Grid.random(2, 40, 40, 0.3, cost="life")),
    plain(Traffic.random(1, 14, 14, 90)),
    plain(Pancake.random(1, 16, "heavy")),
    plain(Blocks.random(1, 20)),
    plain(Vacuum.random(1, 20, 20, 5, cost="heavy")),
]
