"""The rover: its simulator, its sites, and how it uses the planner."""

import json
import math
import random
from contextlib import asynccontextmanager
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import trio

import anyplan
import oracle
from anyplan_agents._cli import main
from anyplan_agents.rover import agent as rover
from anyplan_agents.rover.floor_plan import generate_site
from anyplan_agents.rover.geometry import flood, grow
from anyplan_agents.rover.map_file import read_site
from anyplan_agents.rover.world import RoverWorld, Site
from anyplan_agents.shared.playback import Playback
from anyplan_protocol import InputError, PlannerError, connect

OFFICE = Path(__file__).parents[2] / "examples" / "office.yaml"


def drawn_site(rows, start, goal, radius=0):
    """`#` is on the rover's map, and `o` is not."""
    marks = np.array([list(row) for row in rows])
    return Site(marks == "#", marks == "o", start, goal, radius)


def can_arrive(site):
    return list(site.goal) in flood(grow(site.walls | site.surprises, site.radius), site.start).tolist()


class Spy:
    """Passes calls on to a planner, and notes their names and first arguments."""

    def __init__(self, planner):
        self.planner, self.calls = planner, []

    def __getattr__(self, name):
        def call(first, *others, **options):
            self.calls.append((name, first))
            return getattr(self.planner, name)(first, *others, **options)

        return call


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
            world.rover, allowed = here, there in steps(here)
            assert (world.step(there), world.rover) == (allowed, there if allowed else here)
            outcomes.add(allowed)
    assert outcomes == {True, False}


def test_it_senses_an_obstacle_once_and_only_when_near():
    world = RoverWorld(drawn_site(["." * 12 + "o."], (0, 0), (13, 0)))
    route = [(x, 0) for x in range(1, 14)]
    assert (world.sense(), world.clear_steps(route)) == ([], 13)
    for cell in route[:4]:
        world.step(cell)
    assert (world.sense(), world.sense(), world.clear_steps(route[4:])) == ([(12, 0)], [], 7)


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


async def test_it_stops_when_what_it_finds_shuts_off_the_goal(address):
    async with connect(address) as planner:
        trip = await rover.cross(
            planner, drawn_site(["." * 20 + "o."], (0, 0), (21, 0)), 5000, Playback([], real_time=False).show
        )
    assert (trip.reached, trip.collisions, trip.plans_asked) == (False, 0, 2)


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
    async def endless_search(problem, stream):
        began, steps_before = trio.current_time(), len(shown)

        async def interrupt():
            searches.append((problem["start"], len(shown) - steps_before, round(1000 * (trio.current_time() - began))))
            plan = anyplan.solve({"domain": "grid", "map": known, "start": problem["start"], "goal": site.goal}).plan
            return SimpleNamespace(
                plan=plan, status="partial" if len(searches) == 2 else "feasible", reason="interrupt"
            )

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
