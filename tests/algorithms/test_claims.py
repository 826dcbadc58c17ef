"""What the papers claim of strict rectangle search and monobead."""

import math
import random

import pytest

import anyplan
from anyplan_protocol.problems import Blocks, Grid, Pancake, Tiles, Traffic, Vacuum

UNIT_COST = [
    lambda seed: Tiles.random(seed, 3, 4),
    lambda seed: Pancake.random(seed, 14),
    lambda seed: Blocks.random(seed, 9, deep=True),
    lambda seed: Grid.random(seed, 25, 25),
    lambda seed: Traffic.random(seed, 12, 12, 70),
    lambda seed: Vacuum.random(seed, 12, 12, 3),
]


def selections_until_a_plan(problem, algorithm, **params):
    search = anyplan.start(problem, algorithm, heuristic="paper", **params)
    search.run()
    return search._search.selections()


@pytest.mark.parametrize("generate", UNIT_COST)
@pytest.mark.parametrize("aspect", [1, 3])
def test_on_unit_costs_strict_rectangle_selects_what_monobead_does(generate, aspect):
    compared = 0
    for seed in range(4):
        strict = selections_until_a_plan(generate(seed), "strict-rectangle", aspect=aspect)
        mono = selections_until_a_plan(generate(seed), "monobead", width=max(slot for _, slot in strict))
        # Each stopped part of the way through its last depth, and strict rectangle through its last slot.
        depth = min(max(strict)[0], max(mono)[0])
        slot = max(slot for _, slot in strict)
        both = [{at: state for at, state in each.items() if at[0] < depth and at[1] < slot} for each in (strict, mono)]
        assert both[0] == both[1]
        compared += len(both[0])
    assert compared > 50


class OneGoal:
    """A tree so wide that no slot is ever empty. Its only goal is a child of the node `above`."""

    start = ()

    def __init__(self, above):
        self.above, self.order = above, []

    def successors(self, path):
        self.order.append(path)
        return [(n, (*path, n), 1) for n in [*range(14), *["goal"] * (path == self.above)]]

    def is_goal(self, path):
        return "goal" in path

    def d(self, path):
        return 1 + random.Random(str(path)).random()


@pytest.mark.parametrize(("s", "d"), [(5, 5), (9, 3), (6, 5), (12, 1), (2, 8), (1, 6), (7, 8)])
def test_the_overhead_of_strict_rectangle_is_within_the_papers_formula(s, d):
    survey = OneGoal(None)
    anyplan.solve(survey, "monobead", width=s, max_expansions=1 + s * d)
    x = survey.order[-1]  # in slot s at depth d
    assert len(x) == d
    mono = anyplan.start(OneGoal(x), "monobead", width=s).run()
    strict = anyplan.start(OneGoal(x), "strict-rectangle").run()
    assert strict.plan == mono.plan
    assert strict.expanded - mono.expanded == (0 if s == d else (s - d - 1) * (s - 1) if s > d else (d - 1) * (d - s))


@pytest.mark.parametrize(
    "generate",
    [
        *UNIT_COST,
        lambda seed: Tiles.random(seed, 3, 3, "inverse"),
        lambda seed: Pancake.random(seed, 12, "heavy"),
        lambda seed: Grid.random(seed, 20, 20, cost="life"),
        lambda seed: Vacuum.random(seed, 12, 12, 4, cost="heavy"),
    ],
)
def test_monobeads_cost_never_rises_with_its_width(generate):
    falls = 0
    for seed in range(5):
        problem = generate(seed)
        results = [anyplan.solve(problem, "monobead", heuristic="paper", width=width) for width in range(1, 40)]
        costs = [math.inf if result.status == "partial" else round(result.cost, 9) for result in results]
        assert costs == sorted(costs, reverse=True)
        falls += len(set(costs)) - 1
    assert falls > 0
