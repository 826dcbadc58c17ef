"""The instances of each suite: generated, from the public benchmarks, or of a user's own domain."""

import hashlib
import inspect
from collections.abc import Callable, Collection
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias, get_args

import msgspec

from anyplan.bench.paper.korf import read_korf
from anyplan.bench.paper.records import Instance
from anyplan.bench.suites import SUITES, domain_of
from anyplan.domains.custom.plugins import find_domains, instantiate
from anyplan.domains.loading import load_custom_instance, load_instance
from anyplan.domains.registry import DOMAINS
from anyplan_protocol import InputError, formats
from anyplan_protocol._errors import bad_problem, unknown
from anyplan_protocol._steps import finish
from anyplan_protocol.formats._text import bad_file
from anyplan_protocol.problems._map import BLOCKED, MAP_LEGEND
from anyplan_protocol.problems._tiles import TileCost

GENERATED = "generated"
_KINDS = {"64room": "grid-rooms", "orz100d": "grid-caves"}
Source: TypeAlias = Callable[[int], list[Instance]]
"""The first so many instances of a suite, or all that it has."""


def generated(suite: str, first_seed: int, count: int, module: str | None = None) -> list[Instance]:
    domain = suite if module else domain_of(suite)
    seeds = range(first_seed, first_seed + count)
    return [Instance(suite, domain, GENERATED, f"seed {seed}", seed=seed, module=module) for seed in seeds]


def built_in(first_seed: int) -> dict[str, Source]:
    return {suite: partial(generated, suite, first_seed) for suite in SUITES}


def from_korf(path: Path) -> dict[str, Source]:
    """The same boards under every cost model, as in the paper."""
    puzzles = read_korf(path)

    def first(cost: str, count: int) -> list[Instance]:
        board = {"domain": "tiles", "width": 4, "height": 4, "cost": cost}
        return [
            _given(f"tiles15-{cost}", path.name, board | {"tiles": tiles}, length if cost == "unit" else None)
            for tiles, length in puzzles[:count]
        ]

    return {f"tiles15-{cost}": partial(first, cost) for cost in get_args(TileCost)}


def from_movingai(path: Path, taken: Collection[str]) -> dict[str, Source]:
    """The longest scenarios first. Those of the paper's two maps take the place of the generated ones."""
    if path.suffix.lower() == ".map":
        path = path.with_name(f"{path.name}.scen")
    scenarios = sorted(formats.read_scenarios(path), key=lambda scenario: -scenario.length)
    name = scenarios[0].map_path.stem
    suite = next((kind for word, kind in _KINDS.items() if word in name and kind not in taken), f"grid-{name}")
    rows = cache(lambda map_path: formats.read_movingai_map(map_path).rows)

    def instance(scenario: formats.Scenario) -> Instance:
        ends = {"start": scenario.start, "goal": scenario.goal}
        problem = {"domain": "grid", "map": {"rows": rows(scenario.map_path)}, **ends}
        _check(problem, path, scenario.line)
        return _given(suite, path.name, problem)  # a published length is too rounded to be the optimum

    def is_possible(scenario: formats.Scenario) -> bool:
        """Some published rows begin or end on a cell that is blocked here."""
        cells = rows(scenario.map_path) or []
        ends = scenario.start, scenario.goal
        return all(MAP_LEGEND.get("".join(cells[y : y + 1])[x : x + 1], 0) < BLOCKED for x, y in ends)

    return {suite: lambda count: list(map(instance, islice(filter(is_possible, scenarios), count)))}


def from_users(modules: list[str], files: list[Path], first_seed: int) -> dict[str, Source]:
    """A suite for each domain of the problem files, and for each of the modules' domains."""
    classes = {name: (rules, module) for module in modules for name, rules in _domains_in(module).items()}
    given: dict[str, list[Instance]] = {}
    for path in files:
        problem = formats.read_problem(path)
        name = problem.get("domain")
        if not isinstance(name, str) or name not in classes | DOMAINS:
            raise bad_file(path, None, f"{unknown('domain', name, classes | DOMAINS)} (--domain names your own)")
        rules, module = classes.get(name, (None, None))
        _check(problem, path, None, rules)
        instance = msgspec.structs.replace(_given(name if module else f"{name}-files", "files", problem), module=module)
        given.setdefault(instance.suite, []).append(instance)
    sources: dict[str, Source] = {suite: partial(_first, each) for suite, each in given.items()}
    for name, (rules, module) in classes.items():
        if name in given:
            continue
        if hasattr(rules, "random"):
            sources[name] = partial(generated, name, first_seed, module=module)
        elif all(each.default is not each.empty for each in inspect.signature(rules).parameters.values()):
            only = msgspec.structs.replace(_given(name, "its defaults", {"domain": name}), module=module)
            sources[name] = partial(_first, [only])
        else:
            remedy = "give the class a classmethod random(seed), or name JSON problems with --problems"
            raise bad_problem(f"the domain {name!r} has no instances: {remedy}")
    return sources


def _domains_in(module: str) -> dict[str, type]:
    try:
        return find_domains([module])
    except Exception as error:
        hint = "; the built-in domains are picked with --domains" * any(suite.startswith(module) for suite in SUITES)
        raise bad_problem(f"--domain {module}: {type(error).__name__}: {error}{hint}") from None


def _first(instances: list[Instance], count: int) -> list[Instance]:
    return instances[:count]


def _given(suite: str, source: str, problem: dict[str, Any], optimum: float | None = None) -> Instance:
    """It is named by its content, so that runs on a file that has changed are not taken for runs on this one."""
    digest = hashlib.sha256(msgspec.json.encode(problem, order="sorted")).hexdigest()[:12]
    return Instance(suite, problem["domain"], source, digest, optimum=optimum, problem=problem)


def _check(problem: dict[str, Any], path: Path, line: int | None, rules: type | None = None) -> None:
    try:
        finish(load_custom_instance(instantiate(rules, problem)) if rules else load_instance(problem))
    except InputError as error:
        raise bad_file(path, line, error.message) from None
    except Exception as error:  # from a user's own code
        raise bad_file(path, line, f"{type(error).__name__}: {error}") from None
