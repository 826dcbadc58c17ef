"""An agent that drives through moving obstacles, and plans again every few ticks under a deadline."""

from msgspec.structs import replace

from anyplan_agents.shared.scene import Paint, Scene, Show, ground_of
from anyplan_agents.shared.trip import Cell, Trip
from anyplan_agents.traffic.world import TrafficWorld
from anyplan_protocol import Planner, Result
from anyplan_protocol.problems import Traffic

TICKS_BETWEEN_PLANS = 5
SECONDS_A_TICK = 0.06
MOST_TICKS = 2000
LONGEST_DEADLINE_MS = 2000
LEGEND = {
    Paint.AGENT: "agent",
    Paint.GOAL: "goal",
    Paint.PLAN: "plan",
    Paint.WALL: "still obstacle",
    Paint.OBSTACLE: "moving obstacle",
}


async def drive(planner: Planner, seed: int, deadline_ms: float, show: Show) -> Trip:
    world, trip = TrafficWorld(Traffic.random(seed, width=76, height=40, obstacles=900)), Trip()
    goal, thinking_ms = world.field.goal, deadline_ms
    route: list[Cell] = []
    followed: Result | None = None

    def scene() -> Scene:
        return Scene(ground_of(world.rows()), world.agent, goal, route, followed, trip, LEGEND)

    await show(scene, 0)
    while not world.arrived and trip.steps < MOST_TICKS and thinking_ms <= max(deadline_ms, LONGEST_DEADLINE_MS):
        result = await trip.ask(planner, replace(world.field, start=world.agent, time=world.tick), thinking_ms)
        if result.plan is None:
            break  # proven: there is no way through from here
        offer = [(x, y) for x, y in result.plan]
        if rank(offer, goal) <= rank(route, goal):
            route, followed = offer, result

        # The end of a partial plan may be a trap. Drive only its first half, and if that is nothing, think longer.
        stretch = min(TICKS_BETWEEN_PLANS, len(route) if route[-1:] == [goal] else len(route) // 2)
        thinking_ms = deadline_ms if stretch else 2 * thinking_ms + 1
        for _ in range(stretch):
            trip.steps += 1
            if not world.step(route.pop(0)):
                trip.collisions += 1
                route.clear()
                break
            await show(scene, SECONDS_A_TICK)
    trip.reached = world.arrived
    return trip


def rank(route: list[Cell], goal: Cell) -> tuple[bool, int]:
    """Lower is better: a short route to the goal, or else one that is safe for long."""
    return (False, len(route)) if route[-1:] == [goal] else (True, -len(route))
