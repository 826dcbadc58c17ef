"""An agent that plays a platform level, and plans each stretch of frames while it plays the one before."""

import anyio
from msgspec.structs import replace

from anyplan_agents.platform.safe_prefix import safe_prefix
from anyplan_agents.platform.world import PlatformWorld
from anyplan_agents.shared.scene import Paint, Scene, Show, ground_of
from anyplan_agents.shared.trip import Cell, Trip
from anyplan_protocol import Planner, Result
from anyplan_protocol.problems import Platform

FRAMES_IN_A_STRETCH = 120
SECONDS_A_FRAME = 1 / 50
MOST_EXTRA_MS = 10_000
LEGEND = {Paint.AGENT: "agent", Paint.GOAL: "goal", Paint.PLAN: "plan", Paint.WALL: "wall", Paint.WATER: "water"}


async def drive(planner: Planner, seed: int, deadline_ms: float, show: Show) -> Trip:
    return await play(planner, PlatformWorld(Platform.random(seed)), deadline_ms, show)


async def play(planner: Planner, world: PlatformWorld, deadline_ms: float, show: Show) -> Trip:
    trip, thinking_ms = Trip(), deadline_ms
    stretch: list[int] = []  # the frames being played
    route: list[int] = []  # from the end of the stretch to the goal, once that is known
    cells_ahead: list[Cell] = []  # foreseen once a plan, since a slow drawing would make an answer late
    followed: Result | None = None

    def scene() -> Scene:
        plan = list(set(cells_ahead[-1 - len(stretch) - len(route) :]))
        return Scene(ground_of(world.level.rows), world.body.cell, world.level.goal, plan, followed, trip, LEGEND)

    async def play_stretch() -> None:
        while stretch:
            world.step(stretch.pop(0))
            trip.steps += 1
            await show(scene, SECONDS_A_FRAME)

    await show(scene, 0)
    while not world.arrived and (route or stretch or thinking_ms < deadline_ms + MOST_EXTRA_MS):
        body = world.foresee(world.body, stretch)[-1]
        # The best heuristic's table takes a while. The paper's gives the first moves, to play in the meantime.
        heuristic = "best" if trip.plans_asked else "paper"
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(play_stretch)
            result = await trip.ask(planner, replace(world.level, body=body), thinking_ms, heuristic=heuristic)
        if result.plan is None:
            break  # proven: there is no way from here
        if result.status == "partial":
            thinking_ms = min(2 * thinking_ms + 1, deadline_ms + MOST_EXTRA_MS)
        elif result.plan and (not route or len(result.plan) <= len(route)):
            route, followed = result.plan, result
        if route:
            stretch, route = route[:FRAMES_IN_A_STRETCH], route[FRAMES_IN_A_STRETCH:]
        elif result.plan:  # a partial plan may drop into a dead end, so play only what can be undone
            stretch, followed = safe_prefix(world, body, result.plan[:FRAMES_IN_A_STRETCH]), result
        cells_ahead = [ahead.cell for ahead in world.foresee(body, stretch + route)]
    trip.reached = world.arrived
    return trip
