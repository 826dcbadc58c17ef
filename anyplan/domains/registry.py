"""The domains by name, and the way from a problem as data to a Domain that is ready to search."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

from anyplan.domains.custom import CustomDomain
from anyplan.domains.domain import Domain
from anyplan.worlds.allowance import Allowance
from anyplan.worlds.maps import Maps
from anyplan_protocol._errors import bad_problem, quote
from anyplan_protocol._reading import read, read_tagged
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems import Map, Problem

DOMAINS: dict[str, Any] = {
    name: resolve_name(f"anyplan.domains.{place}")
    for name, place in {
        "tiles": "tiles:SlidingTiles",
        "pancake": "pancake:PancakeStack",
        "blocks": "blocks:BlocksWorld",
        "vacuum": "vacuum:VacuumWorld",
        "graph": "graph:Roadmap",
        "grid": "grid:GridPaths",
        "traffic": "traffic:TrafficField",
        "platform": "platform:PlatformGame",
    }.items()
}
# What `heuristic: "best"` runs in place of the paper's domain.
BEST: dict[str, Any] = {
    name: resolve_name(f"anyplan.domains.{place}")
    for name, place in {
        "tiles": "tiles_patterns:PatternTiles",
        "pancake": "pancake_lookahead:LookaheadPancakes",
        "blocks": "blocks_deadlocks:PrunedBlocks",
        "vacuum": "vacuum_legs:VacuumLegs",
        "grid": "grid_jumps:JumpingGrid",
        "platform": "platform_with_gravity:PlatformWithGravity",
    }.items()
}
_PROBLEMS = {name: domain.Problem for name, domain in DOMAINS.items()}


def load_domain(
    data: object,
    best: bool,
    allowance: Allowance | None = None,
    maps: Maps | None = None,
    watch: Callable[[Domain], None] = lambda domain: None,
) -> Steps[Domain]:
    """Checks a problem, typed or as a dict, and loads it. Raises InputError if it is bad.

    `watch` is given the domain before it is loaded, to count the memory that it takes meanwhile.
    """
    problem: Any
    if isinstance(data, Problem):
        problem = read(data, type(data), "bad_problem", lazy=True)
    else:
        problem = read_tagged(data, "domain", _PROBLEMS, "bad_problem", lazy=True)
    name = problem.__struct_config__.tag
    domain: Domain = (BEST if best and name in BEST else DOMAINS)[name]()
    domain.allowance = allowance = allowance or Allowance()
    watch(domain)
    if isinstance(map := getattr(problem, "map", None), Map):
        domain.python_bytes += map._cell_count()
        problem.map = yield from map._raster()
    elif map is not None:
        if maps is None:
            raise bad_problem(f"unknown map {quote(map)}; there are none (a server keeps the maps sent with put_map)")
        problem.map = maps.find(map)
    yield from problem._check()
    yield from domain.load(problem, allowance)
    return domain


def load_custom_domain(rules: object, watch: Callable[[Domain], None] = lambda domain: None) -> Steps[Domain]:
    domain = CustomDomain()
    watch(domain)
    yield from domain.load(rules, Allowance())
    return domain
