"""An agent that finds obstacles its map lacks, patches the map, and interrupts the search when it must turn."""

import math

import anyio

from anyplan_agents.rover.floor_plan import generate_site
from anyplan_agents.rover.route import Route
from anyplan_agents.rover.site import Point, Site
from anyplan_agents.rover.view import scene_of
from anyplan_agents.rover.world import OCCUPIED, STEPS_TO_STOP, RoverWorld
from anyplan_agents.shared.kept_map import kept_map
from anyplan_agents.shared.scene import Scene, Show
from anyplan_agents.shared.trip import Trip
from anyplan_protocol import Planner, Result
from anyplan_protocol.problems import Grid

LONGEST_THOUGHT_MS = 10_000
TICK_MS = 50  # the answer to an interrupt is due by the next tick


async def drive(planner: Planner, seed: int, deadline_ms: float, show: Show) -> Trip:
    return await cross(planner, generate_site(seed), deadline_ms, show)


async def cross(planner: Planner, site: Site, deadline_ms: float, show: Show) -> Trip:
    world, trip, thinking_ms = RoverWorld(site), Trip(), deadline_ms
    route, unsent = Route(), world.sense()
    followed: Result | None = None

    def scene() -> Scene:
        return scene_of(world, route.cells, followed, trip)

    async def roll(steps: int) -> bool:
        """Returns False if the rover did not get that far, because it had to brake or it collided."""
        for steps_left in reversed(range(steps)):
            trip.steps += 1
            before = world.position
            if not world.step(route.advance()):
                trip.collisions += 1
                return False
            unsent.extend(sensed := world.sense())
            await show(scene, math.dist(before, world.position) / site.speed)
            if sensed and not world.is_clear(route.cells[:steps_left]):
                return False
        return True

    await show(scene, 0)
    async with kept_map(planner, "rover", site.map) as name:
        while not world.arrived and not trip.collisions and thinking_ms <= max(deadline_ms, LONGEST_THOUGHT_MS):
            # Even an obstacle beside the route calls for a new plan, because the rover wants to keep clear of it.
            if unsent:
                await planner.patch_map(name, [(x, y, OCCUPIED) for x, y in unsent])
                unsent.clear()
            elif route.cells:
                await roll(1)
                continue
            elif route.ends_short:
                break  # it is as near to the goal as it can get

            # The rover does not stop to think. It plans from the point that it will roll to, and must turn there.
            rolling = world.clear_steps(route.cells[:STEPS_TO_STOP])
            start = route.points[rolling - 1] if rolling else world.position
            rest = route.rest_of_plan(rolling)
            hint = rest if rest and world.is_clear(route.cells[:rolling] + rest) else None
            async with planner.search(problem_of(site, name, start), hint=hint, stream=False) as search:
                enough_thought = anyio.current_time() + thinking_ms / 1000
                if not await roll(rolling):
                    continue  # leaving the block cancels the search, whose start the rover will not reach
                with anyio.CancelScope(deadline=enough_thought):
                    await search.wait()
                followed = await trip.interrupt(search, TICK_MS)
            if followed.plan is None:
                break  # proven: what it has found shuts off the goal
            # A partial plan may lead into a dead end, and the next one out again. Stand, and think longer.
            is_partial = followed.status == "partial"
            route = Route() if is_partial else Route.along(followed, site.map)
            thinking_ms = 2 * thinking_ms + 1 if is_partial else deadline_ms
    trip.reached = world.arrived
    return trip


def problem_of(site: Site, map_name: str, start: Point) -> Grid:
    return Grid(
        map_name,
        start,
        site.goal,
        units="metres",
        radius=site.radius,
        clearance=site.clearance,
        escape=True,  # a real robot drifts, and may then find itself within its radius of a wall
        tolerance=site.tolerance,
    )
