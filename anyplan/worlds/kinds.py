"""The kinds of things that a server keeps. The service names none of them, so a new kind is one more entry here."""

from collections.abc import Callable
from typing import Any, NamedTuple

from anyplan.worlds.cell_map import CellMap
from anyplan.worlds.graphs.network import Network
from anyplan.worlds.models.model_world import ModelWorld
from anyplan.worlds.world import World
from anyplan_protocol.messages import DropMap, DropModel, PatchMap, PutMap, PutModel


class Kind(NamedTuple):
    """Its key is its field in `put` and in a problem, and the server's flag. The plural is its limit and its count."""

    world_for: Callable[[Any], type[World]]  # given what was put
    put: Any
    patches: tuple[Any, ...]  # any other requests that change one. They go to `World.patched`
    drop: Any
    files: str  # what the flag's help says that `formats.read_<key>` reads
    soon_read: int = 0  # a frame of this many bytes is gone in milliseconds, so only the world is counted
    keeps_its_frame: Callable[[Any], bool] = lambda source: False  # so the frame's bytes become the world's


KINDS = {
    "map": Kind(
        lambda map: Network if map._is_a_graph() else CellMap,
        PutMap,
        (PatchMap,),
        DropMap,
        "a map (ROS YAML, a picture, .npy, JSON, Moving AI) or a graph (.csv, .gr)",
        soon_read=4 << 20,
        keeps_its_frame=lambda map: isinstance(map.cells, memoryview) and map.values != "occupancy",
    ),
    "model": Kind(lambda _: ModelWorld, PutModel, (), DropModel, "a model of variables and actions, from JSON or YAML"),
}
