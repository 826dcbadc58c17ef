"""A game's frame loop on the blocking client. It is a coroutine only because the views that draw it are."""

import time
import uuid
from contextlib import suppress

from anyplan_agents.shared.frames import end_frame
from anyplan_agents.shared.scene import Show
from anyplan_agents.village.land import generate
from anyplan_agents.village.minds import Minds
from anyplan_agents.village.model import MODEL
from anyplan_agents.village.report import VillageTrip
from anyplan_agents.village.view import scene_of
from anyplan_agents.village.world import VillageWorld
from anyplan_protocol import BlockingPlanner, ConnectionLost

CHARACTERS, MOST_CHARACTERS = 50, 300  # more would crowd round the same few trees, and spend their time asking again
MOST_FRAMES = 30_000


def new_world(seed: int, characters: int) -> VillageWorld:
    return VillageWorld(generate(seed, characters), seed)


async def play(
    planner: BlockingPlanner, world: VillageWorld, deadline_ms: float, show: Show, fast: bool
) -> VillageTrip:
    """With `fast`, frames follow each other at once, except while an answer is awaited."""
    trip, model_name = VillageTrip(characters=len(world.villagers)), f"village-{uuid.uuid4().hex}"
    minds = Minds(planner, model_name, world, trip)
    planner.put_model(model_name, MODEL)
    try:
        await show(lambda: scene_of(world, trip), 0)
        while not trip.reached and trip.steps < MOST_FRAMES:
            began = time.perf_counter()
            minds.poll()
            for villager in world.advance() if trip.steps else world.villagers:
                minds.ask(villager, deadline_ms)
            trip.collisions, trip.homes, trip.surprises = world.collisions, world.settled, dict(world.surprises)
            trip.reached = trip.homes == trip.characters
            await end_frame(trip, began, show, lambda: scene_of(world, trip), is_paced=minds.is_busy or not fast)
    finally:
        with suppress(ConnectionLost):
            planner.drop_model(model_name)
    return trip
