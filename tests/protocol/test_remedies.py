"""A value of the wrong kind, or in the wrong place, gets a message that says what to do."""

from pathlib import Path

import pytest

import anyplan
from anyplan_protocol import InputError

CELLS, EDGES = {"rows": ["...", "..."], "resolution": 0.1}, {"edges": [(1, 2, 1)]}
GRID = {"domain": "grid", "start": [0, 0], "goal": [1, 0]}
GRAPH = {"domain": "graph", "start": 1, "goal": 2}
CAR = {"domain": "vehicle", "map": CELLS, "start": [0, 0, 0], "goal": [0.1, 0], "motions": {"turning_radius": 1}}


@pytest.fixture(scope="module")
def planner():
    with anyplan.LocalPlanner(workers=1) as planner:
        yield planner


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (GRID | {"map": "office.yaml"}, "formats.read_map"),
        (GRID | {"map": Path("office")}, "formats.read_map"),
        ({"domain": "model", "model": "a.json", "start": {}, "goal": {}}, "formats.read_model"),
        (CAR | {"motions": "car.mprim"}, "formats.read_motions"),
        (CAR | {"motions": Path("car.mprim")}, "formats.read_motions"),
        (CAR | {"radius": 1}, "size is its 'footprint'"),
        (CAR | {"turning_radius": 1}, "'turning_radius'; it belongs inside 'motions'"),
        (GRID | {"map": EDGES}, "map is a graph, and this problem needs a map of cells"),
        (CAR | {"map": EDGES}, "map is a graph, and this problem needs a map of cells"),
        (GRAPH | {"map": CELLS}, "map is a map of cells, and this problem needs a graph"),
        (GRAPH | {"map": [[0, 0], [0, 0]]}, "map is a map of cells, and this problem needs a graph"),
        (GRAPH | {"map": EDGES}, "give the graph itself as 'edges'"),
    ],
)
def test_a_problem_gets_the_same_remedy_from_a_planner_and_in_process(planner, problem, words):
    for solve in (planner.solve, anyplan.solve):
        with pytest.raises(InputError, match=words):
            solve(problem)


@pytest.mark.parametrize("file", ["office.yaml", Path("office.yaml")])
def test_a_file_given_to_put_map_is_pointed_to_read_map(planner, file):
    with pytest.raises(InputError, match="read_map"):
        planner.put_map("office", file)


def test_a_name_that_is_no_file_is_not_taken_for_one(planner):
    with pytest.raises(InputError, match=r"put_map\)$"):
        planner.solve(GRID | {"map": "floor 2.5"})
