"""Rectangle search beside the paper."""

import heapq
import importlib.machinery
import itertools
import random

import pytest

import anyplan
from anyplan.algorithms.beam import rectangle


class Logged:
    """A graph that notes the order in which its states are expanded."""

    def __init__(self, start, edges, distances, goal=None):
        self.start, self.edges, self.d, self.goal, self.order = start, edges, distances, goal, []

    def successors(self, state):
        self.order.append(state)
        return [(child, child, 1) for child in self.edges(state)]

    def is_goal(self, state):
        return state == self.goal


def test_it_runs_as_an_extension_module():
    assert rectangle.__file__.endswith(tuple(importlib.machinery.EXTENSION_SUFFIXES))


def test_the_order_of_figure_1():
    children = {"start": "CBA", "A": "FD", "B": "E", "D": "IG", "E": "H", "C": "x", "F": "y"}
    tree = Logged("start", lambda state: children.get(state, ""), lambda state: ord(state[0]))
    anyplan.solve(tree, "rectangle", max_expansions=10)
    assert "".join(tree.order[1:]) == "A" + "BDE" + "CFGHI"


def endless_tree(seed):
    return Logged(
        (), lambda path: [(*path, n) for n in range(3)], lambda path: 1 + random.Random(f"{seed}{path}").random()
    )


@pytest.mark.parametrize("aspect", [1, 2, 7])
def test_each_iteration_completes_a_rectangle(aspect):
    tree = endless_tree(0)
    anyplan.solve(tree, "rectangle", aspect=aspect, max_expansions=1 + 3 * 3 * aspect)
    depths = [len(path) for path in tree.order[1:]]
    assert sorted(depths) == sorted(list(range(1, 3 * aspect + 1)) * 3)
    assert depths[:aspect] == list(range(1, aspect + 1))


def by_the_pseudocode(tree):
    """Algorithms 1 and 2 with aspect 1, word for word, on a tree with no goal."""
    order, openlists, depth = [], [[]], 1

    def expand(node, into):
        order.append(node)
        for child in tree.edges(node):
            heapq.heappush(openlists[into], (tree.d(child), child))

    def select_and_expand(i):
        if openlists[i]:
            expand(heapq.heappop(openlists[i])[1], i + 1)

    expand(tree.start, 0)
    while any(openlists):
        for i in range(len(openlists) - 1):
            select_and_expand(i)
        openlists.append([])
        for _ in range(depth):
            select_and_expand(len(openlists) - 2)
        depth += 1
        openlists[:] = itertools.dropwhile(lambda entries: not entries, openlists)
        while openlists and not openlists[-1]:
            openlists.pop()
    return order


@pytest.mark.parametrize("seed", range(8))
def test_it_expands_what_the_pseudocode_does_as_lists_run_dry(seed):
    def edges(path):
        return [(*path, n) for n in range(random.Random(f"{seed}{path}").randint(len(path) < 2, 3) * (len(path) < 9))]

    tree = Logged((), edges, endless_tree(seed).d)
    result = anyplan.solve(tree, "rectangle")
    assert result.status == "unsolvable"
    assert tree.order == by_the_pseudocode(tree)


@pytest.mark.parametrize(("algorithm", "params"), [("rectangle", {"aspect": 500}), ("bead", {"width": 1})])
@pytest.mark.parametrize(("cost", "dearer_tile"), [("heavy", 2), ("reverse", 1)])
def test_of_equal_distances_the_higher_g_goes_first(algorithm, params, cost, dearer_tile):
    either_way_round = {"domain": "tiles", "width": 2, "height": 2, "tiles": [3, 2, 1, 0], "cost": cost}
    assert anyplan.start(either_way_round, algorithm, heuristic="paper", **params).run().plan[0] == dearer_tile


def test_once_there_is_a_plan_the_deepest_list_takes_no_more_turns_than_the_others():
    def edges(path):
        return ["goal"] if path == (0,) * 5 else [(*path, n) for n in range(9)]

    tree = Logged((), edges, lambda path: 1 + sum(path), "goal")
    assert anyplan.solve(tree, "rectangle", aspect=500, max_expansions=400).cost == 6
    depths = [len(path) for path in tree.order]
    assert depths.count(5) <= depths.count(4) + 1
