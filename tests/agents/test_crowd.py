"""The crowd: its terrain, its simulator, how it takes answers, and whole runs."""

import io
import json
from collections import deque
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image
from rich.console import Console

from anyplan_agents._cli import main
from anyplan_agents.crowd import agent, world
from anyplan_agents.crowd.navigator import RETRIES_IN_A_FRAME, Navigator, rejoin
from anyplan_agents.crowd.terrain import FOREST, GRASS, MARSH, ROCK, generate
from anyplan_agents.crowd.view import LEGEND, scene_of
from anyplan_agents.crowd.world import Character, CrowdWorld
from anyplan_agents.shared.frames import FrameTrip
from anyplan_agents.shared.painting import picture
from anyplan_agents.shared.scene import COLOURS, Paint
from anyplan_agents.shared.terminal import terminal_view
from anyplan_protocol import connect_blocking
from anyplan_protocol.problems import Grid, Map


class ScriptedPlanner:
    """Its searches end only when a test gives them a result."""

    def __init__(self):
        self.searches, self.released = [], []

    def submit(self, problem, deadline_ms, stream):
        search = SimpleNamespace(start=problem.start, deadline_ms=deadline_ms, result=None, poll=lambda: None)
        search.release = lambda: self.released.append(search)
        self.searches.append(search)
        return search


def answer(search, status, plan):
    search.result = SimpleNamespace(status=status, plan=plan)


@pytest.mark.parametrize("seed", [-1, 0, 1])
def test_every_goal_can_be_reached_at_the_cost_that_the_simulator_charges(seed, address):
    land = generate(seed, 60, 40)
    assert set(np.unique(land)) == {GRASS, FOREST, MARSH, ROCK}
    assert (land == generate(seed, 60, 40)).all()
    crowd = CrowdWorld(land, 20, seed)
    with connect_blocking(address) as planner:
        for each in crowd.give_orders():
            result = planner.solve(Grid(Map.from_array(land), each.cell, each.goal, cost="terrain"))
            steps = pairwise([each.cell, *map(tuple, result.plan)])
            assert sum(crowd.step_cost(*step) for step in steps) == pytest.approx(result.cost)


@pytest.mark.parametrize("target", [(1, 0), (1, 1), (0, 2), (-1, 0)], ids=["rock", "corner", "jump", "edge"])
def test_an_illegal_step_is_a_collision(target):
    crowd = CrowdWorld(np.array([[0, ROCK], [0, 0], [0, 0]], np.uint8), 0, 0)
    crowd.characters.append(Character((0, 0), target, deque([target])))
    for _ in range(9):
        crowd.advance()
    assert (crowd.collisions, crowd.characters[0].cell) == (1, (0, 0))


@pytest.mark.parametrize(
    ("trail", "plan", "route"),
    [
        ("a", "bc", "bc"),
        ("ab", "bc", "c"),
        ("axy", "bc", "xabc"),
        ("abx", "bc", "bc"),
        ("axc", "bcd", "d"),
        ("ax", "", "a"),
    ],
)
def test_a_character_that_has_walked_on_rejoins_its_plan(trail, plan, route):
    assert rejoin(list(trail), list(plan)) == list(route)


def test_a_character_walks_on_until_the_answer_to_its_latest_question_comes():
    planner, crowd = ScriptedPlanner(), CrowdWorld(np.zeros((2, 9), np.uint8), 0, 0)
    navigator, walker = Navigator(planner, "", FrameTrip()), Character((0, 0), (0, 1), deque([(1, 0), (2, 0)]))
    crowd.characters.append(walker)
    navigator.ask(walker, 16)
    navigator.ask(walker, 16)
    outdated, latest = planner.searches
    answer(outdated, "optimal", [[1, 1]])
    for _ in range(3):
        navigator.poll()
        for each in crowd.advance():
            navigator.note_step(each)
    assert (walker.cell, planner.released) == ((1, 0), [outdated])
    answer(latest, "optimal", [[0, 1]])
    navigator.poll()
    assert (list(walker.route), navigator.is_busy) == ([(0, 0), (0, 1)], False)


@pytest.mark.parametrize(("plan", "route"), [([], [(1, 0)]), ([[0, 1]], [(0, 1)])])
def test_after_partial_plans_a_few_ask_again_in_each_frame_with_more_time(plan, route):
    planner, trip = ScriptedPlanner(), FrameTrip()
    navigator = Navigator(planner, "", trip)
    characters = [Character((0, 0), (5, 5), deque([(1, 0)])) for _ in range(RETRIES_IN_A_FRAME + 1)]
    for each in characters:
        navigator.ask(each, 16)
        answer(planner.searches.pop(), "partial", plan)
    for asked in (RETRIES_IN_A_FRAME, len(characters), len(characters)):
        navigator.poll()
        assert [search.deadline_ms for search in planner.searches] == [33] * asked
    assert all(list(each.route) == route for each in characters)
    assert trip.partial_plans == len(characters)


def test_the_readout_sums_up_the_frames_and_a_pipe_gets_it_once_a_second():
    pipe, trip, crowd = io.StringIO(), FrameTrip(), CrowdWorld(np.zeros((2, 2), np.uint8), 1, 0)
    with terminal_view(Console(file=pipe, _environ={})) as draw:
        for milliseconds in (1, 20, 3):
            trip.count_frame(milliseconds)
            draw(scene_of(crowd, trip), 0.5)
    assert pipe.getvalue().splitlines()[1:] == [
        "step 3: frame time: mean 8.0 ms, worst 20.0 ms, 1 slow; 0 plans, 0 partial"
    ]


@pytest.mark.parametrize("deadline_ms", ["0", "16"])
def test_everyone_arrives_at_the_last_rally_and_the_run_is_recorded(
    deadline_ms, address, monkeypatch, capsys, tmp_path
):
    monkeypatch.setattr(world, "FRAMES_BETWEEN_ORDERS", 5)
    crowd = CrowdWorld(generate(0, 40, 30), 30, 0)
    assert set(np.unique(picture(scene_of(crowd, FrameTrip())))) <= {Paint.FREE, *LEGEND}
    monkeypatch.setattr(agent, "new_world", lambda seed, characters: crowd)
    flags = ["--server", address, "--deadline-ms", deadline_ms, "--record", str(tmp_path / "run.gif")]
    with connect_blocking(address) as planner:
        maps = planner.stats().maps
        assert main(["crowd", "--fast", "--json", *flags]) == 0
        assert planner.stats().maps == maps
    trip = json.loads(capsys.readouterr().out)
    assert (trip["reached"], trip["collisions"], trip["characters"], trip["steps"]) == (True, 0, 30, crowd.frame)
    assert len({each.cell for each in crowd.characters}) == 1
    with Image.open(tmp_path / "run.gif") as gif:
        legend = np.array(gif.convert("RGB"))[len(picture(scene_of(crowd, FrameTrip()))) :]
    assert all((legend == COLOURS[paint]).all(axis=2).any() for paint in LEGEND)
