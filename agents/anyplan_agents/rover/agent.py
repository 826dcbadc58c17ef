"""An agent that finds obstacles its map lacks, patches the map, and interrupts the search when it must turn."""

import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import anyio

from anyplan_agents.rover.floor_plan import generate_site
from anyplan_agents.rover.world import OCCUPIED, STEPS_TO_STOP, RoverWorld, Site
from anyplan_agents.shared.scene import Scene, Show
from anyplan_agents.shared.trip import Cell, Trip
from anyplan_protocol import ConnectionLost, Planner, PlannerError, Result
from anyplan_protocol.problems import Map

LONGEST_THOUGHT_MS = 10_000
TICK_MS = 50  # the answer to an interrupt is due by the next tick


async def drive(planner: Planner, seed: int, deadline_ms: float, show: Show) -> Trip:
    return await cross(planner, generate_site(seed), deadline_ms, show)


async def cross(planner: Planner, site: Site, deadline_ms: float, show: Show) -> Trip:
    world, trip, thinking_ms = RoverWorld(site), Trip(), deadline_ms
    route: list[Cell] = []
    followed: Result | None = None

    def scene() -> Scene:
        return Scene(world.ground, world.rover, site.goal, route, followed, trip)

    async def roll(steps: int) -> None:
        for _ in range(steps):
            trip.steps += 1
            if not world.step(route.pop(0)):
                trip.collisions += 1
                return
            await show(scene, TICK_MS / 1000 / site.scale)

    await show(scene, 0)
    async with kept_map(planner, Map.from_array(site.walls)) as name:
        while not world.arrived and not trip.collisions and thinking_ms <= max(deadline_ms, LONGEST_THOUGHT_MS):
            if sensed := world.sense():
                await planner.patch_map(name, [(x, y, OCCUPIED) for x, y in sensed])
            if route and (not sensed or world.clear_steps(route) == len(route)):
                await roll(1)
                continue

            # The rover cannot stop dead. It plans from the cell that it will roll to, and must turn on getting there.
            rolling = world.clear_steps(route[:STEPS_TO_STOP])
            start = route[rolling - 1] if rolling else world.rover
            problem = {"domain": "grid", "map": name, "start": start, "goal": site.goal, "radius": site.radius}
            async with planner.search(problem, stream=False) as search:
                enough_thought = anyio.current_time() + thinking_ms / 1000
                await roll(rolling)
                with anyio.CancelScope(deadline=enough_thought):
                    await search.wait()
                followed = await trip.interrupt(search, TICK_MS)
            if followed.plan is None:
                break  # proven: what it has found shuts off the goal
            # A partial plan may lead into a dead end, and the next one out again. Stand, and think longer.
            route = [] if followed.status == "partial" else [(x, y) for x, y in followed.plan]
            thinking_ms = deadline_ms if route else 2 * thinking_ms + 1
    trip.reached = world.arrived
    return trip


@asynccontextmanager
async def kept_map(planner: Planner, map: Map) -> AsyncIterator[str]:
    """All connections share a server's maps, which outlive them. So the name is unique, and the map is dropped."""
    name = f"rover-{uuid.uuid4().hex}"
    try:
        await planner.put_map(name, map)
        yield name
    finally:
        with anyio.move_on_after(1, shield=True), suppress(ConnectionLost, PlannerError):
            await planner.drop_map(name)
