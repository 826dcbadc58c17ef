"""An agent that drives through moving obstacles, and plans again every few ticks under a deadline."""

from msgspec.structs import replace

from anyplan_agents._trip import Cell, Scene, Show, Trip
from anyplan_agents.traffic_world import TrafficWorld
from anyplan_protocol import Planner
from anyplan_protocol.problems import Traffic

TICKS_BETWEEN_PLANS = 5
SECONDS_A_TICK = 0.06
MOST_TICKS = 2000
LONGEST_DEADLINE_MS = 2000


async def drive(planner: Planner, seed: int, deadline_ms: float, show: Show) -> Trip:
    world, trip = TrafficWorld(Traffic.random(seed, width=76, height=40, obstacles=900)), Trip()
    route: list[Cell] = []
    patience = deadline_ms
    while not world.arrived and trip.steps < MOST_TICKS and patience <= max(deadline_ms, LONGEST_DEADLINE_MS):
        problem = replace(world.field, start=world.agent, time=world.tick)
        result = await trip.ask(planner, problem, patience)
        if result.plan is None:
            break  # proven: there is no way through from here
        offer = [(x, y) for x, y in result.plan]
        if rank(offer, world.field.goal) < rank(route, world.field.goal):
            route = offer

        # The end of a partial plan may be a trap. Drive only its first half, and if that is nothing, think longer.
        stretch = min(TICKS_BETWEEN_PLANS, len(route) if route[-1:] == [world.field.goal] else len(route) // 2)
        patience = deadline_ms if stretch else 2 * patience + 1
        for _ in range(stretch):
            trip.steps += 1
            if not world.step(route.pop(0)):
                trip.collisions += 1
                route.clear()
                break
            await show(lambda: Scene(world.rows(), world.agent, world.field.goal, route, result), SECONDS_A_TICK)  # noqa: B023
    trip.reached = world.arrived
    return trip


def rank(route: list[Cell], goal: Cell) -> tuple[bool, int]:
    """Lower is better: a short route to the goal, or else one that is safe for long."""
    return (False, len(route)) if route[-1:] == [goal] else (True, -len(route))
