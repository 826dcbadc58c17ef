"""Keeps an agent's map on the server for the length of a run."""

import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import anyio

from anyplan_protocol import ConnectionLost, Planner, PlannerError
from anyplan_protocol.formats import RosMap
from anyplan_protocol.problems import Map


@asynccontextmanager
async def kept_map(planner: Planner, agent: str, map: Map | RosMap) -> AsyncIterator[str]:
    """All connections share a server's maps, which outlive them. So the name is unique, and the map is dropped."""
    name = f"{agent}-{uuid.uuid4().hex}"
    try:
        await planner.put_map(name, map)
        yield name
    finally:
        with anyio.move_on_after(1, shield=True), suppress(ConnectionLost, PlannerError):
            await planner.drop_map(name)
