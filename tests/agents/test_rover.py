"""The rover: its simulator, its sites, and how it uses the planner."""

import json
import math
import random
from contextlib import asynccontextmanager
from itertools import pairwise, product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import trio
from msgspec.structs import replace

import anyplan
import oracle
from anyplan_agents._cli import main
from anyplan_agents.rover import agent as rover
from anyplan_agents.rover.floor_plan import generate_site
from anyplan_agents.rover.geometry import flood, grow
from anyplan_agents.rover.map_file import read_site
from anyplan_agents.rover.route import Route
from anyplan_agents.rover.site import Site, map_of
from anyplan_agents.rover.view import scene_of
from anyplan_agents.rover.world import RoverWorld
from anyplan_agents.shared.playback import Playback
from anyplan_agents.shared.scene import Paint
from anyplan_protocol import InputError, PlannerError, connect

OFFICE = Path(__file__).parents[2] / "examples" / "office.yaml"


def drawn_site(rows, start, goal, radius=0):
    """`#` is on the rover's map, and `o` is not. A cell is one metre wide, and its centre has whole coordinates."""
    marks = np.array([list(row) for row in rows])
    return Site(map_of(marks == "#", 1, (-0.5, -0.5, 0)), marks == "o", start, goal, radius)


def can_arrive(site):
    barred = grow(site.walls | site.surprises, site.radius_in_cells)
    return list(site.map.to_cell(*site.goal)) in flood(barred, site.map.to_cell(*site.start)).tolist()


class Spy:
    """Passes calls on to a planner. It notes their names and first arguments, and each search's hint and result."""

    def __init__(self, planner):
        self.planner, self.calls, self.searches = planner, [], []

    def __getattr__(self, name):
        def call(first, *others, **options):
            self.calls.append((name, first))
            return getattr(self.planner, name)(first, *others, **options)

        return call

    @asynccontextmanager
    async def search(self, problem, **options):
        async with self.planner.search(problem, **options) as search:
            self.searches.append((options["hint"], await search.wait()))
            yield search


async def crossing(site, address):
    """The trip, the searches, and the last scene."""
    scenes = []

    async def show(scene, seconds):
        scenes.append(scene)

    async with connect(address) as planner:
        spy = Spy(planner)
        return await rover.cross(spy, site, 5000, show), spy.searches, scenes[-1]()


@pytest.mark.parametrize("radius", [0, 1, 1.5, 2])
def test_the_simulator_collides_exactly_where_the_rules_forbid(radius):
    draw = random.Random(0)
    rows = ["".join(draw.choices(".#o", [40, 1, 1], k=16)) for _ in range(12)]
    cells = list(product(range(16), range(12)))
    solid = [(x, y) for x, y in cells if rows[y][x] != "."]
    free = [cell for cell in cells if all(math.dist(cell, other) > radius for other in solid)]
    grown = ["".join("." if (x, y) in free else "#" for x in range(16)) for y in range(12)]
    steps = oracle.rules({"domain": "grid", "map": {"rows": grown}, "start": free[0], "goal": free[0]})[2]
    world, outcomes = RoverWorld(drawn_site(rows, free[0], free[0], radius)), set()
    for here, there in product(free, cells):
        if 0 < math.dist(here, there) < 2:
            world.position, allowed = here, there in steps(here)
            assert (world.step(there), world.position) == (allowed, there if allowed else here)
            outcomes.add(allowed)
    assert outcomes == {True, False}


def test_it_senses_an_obstacle_once_and_only_when_near():
    world = RoverWorld(drawn_site(["." * 12 + "o."], (0, 0), (13, 0)))
    route = [(x, 0) for x in range(1, 14)]
    assert (world.sense(), world.clear_steps(route)) == ([], 13)
    for cell in route[:4]:
        world.step(cell)
    assert (world.sense(), world.sense(), world.clear_steps(route[4:])) == ([(12, 0)], [], 7)


@pytest.mark.parametrize(
    ("rows", "seen"),
    [
        ([".....", "....o"], [(4, 1)]),
        (["..#..", "..#.o"], []),
        (["..o.o", "....."], [(2, 0)]),
        (["..#.", ".#..", "#.o."], []),
        ([".#", "#o"], []),
    ],
)
def test_it_senses_only_what_is_in_sight(rows, seen):
    assert RoverWorld(drawn_site(rows, (0, 0), (0, 0))).sense() == seen


@pytest.mark.parametrize("radius", [0, 1, 1.5, 2.3])
def test_what_it_senses_warns_of_every_collision_in_the_next_step(radius):
    draw = random.Random(1)
    rows = ["".join(draw.choices(".#o", [6 + 12 * radius**2, 1, 2], k=18)) for _ in range(18)]
    site, outcomes = drawn_site(rows, (0, 0), (0, 0), radius), set()
    for y, x in np.argwhere(~grow(site.walls | site.surprises, radius)[1:-1, 1:-1]) + 1:
        world = RoverWorld(drawn_site(rows, (x, y), (x, y), radius))
        world.sense()
        for there in product(range(x - 1, x + 2), range(y - 1, y + 2)):
            world.position = x, y
            outcomes.add((world.is_clear([there]), world.step(there)))
    assert outcomes == {(True, True), (False, False)}


async def test_it_drives_past_a_crate_behind_a_wall_and_never_learns_of_it(address):
    rows = ["." * 12, "#" * 12, ".....oo....."]
    trip, searches, scene = await crossing(drawn_site(rows, (0, 0), (11, 0)), address)
    assert (trip.reached, len(searches)) == (True, 1)
    assert scene.ground[2, 5] == scene.ground[2, 6] == Paint.UNSENSED


async def test_it_brakes_for_a_crate_that_a_corner_hid_while_it_was_planning(address):
    rows = ["...........o", "#.###.######", "#.###o######", "#.....######"]
    trip, searches, _ = await crossing(drawn_site(rows, (0, 0), (5, 3)), address)
    assert (trip.reached, trip.collisions) == (True, 0)
    assert len(searches) > trip.plans_asked, "no search was given up"


@pytest.mark.parametrize("seed", range(6))
async def test_it_arrives_with_no_collision_and_every_hint_is_accepted(seed, address):
    site = generate_site(seed) if seed < 3 else read_site(OFFICE, seed, None, None, 0.2)
    trip, searches, _ = await crossing(site, address)
    assert (trip.reached, trip.collisions) == (True, 0)
    assert any(hint for hint, _ in searches)
    assert not any(result.warnings for _, result in searches)


@pytest.mark.parametrize("origin", [(0, 0, 0), (-3.7, 12.1, 2.2)])
def test_a_route_stays_on_the_path_and_its_hint_is_accepted_at_every_step(origin):
    walls = generate_site(0).walls[:45, :45]
    map = map_of(walls, 0.2, origin)
    site = Site(map, np.zeros_like(walls), map.to_metres((4.3, 3.6)), map.to_metres((29.8, 27.1)), 0.2)

    def solve(start, **options):
        return anyplan.solve(replace(rover.problem_of(site, "", start), map=map), **options)

    result, world = solve(site.start), RoverWorld(site)
    route = Route.along(result, map)
    assert not set(route.cells) <= set(route.plan), "the path cuts no corner of the plan"
    length = sum(math.dist(*step) for step in pairwise([site.start, *route.points]))
    assert length == pytest.approx(sum(math.dist(*line) for line in pairwise(result.path)))
    for steps, point in enumerate(route.points[:-1], 1):
        assert world.step(point)
        hint = route.rest_of_plan(steps)
        answer = solve(point, hint=hint, max_expansions=1)
        assert hint[-1] == world.goal
        assert not answer.warnings
        assert answer.status != "partial"


async def test_it_keeps_clear_of_a_wall_where_there_is_room(address):
    _, _, scene = await crossing(drawn_site(["#" * 30, *["." * 30] * 5], (0, 1), (29, 1)), address)
    assert np.flatnonzero(scene.ground[:, 15] == Paint.TRAIL).tolist() == [2]


def test_a_ros_map_is_drawn_the_way_up_that_its_image_is():
    site = read_site(OFFICE, 0, (-3.5, -2), (4, -1.5), None)
    scene = scene_of(RoverWorld(site), [], None, None)
    assert scene.agent[1] > scene.goal[1] > len(scene.ground) / 2
    assert np.array_equal(scene.ground[::-1] == Paint.WALL, site.walls[site.interior])


@pytest.mark.parametrize("seed", range(8))
def test_surprises_never_shut_off_the_goal(seed):
    for make in (generate_site, lambda seed: read_site(OFFICE, seed, None, None, None)):
        site = make(seed)
        assert can_arrive(site)
        assert site.surprises.any()
        assert np.array_equal(site.surprises, make(seed).surprises)
        assert not np.array_equal(site.surprises, make(seed + 1).surprises)


async def test_rovers_share_a_server_and_leave_no_map_behind(address):
    async def one(seed):
        async with connect(address) as planner:
            spy = Spy(planner)
            trip = await rover.drive(spy, seed, 50, Playback([], real_time=False).show)
            assert (trip.reached, trip.collisions) == (True, 0)
            (_, name), *_, last = spy.calls
            assert ("patch_map", name) in spy.calls
            assert last == ("drop_map", name)
            with pytest.raises(PlannerError, match=name):
                await planner.solve({"domain": "grid", "map": name, "start": (4, 4), "goal": (4, 4)})

    async with trio.open_nursery() as nursery:
        for seed in range(3):
            nursery.start_soon(one, seed)


async def test_a_planner_that_ignores_patches_drives_it_into_an_obstacle(address):
    async with connect(address) as planner:
        deaf = Spy(planner)
        deaf.patch_map = lambda name, cells: trio.lowlevel.checkpoint()
        trip = await rover.cross(
            deaf, drawn_site([".....", "..o..", "....."], (0, 1), (4, 1)), 5000, Playback([], real_time=False).show
        )
    assert (trip.reached, trip.collisions) == (False, 1)


@pytest.mark.parametrize(("beyond", "stops_at"), [(1, 19), (9, 16)])
async def test_if_the_goal_is_shut_off_it_stops_as_near_as_it_can_or_gives_up(beyond, stops_at, address):
    site = drawn_site(["." * 20 + "o" + "." * beyond], (0, 0), (20 + beyond, 0))
    trip, _, scene = await crossing(site, address)
    assert (trip.reached, trip.collisions, trip.plans_asked, scene.agent) == (False, 0, 2, (stops_at, 0))


async def test_a_cancelled_run_drops_its_map(address):
    async def cancel(scene, seconds):
        if seconds:
            scope.cancel()
        await trio.lowlevel.checkpoint()

    async with connect(address) as planner:
        spy = Spy(planner)
        with trio.CancelScope() as scope:
            await rover.drive(spy, 0, 50, cancel)
    assert scope.cancelled_caught
    async with connect(address) as planner:
        with pytest.raises(PlannerError, match="rover-"):
            await planner.solve({"domain": "grid", "map": spy.calls[0][1], "start": (4, 4), "goal": (4, 4)})


async def test_it_rolls_on_while_it_plans_interrupts_and_stands_on_a_partial_plan(autojump_clock):
    site = drawn_site(["." * 20, "." * 15 + "o....", "." * 20], (0, 1), (19, 1))
    known, searches, shown = site.walls.copy(), [], []

    async def patch_map(name, cells):
        for x, y, _ in cells:
            known[y, x] = True

    @asynccontextmanager
    async def endless_search(problem, hint, stream):
        began, steps_before = trio.current_time(), len(shown)

        async def interrupt():
            thought_ms = round(1000 * (trio.current_time() - began))
            searches.append((site.map.to_cell(*problem.start), len(shown) - steps_before, thought_ms))
            result = anyplan.solve(replace(problem, map=map_of(known, 1, site.map.origin)))
            return replace(result, status="partial" if len(searches) == 2 else "feasible", reason="interrupt")

        yield SimpleNamespace(wait=trio.sleep_forever, interrupt=interrupt)

    async def show(scene, seconds):
        shown.append(seconds)
        await trio.sleep(seconds)

    async def ignore(*arguments):
        pass

    planner = SimpleNamespace(put_map=ignore, drop_map=ignore, patch_map=patch_map, search=endless_search)
    trip = await rover.cross(planner, site, 30, show)
    assert (trip.reached, trip.interrupts) == (True, 3)
    assert searches == [((0, 1), 0, 30), ((11, 1), 4, 200), ((11, 1), 0, 61)]


def test_it_crosses_a_ros_map_between_points_in_metres(address, capsys):
    flags = ["--map", str(OFFICE), "--start", "-3.5,-2", "--goal", "4,-1.5", "--server", address]
    assert main(["rover", "--fast", "--json", *flags]) == 0
    trip = json.loads(capsys.readouterr().out)
    assert trip["collisions"] == 0
    assert trip["plans_asked"] > 1


def test_a_warning_that_comes_with_every_plan_is_printed_once(address, capsys):
    assert main(["rover", "--fast", "--map", str(OFFICE), "--radius", "0.1", "--server", address]) == 0
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith("anyplan-agent: warning: radius 0.1 m is less than one cell")


@pytest.mark.parametrize(
    ("start", "radius", "words"),
    [
        ((9, 0), 0, "--start 9,0 is off the map"),
        ((0, 0), 0, "--start 0,0 is in a blocked"),
        ((1, 0), 1, "--start 1,0 is within --radius of"),
        (None, 4, "no free cell with room"),
        (None, 1e9, "--radius may be 50"),
    ],
)
def test_a_place_with_no_room_for_the_rover_is_refused(start, radius, words, tmp_path):
    (tmp_path / "map.json").write_text('{"rows": ["#...", "...."]}')
    with pytest.raises(InputError, match=words):
        read_site(tmp_path / "map.json", 0, start, None, radius)
