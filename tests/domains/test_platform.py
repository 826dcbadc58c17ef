"""The platform domain: its physics, both bounds, its checks, its generator and its agent."""

import math
import random
from collections import defaultdict, deque
from types import SimpleNamespace

import anyio
import pytest

import anyplan
import oracle
from anyplan_agents.platform.agent import play
from anyplan_agents.platform.safe_prefix import safe_prefix
from anyplan_agents.platform.world import JUMP, LEFT, RIGHT, PlatformWorld
from anyplan_agents.shared.playback import Playback
from anyplan_protocol.problems import Platform
from harness import plain

HEURISTICS = ["paper", "best"]
LEVEL = {"domain": "platform", "rows": ["...", ".#w"], "start": [0, 1], "goal": [2, 1]}
# The goal is across a pit that is too deep to jump out of.
PIT = Platform(["." * 9] * 4 + ["####..###"] * 6, (0, 3), (8, 3))


def first_bound(problem, heuristic):
    with anyplan.start(problem, "astar", heuristic=heuristic) as search:
        search.run(expansions=1)
        return search.lower_bound


def exact_distances(problem):
    """The frames to the goal from each state that the start leads to."""
    start, is_goal, steps = oracle.rules(problem)
    parents, unseen = defaultdict(list, {start: []}), [start]
    while unseen:
        state = unseen.pop()
        for child in () if is_goal(state) else {child for _, child in steps(state).values()}:
            if child not in parents:
                unseen.append(child)
            parents[child].append(state)
    distances = {state: 0 for state in parents if is_goal(state)}
    queue = deque(distances)
    while queue:
        state = queue.popleft()
        for parent in parents[state]:
            if parent not in distances:
                distances[parent] = distances[state] + 1
                queue.append(parent)
    return {state: distances.get(state, math.inf) for state in parents}


@pytest.mark.parametrize(
    ("rows", "start", "goal"),
    [
        (["....", "###.", "...."], [0, 0], [0, 2]),
        (["..", ".#", ".#", ".#", ".#"], [0, 4], [1, 0]),
        (["..", ".#", ".#", ".#", ".#", ".#"], [0, 0], [1, 0]),
        (["w.", "w#", "w#"], [0, 2], [1, 0]),
    ],
    ids=["round a corner", "the highest jump", "a dead end", "water"],
)
def test_neither_bound_overestimates_and_plans_are_the_shortest(rows, start, goal):
    problem = {"domain": "platform", "rows": rows, "start": start, "goal": goal}
    distances = exact_distances(problem)
    for body in random.Random(0).sample(sorted(distances), 40):
        for heuristic in HEURISTICS:
            midway = {**problem, "body": body}
            assert first_bound(midway, heuristic) <= distances[body], (body, heuristic)
            result = anyplan.solve(midway, "astar", heuristic=heuristic)
            oracle.check(midway, result, distances[body])
            assert result.status == ("optimal" if distances[body] < math.inf else "unsolvable")


@pytest.mark.parametrize("seed", range(12))
def test_on_random_walks_the_physics_agree_and_no_bound_exceeds_the_walk(seed):
    draw = random.Random(seed)
    rows = ["".join(draw.choices("....ww#", k=7)) for _ in range(7)]
    rows[3] = rows[3][:3] + "." + rows[3][4:]
    world = PlatformWorld(Platform(rows, (3, 3), (3, 3), (400, 390, draw.randint(-32, 48), draw.randint(0, 8))))
    steps = oracle.rules(plain(world.level))[2]
    for _ in range(4):
        body = world.body
        for buttons in (buttons for buttons in draw.choices([0, 1, 2, 4, 5, 6], k=4) for _ in range(10)):
            expected = steps(tuple(world.body))[buttons][1]
            world.step(buttons)
            assert world.body == expected
        problem = plain(Platform(rows, (3, 3), world.body.cell, tuple(body)))
        results = [anyplan.solve(problem, "astar", heuristic=name, max_expansions=3000) for name in HEURISTICS]
        for result in results:
            oracle.check(problem, result, min([40, *(other.cost for other in results if other.status != "partial")]))


def test_the_papers_bound_goes_round_walls_but_only_the_best_knows_a_drop_is_final():
    hairpin = plain(Platform(["." * 20, "#" * 19 + ".", "." * 20], (0, 0), (0, 2)))
    assert first_bound(hairpin, "paper") > 2 * 17 * 128 / 13
    fallen = {**plain(PIT), "start": [4, 9]}
    assert first_bound(fallen, "paper") < first_bound(fallen, "best") == math.inf


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_the_far_corner_of_the_largest_level(heuristic):
    problem = plain(Platform(["." * 256] * 256, (250, 255), (255, 255)))
    result = anyplan.solve(problem, heuristic=heuristic)
    oracle.check(problem, result)
    assert (result.status, result.cost) == ("optimal", math.ceil(4.5 * 128 / 13))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"rows": []}, "rows must have at least one row"),
        ({"rows": ["...", ".."]}, "rows[1] has 2 cells"),
        ({"rows": ["...", ".W."]}, "rows[1] has 'W' at x = 1"),
        ({"rows": ["." * 257] * 2}, "rows is 257, past the limit platform_side"),
        ({"rows": ["..."] * 257}, "rows is 257, past the limit platform_side"),
        ({"start": [1, 1]}, "start [1, 1] is a blocked cell"),
        ({"start": [-1, 0]}, "start [-1, 0] is off the map"),
        ({"goal": [1, 1]}, "goal [1, 1] is a blocked cell"),
        ({"goal": [3, 0]}, "goal [3, 0] is off the map"),
        ({"body": [45, 13, 0, 0]}, "body [45, 13, 0, 0] overlaps the wall at [1, 1]"),
        ({"body": [-1, 0, 0, 0]}, "body [-1, 0, 0, 0] reaches off the map"),
        ({"body": [0, 2**40, 0, 0]}, "reaches off the map"),
        ({"body": [0, 0, -33, 0]}, "body[2] must be at least -32"),
        ({"body": [0, 0, 49, 0]}, "body[2] must be at most 48"),
        ({"body": [0, 0, 0, 9]}, "body[3] must be at most 8"),
        ({"body": [0, 0]}, "body must be a list of 4"),
    ],
)
def test_a_bad_level_names_its_field(fields, words):
    with pytest.raises(anyplan.InputError) as refusal:
        anyplan.start({**LEVEL, **fields})
    assert words in str(refusal.value)


def test_generated_levels_are_seeded_and_have_plans():
    assert Platform.random(1) == Platform.random(1) != Platform.random(2)
    for seed, (width, height) in enumerate([(50, 50), (13, 10), (13, 40), (40, 10), (26, 30), (36, 18)]):
        level = Platform.random(seed, width, height)
        assert [len(row) for row in level.rows] == [width] * height
        plan = next(iter(anyplan.start(level, "arastar", max_expansions=100_000))).plan
        assert oracle.replay(plain(level), plan)[1]
    with pytest.raises(ValueError, match="at least 13 wide"):
        Platform.random(0, 12, 50)


def test_a_safe_prefix_takes_in_a_hop_and_stops_at_the_brink():
    world = PlatformWorld(PIT)
    plan = [RIGHT + JUMP] + [RIGHT] * 35 + [RIGHT, LEFT, RIGHT] * 30
    bodies = world.foresee(world.body, plan)
    brink = bodies[len(safe_prefix(world, world.body, plan))]
    assert bodies[-1].cell[1] == 9
    assert world.stands(brink)
    assert 4 * 128 - 13 <= brink.x < 4 * 128


async def test_the_agent_does_not_follow_a_partial_plan_into_a_dead_end():
    world, asked = PlatformWorld(PIT), []

    async def solve(problem, deadline_ms, heuristic):
        asked.append((problem.body != world.body, deadline_ms))
        await anyio.lowlevel.checkpoint()
        if deadline_ms < 20:
            return SimpleNamespace(status="partial", plan=[RIGHT] * 90)
        return anyplan.solve(problem, max_expansions=3000)

    trip = await play(SimpleNamespace(solve=solve), world, 5, Playback([], real_time=False).show)
    assert trip.reached
    assert asked[:3] == [(False, 2.5), (True, 6), (False, 18)]  # 5, 11 and 23, less the round trip
