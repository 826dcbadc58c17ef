"""Gives a search the map as its robot sees it."""

from collections.abc import Callable, Hashable

from anyplan.kernel.memory import Memory
from anyplan.kernel.sectors import SectorCache
from anyplan.maps.inflation import cells_to_start_from
from anyplan.maps.layer import Layer, SharedLayer
from anyplan.maps.query import Query, Robot
from anyplan.worlds.resources import Resources
from anyplan_protocol._steps import Steps


def open_layer(
    query: Query, resources: Resources, memory: Memory, reserve: Callable[[int], None]
) -> Steps[tuple[Layer, Robot, SectorCache | None]]:
    """The layer, and the robot and the cache with which another like it can be made."""
    cells, robot = yield from cells_to_start_from(query, resources, reserve)
    source = query.world.lineage if cells is query.world.cells else query.world
    key: Hashable = SharedLayer, query.robot
    shared = resources.table(key, lambda: SharedLayer(cells, robot), source)
    cache = None if shared is None else shared.cache
    return Layer(cells, robot, cache, memory), robot, cache
