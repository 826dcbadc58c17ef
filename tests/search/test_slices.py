"""Where the slices end depends on the machine's speed, so it must not change the answer."""

import pytest

from anyplan_protocol.problems import Tiles
from configurations import REPEATABLE
from searching import result_of, search_with


def outcome(problem, algorithm, seconds):
    search = search_with(None, problem, algorithm, heuristic="paper")
    search.max_expansions = 1500
    while not search.stopped:
        search.run(seconds)
    result = result_of(search)
    return result.status, result.cost, result.lower_bound, result.expanded, result.plan


@pytest.mark.parametrize("algorithm", REPEATABLE)
def test_the_shortest_slices_give_what_one_long_slice_does_even_for_a_partial_plan(algorithm):
    for seed in (1, 18):  # here anastar and awastar find a cheaper way to a state that they have shown already
        problem = Tiles.random(seed, 5, 5, "inverse")
        assert outcome(problem, algorithm, 0) == outcome(problem, algorithm, 1e6), seed
