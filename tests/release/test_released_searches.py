"""With the paper's heuristics, each named algorithm repeats its released run. So do the seeded generators."""

import functools
import hashlib
import json
import runpy

import msgspec
import pytest
from releases import RELEASES, cases, files, recorded

import anyplan
from anyplan_protocol import problems

GENERATED = [each for release in RELEASES for each in recorded(release, "generated")]
MAX_EXPANSIONS = 1500


@functools.cache
def problems_of(release):
    """A problem that has a `class` stands for an instance of a user's own class."""
    classes = runpy.run_path(str(files(release) / "released_domain.py"))
    return {
        name: classes[problem.pop("class")](**problem) if "class" in problem else problem
        for name, problem in recorded(release, "problems").items()
    }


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


@pytest.mark.parametrize(("release", "contender", "runs"), cases("runs"))
def test_an_algorithm_repeats_its_runs(release, contender, runs):
    for (name, problem), released in zip(problems_of(release).items(), runs, strict=True):
        assert outcome(problem, contender) == to_rounding(released), name


@pytest.mark.parametrize("heuristic", ["best", "paper"])
@pytest.mark.parametrize("release", RELEASES)
def test_auto_proves_the_same_optima(release, heuristic):
    for name, released in recorded(release, "optima").items():
        result = anyplan.solve(problems_of(release)[name], heuristic=heuristic)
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
