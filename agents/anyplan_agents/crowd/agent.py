"""A game's frame loop on the blocking client. It is a coroutine only because the views that draw it are."""

import time
import uuid
from contextlib import suppress

from anyplan_agents.crowd.navigator import Navigator
from anyplan_agents.crowd.terrain import generate
from anyplan_agents.crowd.view import scene_of
from anyplan_agents.crowd.world import CrowdWorld
from anyplan_agents.shared.frames import FrameTrip, end_frame
from anyplan_agents.shared.scene import Show
from anyplan_protocol import BlockingPlanner, ConnectionLost
from anyplan_protocol.problems import Map

WIDTH, HEIGHT = 200, 120
CHARACTERS, MOST_CHARACTERS = 300, 10_000
MOST_FRAMES = 6000


def new_world(seed: int, characters: int) -> CrowdWorld:
    return CrowdWorld(generate(seed, WIDTH, HEIGHT), characters, seed)


async def play(planner: BlockingPlanner, world: CrowdWorld, deadline_ms: float, show: Show, fast: bool) -> FrameTrip:
    """With `fast`, frames follow each other at once, except while an answer is awaited."""
    trip, map_name = FrameTrip(characters=len(world.characters)), f"crowd-{uuid.uuid4().hex}"
    navigator = Navigator(planner, map_name, trip)
    planner.put_map(map_name, Map.from_array(world.land))
    try:
        await show(lambda: scene_of(world, trip), 0)
        while not world.finished and trip.steps < MOST_FRAMES:
            began = time.perf_counter()
            navigator.poll()
            for character in world.give_orders():
                navigator.ask(character, deadline_ms)
            for character in world.advance():
                navigator.note_step(character)
            trip.collisions = world.collisions
            await end_frame(trip, began, show, lambda: scene_of(world, trip), is_paced=navigator.is_busy or not fast)
    finally:
        with suppress(ConnectionLost):
            planner.drop_map(map_name)
    trip.reached = world.finished
    return trip
