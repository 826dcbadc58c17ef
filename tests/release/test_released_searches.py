"""With the paper's heuristics, each named algorithm repeats its released run. So do the seeded generators."""

import hashlib
import json
from pathlib import Path

import msgspec
import pytest

import anyplan
from anyplan_protocol import problems

DATA = Path(__file__).parent / "data"
PROBLEMS, RUNS, OPTIMA, GENERATED = (
    json.loads((DATA / f"{name}.json").read_text()) for name in ("problems", "runs", "optima", "generated")
)
MAX_EXPANSIONS = 1500


def digest(value):
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:8]


def to_rounding(values):
    return [pytest.approx(value, rel=1e-11) if isinstance(value, float) else value for value in values]


def outcome(problem, contender):
    """A contender is an algorithm's name, and then maybe its parameters as JSON."""
    algorithm, _, params = contender.partition(" ")
    options = {"heuristic": "paper", "max_expansions": MAX_EXPANSIONS, "params": json.loads(params or "{}")}
    result = anyplan.solve(problem, algorithm, **options)
    return [result.status, result.cost, result.lower_bound, result.expanded, digest(result.plan)]


@pytest.mark.parametrize("contender", RUNS)
def test_an_algorithm_repeats_its_runs(contender):
    for (name, problem), released in zip(PROBLEMS.items(), RUNS[contender], strict=True):
        assert outcome(problem, contender) == to_rounding(released), name


@pytest.mark.parametrize("heuristic", ["best", "paper"])
def test_auto_proves_the_same_optima(heuristic):
    for name, released in OPTIMA.items():
        result = anyplan.solve(PROBLEMS[name], heuristic=heuristic)
        assert [result.status, result.cost] == to_rounding(released), name


def generated(kind, keywords, fields):
    problem = getattr(problems, kind).random(**keywords)
    values = {name: getattr(problem, name) for name in fields}
    if "map" in values:
        values["map"] = [getattr(values["map"], name) for name in ("rows", "width", "height", "cells")]
    return digest(msgspec.to_builtins(values))


@pytest.mark.parametrize(("kind", "keywords", "fields", "released"), GENERATED)
def test_a_seed_gives_the_same_problem(kind, keywords, fields, released):
    assert generated(kind, keywords, fields) == released
