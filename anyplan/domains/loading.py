"""The way from a problem, as data, to a Domain that is ready to search."""

from collections import deque
from collections.abc import Callable, Mapping
from typing import Any

from anyplan.domains.custom.rules import CustomDomain
from anyplan.domains.domain import Domain
from anyplan.domains.hints import HintReader
from anyplan.domains.registry import BEST, DOMAINS
from anyplan.worlds.budget import Charge
from anyplan.worlds.resources import Resources
from anyplan_protocol._reading import read, read_tagged
from anyplan_protocol._steps import Steps
from anyplan_protocol.problems import Problem

_PROBLEMS = {name: domain.Problem for name, domain in DOMAINS.items()}


def classes_for(heuristic: str) -> Mapping[str, Any]:
    return BEST if heuristic == "best" else DOMAINS


def load_domain(
    data: object,
    classes: Mapping[str, Any] = DOMAINS,
    resources: Resources | None = None,
    watch: Callable[[Domain], None] = lambda domain: None,
    hint: list[Any] | None = None,
) -> Steps[Domain]:
    """Checks a problem, typed or as a dict, and loads it into one of `classes`. Raises InputError if it is bad.

    `watch` is given the domain before it is loaded, to count the memory that it takes meanwhile.
    """
    problem: Any
    if isinstance(data, Problem):
        problem = read(data, type(data), "bad_problem", lazy=True)
    else:
        problem = read_tagged(data, "domain", _PROBLEMS, "bad_problem", lazy=True)
    domain: Domain = classes[problem.__struct_config__.tag]()
    domain.resources = resources = resources or Resources()
    watch(domain)

    source = None if domain.World is None else domain.world_of(problem)
    if isinstance(source, str):  # before the first yield, so that it is the world of this moment
        resources.open_kept_world(domain.World, source)
    yield from problem._check()
    if domain.World is not None and resources.world is None:
        yield from _load_own_world(domain, source, resources)
    yield from domain.load(problem, resources)
    if hint is not None:
        player = domain
        if domain.takes_long_steps:
            player = DOMAINS[problem.__struct_config__.tag]()
            yield from player.load(problem, resources.without_tables())
        yield from HintReader(player).read(hint, domain)
    return domain


def _load_own_world(domain: Domain, source: object, resources: Resources) -> Steps[None]:
    """A world that comes with a problem counts as part of its search."""
    released: deque[int] = deque()

    def reserve(size: int) -> Steps[Charge | None]:
        domain.python_bytes += size
        yield
        return Charge(size, released)

    resources.world = yield from domain.World.load(source, reserve)
    domain.python_bytes -= sum(released)


def load_custom_domain(
    rules: object, watch: Callable[[Domain], None] = lambda domain: None, hint: list[Any] | None = None
) -> Steps[Domain]:
    domain = CustomDomain()
    watch(domain)
    yield from domain.load(rules, None)
    if hint is not None:
        yield from HintReader(domain, is_custom=True).read(hint, domain)
    return domain
