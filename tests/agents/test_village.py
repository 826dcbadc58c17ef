"""The village: its model against its simulator, its surprises, how it takes answers, and whole runs."""

import json
from collections import Counter, deque
from types import SimpleNamespace

import msgspec
import numpy as np
import pytest

import anyplan
from anyplan_agents._cli import main
from anyplan_agents.shared.painting import picture
from anyplan_agents.shared.scene import Paint
from anyplan_agents.village import agent, world
from anyplan_agents.village.minds import Minds, problem_of
from anyplan_agents.village.model import ACTIONS, MODEL
from anyplan_agents.village.report import VillageTrip
from anyplan_agents.village.view import LEGEND, scene_of
from anyplan_protocol import InputError, connect_blocking
from anyplan_protocol.problems import ModelProblem


@pytest.fixture
def village(monkeypatch):
    """Three villagers who have only energy, in a world with no surprises."""
    for chance in ("CHANCE_OF_A_FALL", "CHANCE_OF_A_BREAK", "CHANCE_OF_HUNGER"):
        monkeypatch.setattr(world, chance, 0)
    village = agent.new_world(0, 3)
    for each in village.villagers:
        each.has = Counter(energy=5)
    return village


def follow(village, villager, plan):
    """Returns the ticks that pass until the villager has no plan."""
    villager.plan, frames = deque(plan), 0
    while villager.plan:
        village.advance()
        frames += 1
    return frames / world.FRAMES_IN_A_TICK


@pytest.mark.parametrize("action", ACTIONS, ids=lambda action: action.name)
def test_the_simulator_does_what_the_model_says_in_the_time_that_it_says(action, village):
    villager = village.villagers[0]
    villager.has = Counter({kind: -amount for kind, amount in action.adds.items() if amount < 0})
    villager.has.update({tool: 1 for tool, is_needed in action.needs.items() if is_needed is True})
    villager.place = place if isinstance(place := action.needs.get("at"), str) else None
    villager.house = action.needs.get("house", "plot")
    before = problem_of(villager, village, "")
    assert follow(village, villager, [action.name]) == before.costs.get(action.name, action.cost)
    expected = before.start | action.sets | {kind: before.start[kind] + more for kind, more in action.adds.items()}
    assert (village.collisions, villager.house) == (0, expected["house"])
    villager.house = "plot"  # one who has settled has no next goal
    assert problem_of(villager, village, "").start == expected | {"house": "plot"}


@pytest.mark.parametrize(
    ("has", "plan"),
    [
        ({}, ["snap branches"]),
        ({}, ["go to forest", "chop wood"]),
        ({"energy": -5}, ["go to lake", "cut reeds"]),
        ({"blocks": 1}, ["lay the floor"]),
        ({"planks": 4}, ["raise the walls"]),
        ({"stew": 1}, ["eat stew"]),
        ({"axe": 1, "stones": 1}, ["go to workshop", "make an axe"]),
        ({}, ["go to moon"]),
    ],
    ids=["place", "tool", "energy", "goods", "stage", "too full", "second tool", "unknown"],
)
def test_an_action_that_breaks_a_rule_is_a_collision_and_changes_nothing(has, plan, village):
    villager = village.villagers[0]
    villager.has.update(has)
    before = villager.has.copy()
    follow(village, villager, plan)
    assert (village.collisions, villager.has, villager.house) == (1, before, "plot")


@pytest.mark.parametrize(
    ("chance", "cause", "change"),
    [
        ("CHANCE_OF_A_FALL", "tree gone", {"at": "outdoors"}),
        ("CHANCE_OF_A_BREAK", "tool broke", {"axe": False}),
        ("CHANCE_OF_HUNGER", "hunger", {"energy": 1}),
    ],
)
def test_a_surprise_ends_the_plan_and_shows_in_the_next_question(chance, cause, change, village, monkeypatch):
    monkeypatch.setattr(world, chance, 1)
    villager = village.villagers[0]
    villager.has["axe"] = 1
    follow(village, villager, ["go to forest", "chop wood", "chop wood"])
    expected = {"at": "forest", "axe": True, "energy": 4, "logs": 2} | change
    assert expected.items() <= problem_of(villager, village, "").start.items()
    assert (village.surprises, village.collisions) == ({cause: 1}, 0)


def test_a_fallen_tree_stops_only_those_who_head_for_it_and_the_forest_lasts(village):
    woodcutter, angler, _ = village.villagers
    woodcutter.plan, angler.plan = deque(["go to forest"]), deque(["go to lake"])
    village.advance()
    village.fell(tree := woodcutter.way[-1])
    assert village.advance() == [woodcutter]
    assert village.way_to(woodcutter, "forest")[-1] != tree
    for _ in range(2 * len(village.trees)):
        village.fell(village.trees[0])
    assert len(village.trees) >= len(village.stumps)


def test_where_a_villager_stands_decides_what_it_eats(village):
    villager = village.villagers[0]
    villager.has, villager.house, meals = Counter(reeds=3, rod=1, fish=1), "walls", {}
    for place in ("thicket", "kitchen"):
        villager.cell, villager.place = villager.favourites[place][0], None
        plan = anyplan.solve(msgspec.structs.replace(problem_of(villager, village, ""), model=MODEL)).plan
        meals[place] = {action for action in plan if action.startswith("eat")}
    assert meals == {"thicket": {"eat berries"}, "kitchen": {"eat stew"}}


def test_a_villager_follows_neither_an_outdated_plan_nor_a_partial_one(village):
    searches, released, trip, villager = [], [], VillageTrip(), village.villagers[0]

    def submit(problem, deadline_ms, stream):
        searches.append(SimpleNamespace(result=None, poll=lambda: None, release=lambda: released.append(deadline_ms)))
        searches[-1].deadline_ms = deadline_ms
        return searches[-1]

    minds = Minds(SimpleNamespace(submit=submit), "", village, trip)
    minds.ask(villager, 15)
    minds.ask(villager, 16)
    for index, status in enumerate(["optimal", "partial", "feasible"]):
        assert (list(villager.plan), minds.is_busy) == ([], True)
        searches[index].result = SimpleNamespace(status=status, plan=[status])
        minds.poll()
    assert (list(villager.plan), minds.is_busy) == (["feasible"], False)
    assert (released, searches[-1].deadline_ms) == ([15], 33)
    assert (trip.plans_asked, trip.partial_plans, trip.optimal_plans) == (2, 1, 0)


@pytest.mark.parametrize("characters", [1, 51, agent.MOST_CHARACTERS])
def test_everyone_has_a_plot_and_the_legend_names_every_colour(characters):
    village = agent.new_world(characters, characters)
    assert len({each.home for each in village.villagers}) == characters
    for each, house in zip(village.villagers, world.STAGES, strict=False):
        each.house = house
    assert set(np.unique(picture(scene_of(village, VillageTrip())))) <= {Paint.FREE, *LEGEND}


def test_everyone_settles_in_spite_of_surprises_and_the_model_is_dropped(address, monkeypatch, capsys):
    monkeypatch.setattr(world, "FRAMES_IN_A_TICK", 1)
    monkeypatch.setattr(agent.uuid, "uuid4", lambda: SimpleNamespace(hex="test"))
    assert main(["village", "--fast", "--json", "--characters", "6", "--server", address]) == 0
    trip = json.loads(capsys.readouterr().out)
    assert (trip["reached"], trip["collisions"], trip["homes"]) == (True, 0, 6)
    assert trip["surprises"]
    with connect_blocking(address) as planner, pytest.raises(InputError, match="village-test"):
        planner.solve(ModelProblem("village-test", {}, {}))
