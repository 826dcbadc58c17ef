"""Gives a search the map as its robot sees it."""

from collections.abc import Hashable

from anyplan.domains.domain import Domain
from anyplan.domains.grid.inflation import cells_to_start_from
from anyplan.domains.grid.layer import Layer, SharedLayer
from anyplan.domains.grid.query import Query, Robot
from anyplan.kernel.sectors import SectorCache
from anyplan.worlds.resources import Resources
from anyplan_protocol._steps import Steps


def open_layer(query: Query, domain: Domain, resources: Resources) -> Steps[tuple[Layer, Robot, SectorCache | None]]:
    """The layer, and the robot and the cache with which another like it can be made."""
    cells, robot = yield from cells_to_start_from(query, domain, resources)
    source = query.world.lineage if cells is query.world.cells else query.world
    key: Hashable = SharedLayer, query.robot
    shared = resources.table(key, lambda: SharedLayer(cells, robot), source)
    cache = None if shared is None else shared.cache
    return Layer(cells, robot, cache, domain.memory), robot, cache
