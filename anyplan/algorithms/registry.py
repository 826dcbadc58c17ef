"""The algorithms by name."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

from anyplan.algorithms.search import Search
from anyplan.domains.domain import Domain
from anyplan_protocol._errors import InputError, unknown
from anyplan_protocol._reading import read

ALGORITHMS: dict[str, Any] = {
    name: resolve_name(f"anyplan.algorithms.{place}")
    for name, place in {
        "auto": "auto:Auto",
        "rectangle": "rectangle:Rectangle",
        "strict-rectangle": "strict_rectangle:StrictRectangle",
        "beam": "beam:Beam",
        "bead": "bead:Bead",
        "monobead": "monobead:Monobead",
        "cabs": "cabs:Cabs",
        "bulb": "bulb:Bulb",
        "astar": "astar:AStar",
        "wastar": "wastar:WeightedAStar",
        "awastar": "awastar:AnytimeWeightedAStar",
        "arastar": "arastar:AraStar",
        "rwastar": "rwastar:RestartingWeightedAStar",
        "anastar": "anastar:AnaStar",
        "gbfs": "gbfs:GreedyBestFirst",
        "aees": "aees:AnytimeEes",
        "das": "das:DeadlineAware",
        "dfsstar": "dfsstar:DfsStar",
        "ildsstar": "ildsstar:IldsStar",
    }.items()
}


def choose(name: str, params: dict[str, Any], has_deadline: bool = True) -> Callable[[Domain], Search]:
    """Checks an algorithm's name and parameters, and returns what starts it on a domain."""
    if name not in ALGORITHMS:
        raise InputError("bad_message", unknown("algorithm", name, ALGORITHMS))
    algorithm = ALGORITHMS[name]
    if getattr(algorithm, "needs_deadline", False) and not has_deadline:
        raise InputError("bad_message", f"the algorithm {name!r} needs a deadline: give deadline_ms")
    checked = read(params, algorithm.Params, "bad_message", "params")

    def start(domain: Domain) -> Search:
        search: Search = algorithm(domain, checked)
        search.name = search.name or name
        return search

    return start
