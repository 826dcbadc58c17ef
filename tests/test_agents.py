"""The example agents, and their simulators."""

import json
import random

import pytest

import oracle
from anyplan_agents._cli import AGENTS, main
from anyplan_agents._terminal import _draw
from anyplan_agents.traffic_world import TrafficWorld
from anyplan_protocol import connect
from anyplan_protocol.problems import Traffic
from harness import plain


@pytest.mark.parametrize("seed", range(5))
def test_the_traffic_simulator_collides_exactly_where_the_rules_forbid(seed):
    field, draw = Traffic.random(seed, 6, 5, 14), random.Random(seed)
    world, (_, _, steps) = TrafficWorld(field), oracle.rules(plain(field))
    outcomes = set()
    for _ in range(300):
        dx, dy = draw.choice([(0, 0), *oracle.SIDES])
        cell = min(max(world.agent[0] + dx, 0), 5), min(max(world.agent[1] + dy, 0), 4)
        allowed = cell in steps((world.agent, world.tick))
        assert world.step(cell) == allowed
        assert world.agent == (cell if allowed else field.start)
        outcomes.add(allowed)
    assert outcomes == {True, False}


@pytest.mark.parametrize("agent", AGENTS)
def test_it_reaches_its_goal_on_a_server_of_its_own(agent, capfd):
    assert main([agent, "--fast", "--json", "--seed", "1"]) == 0
    trip = json.loads(capfd.readouterr().out)
    assert (trip["reached"], trip["collisions"]) == (True, 0)
    assert trip["plans_asked"] > 1


@pytest.mark.parametrize("agent", AGENTS)
async def test_with_almost_no_time_to_plan_it_still_arrives_and_can_be_drawn(agent, address):
    frames = []

    async def show(scene, seconds):
        frames.append(scene() if len(frames) % 50 == 0 else None)

    async with connect(address) as planner:
        trip = await AGENTS[agent](planner, 2, 2, show)
    assert (trip.reached, trip.collisions, len(frames)) == (True, 0, trip.steps)
    assert all("bound" in _draw(scene).plain for scene in frames if scene)
