"""Writes what every algorithm answers to each problem in a file. It runs on the host, and on each board.

Usage: fingerprints.py PROBLEMS ANSWERS. If there is no file of problems, it makes one.
"""

import hashlib
import json
import pickle
import sys
import warnings
from pathlib import Path

from seeded_problems import all_cases

import anyplan
from anyplan.algorithms.registry import ALGORITHMS
from anyplan.worlds.budget import Budget
from configurations import REPEATABLE, WATCH_THE_CLOCK
from searching import AMPLE, answer, build_all, keeping, search_with

MAX_EXPANSIONS = 400
SEARCHES_BEFORE_TABLES = 12  # enough for a kept map to order them
NEVER = 1e9  # milliseconds


def digest(value):
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]


def fingerprints_of(case, heuristic):
    budget = Budget(AMPLE)
    maps = None if case.kept is None else keeping(budget, case.kept)

    def solve(algorithm, max_expansions=MAX_EXPANSIONS):
        search = search_with(budget, case.problem, algorithm, maps, heuristic)
        search.max_expansions = max_expansions
        result = answer(search)
        build_all(budget)  # at once, so that no answer depends on how far a table has come
        return result

    for _ in range(0 if maps is None else SEARCHES_BEFORE_TABLES):
        solve("astar", 10**6)
    for algorithm in REPEATABLE:
        result = solve(algorithm)
        exact = [result.status, result.cost, result.lower_bound, result.expanded, digest(result.plan)]
        yield algorithm, {"exact": exact, "rounded": [number for point in result.path or [] for number in point]}
    # What these expand depends on the clock, even on one machine. What they prove in the end does not.
    for algorithm in sorted(WATCH_THE_CLOCK) if case.is_small else []:
        result = anyplan.solve(case.problem, algorithm, heuristic=heuristic, deadline_ms=NEVER)
        yield algorithm, {"exact": [result.status], "rounded": [result.cost or 0]}


def fingerprints(cases):
    found = {
        f"{name}, {heuristic}, {algorithm}": fingerprint
        for name, case in cases.items()
        for heuristic in ("best", "paper")
        for algorithm, fingerprint in fingerprints_of(case, heuristic)
    }
    assert {name.rpartition(", ")[2] for name in found} >= set(ALGORITHMS)
    return found


if __name__ == "__main__":
    warnings.simplefilter("ignore", anyplan.PlannerWarning)  # random problems are often doubtful
    problems, answers = map(Path, sys.argv[1:])
    if not problems.exists():
        problems.write_bytes(pickle.dumps(all_cases()))
    answers.write_text(json.dumps(fingerprints(pickle.loads(problems.read_bytes()))))
