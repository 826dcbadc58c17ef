"""What earlier searches on a kept map leave for later ones saves work, and stays true whatever patches come."""

import math
import random

import pytest

import oracle
from anyplan.domains.grid.best.distances import Distances
from anyplan.worlds.budget import Budget
from robot_oracle import Floor, Refused
from searching import AMPLE, answer, build_all, keeping, patch, search_with

ROBOTS = [
    {"cost": "terrain"},
    {"cost": "unit"},
    {"cost": "terrain", "moves": 4, "unknown": "free"},
    {"radius": 1.5, "clearance": 3, "escape": True, "snap": 9},
]
WIDTH, HEIGHT = 70, 36


class Depot:
    """A kept map whose walls force long detours, so that a straight line is a poor guide."""

    def __init__(self, robot, seed=0):
        self.robot, self.draw, self.budget = robot, random.Random(seed), Budget(AMPLE)
        cells = [self.draw.choice([60, 120, 250]) for _ in range(WIDTH * HEIGHT)]
        for turn, x in enumerate(range(12, WIDTH - 6, 13)):
            for y in range(7, HEIGHT) if turn % 2 else range(HEIGHT - 7):
                cells[y * WIDTH + x] = 254
        self.map = {"width": WIDTH, "height": HEIGHT, "cells": cells}
        self.maps = keeping(self.budget, self.map)

    def problem(self, start, goal):
        return {"domain": "grid", "map": self.map, "start": start, "goal": goal, **self.robot}

    def begin(self, start, goal, algorithm="auto"):
        return search_with(self.budget, self.problem(start, goal) | {"map": "kept"}, algorithm, self.maps)

    def ask(self, start, goal, algorithm="auto"):
        result = answer(self.begin(start, goal, algorithm))
        build_all(self.budget)
        return result

    def paint(self, x, y, side, value):
        xs, ys = range(max(x - side, 0), min(x + side + 1, WIDTH)), range(max(y - side, 0), min(y + side + 1, HEIGHT))
        patch(self.maps, cells=[[x, y, value] for x in xs for y in ys])
        for y in ys:
            self.map["cells"][y * WIDTH + xs.start : y * WIDTH + xs.stop] = [value] * len(xs)

    def anywhere(self, xs=range(WIDTH)):
        return [self.draw.choice(xs), self.draw.randrange(HEIGHT)]

    def learn_landmarks(self):
        for y in range(40):
            self.ask([2, y % HEIGHT], [66 + y // HEIGHT, y % HEIGHT])

    def check(self, start, goal, meanwhile=lambda: None):
        """True if earlier work guided the search."""
        try:
            floor = Floor(self.problem(start, goal))
        except Refused:
            return False
        optimum, unaided = oracle.least_cost(floor), search_with(None, floor.problem).lower_bound
        search = self.begin(start, goal, self.draw.choice(["auto", "astar"]))
        search.instance.heuristic()  # `auto` would read the landmarks only after its first plan
        first_bound = max(search.lower_bound, search.instance.start_h)
        assert first_bound <= optimum * (1 + 1e-12)
        meanwhile()
        floor.check(result := answer(search), optimum)
        assert result.status == ("unsolvable" if optimum == math.inf else "optimal")
        build_all(self.budget)
        return first_bound > unaided

    def tables(self):
        self.budget.tables.bytes_held  # noqa: B018 (it takes back the loans)
        return sum(isinstance(entry.table, Distances) for entry in self.budget.tables._entries.values())


@pytest.mark.parametrize("algorithm", ["auto", "astar"])
@pytest.mark.parametrize("robot", [ROBOTS[0], *ROBOTS[2:]], ids=str)
def test_asking_again_for_a_goal_takes_far_fewer_expansions_even_after_a_patch_near_the_robot(robot, algorithm):
    depot = Depot(robot)
    first, *_, again = (depot.ask([2, 2], [67, 30], algorithm) for _ in range(4))
    assert (again.cost, again.status) == (pytest.approx(first.cost), "optimal")
    assert again.expanded < first.expanded / 4
    depot.paint(4, 4, 1, 0)
    assert depot.ask([2, 2], [67, 30], algorithm).expanded < first.expanded / 3


@pytest.mark.parametrize("robot", ROBOTS, ids=str)
def test_a_goals_table_stays_true_when_cells_anywhere_become_cheaper(robot):
    guided = 0
    for seed in range(4):
        depot, goal = Depot(robot, seed), [67, 30]
        for _ in range(4):
            depot.ask([2, 2], goal)
        for turn in range(4):
            place = [depot.anywhere(), [12 + 13 * turn, 18], [65, 31], depot.anywhere()][(seed + turn) % 4]
            depot.paint(*place, depot.draw.choice([0, 2, 3]), depot.draw.choice([0, 0, 0, 30, 254, 255]))
            guided += depot.check([depot.draw.choice([2, 11, 13, 30]), depot.draw.randrange(HEIGHT)], goal)
    assert guided >= 3


@pytest.mark.parametrize("robot", [ROBOTS[0], *ROBOTS[2:]], ids=str)
def test_landmarks_guide_searches_for_new_goals_and_stay_true(robot):
    depot = Depot(robot)
    depot.learn_landmarks()
    assert depot.check([3, 3], [60, 20])
    for turn in range(8):
        place = [12 + 13 * (turn // 2), 18] if turn % 2 else depot.anywhere(range(8 * turn, 8 * turn + 8))
        depot.paint(*place, 2, depot.draw.choice([0, 0, 254]))
        ends = depot.anywhere(range(14)), depot.anywhere(range(45, WIDTH))
        depot.check(*ends[:: depot.draw.choice([1, -1])])


@pytest.mark.parametrize("robot", ROBOTS, ids=str)
@pytest.mark.parametrize(("before", "after"), [(0, 254), (254, 0)])
def test_a_table_of_a_newer_version_does_not_mislead_a_search_on_an_older_one(robot, before, after):
    depot = Depot(robot)

    def change_and_learn():
        depot.paint(38, 6, 2, after)
        for _ in range(30):
            depot.ask([2, 2], [67, 30])

    depot.paint(38, 6, 2, before)
    depot.ask([2, 2], [67, 30])
    depot.check([3, 3], [67, 30], meanwhile=change_and_learn)
    assert depot.check([3, 3], [67, 30])


def test_a_table_that_says_no_way_is_not_believed_once_a_door_opens():
    depot = Depot(ROBOTS[0])
    depot.paint(12, 32, 3, 254)
    for _ in range(4):
        depot.ask([15, 2], [67, 30])
    assert depot.ask([2, 2], [67, 30]).status == "unsolvable"
    depot.paint(12, 3, 0, 0)
    depot.check([2, 2], [67, 30])
    assert depot.ask([2, 2], [67, 30]).status == "optimal"


def test_tables_do_not_pile_up_over_hundreds_of_patches():
    depot, counts, held = Depot(ROBOTS[0]), [], []
    for turn in range(300):
        depot.paint(66, 25, 1, 250 - turn % 250)
        depot.ask([2, 2], [67, 30])
        counts.append(depot.tables())
        held.append(depot.budget.held)
    assert 1 <= max(counts) <= 2
    assert max(held[150:]) <= 1.1 * max(held[:150])


def test_tables_do_not_pile_up_over_hundreds_of_goals_and_all_go_with_the_map():
    depot, counts = Depot(ROBOTS[0]), []
    for turn in range(240):
        for _ in range(2):
            depot.ask([2, 2], [58 + turn // HEIGHT, turn % HEIGHT])
        counts.append(depot.tables())
    assert 0 < max(counts[120:]) <= max(counts[:120]) + 1 < 70
    depot.maps.drop("kept")
    assert depot.budget.held == 0
