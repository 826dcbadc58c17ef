"""The maps, models and problems that the cases send."""

from typing import Any

from anyplan_protocol.problems import Grid, Map, Tiles
from anyplan_protocol.problems._map import OCCUPIED

HARD_PUZZLE = Tiles.random(1, 5, 5)  # never proven optimal in the time of a case


def open_map(side: int) -> Map:
    """Free but for the cell in the middle, which gives a radius something to widen."""
    cells = bytearray(side * side)
    cells[side // 2 * (side + 1)] = OCCUPIED
    return Map(width=side, height=side, cells=bytes(cells))


def straight_trip(map: Any, steps: int, radius: float = 0) -> dict[str, Any]:
    """Along the first row of an open map, which may be a name or an array too."""
    return {"domain": "grid", "map": map, "start": (0, 0), "goal": (steps, 0), "radius": radius}


def serpentine(side: int, name: str) -> tuple[Map, Grid]:
    """A map whose one corridor winds through every other row, and the trip along all of it."""
    wall = "#" * (side - 1)
    rows = [("." * side, wall + ".", "." * side, "." + wall)[y % 4] for y in range(side)]
    return Map(rows=rows), Grid(name, (0, 0), (side // 2, (side - 1) // 2 * 2))


def chain(edges: int) -> dict[str, Any]:
    """A graph that is one path, to be walked from end to end."""
    return {"domain": "graph", "edges": [(node, node + 1, 1) for node in range(edges)], "start": 0, "goal": edges}


def switches(variables: int, actions: int) -> dict[str, Any]:
    """A model in which each action turns on one switch. Those for the first switch need nothing."""
    names = [f"switch {number}" for number in range(variables)]
    rules = [
        {"name": f"press {number}", "needs": {names[at - 1]: True} if at else {}, "sets": {names[at]: True}}
        for number in range(actions)
        for at in [number % variables]
    ]
    return {"variables": dict.fromkeys(names, "bool"), "actions": rules}


def wide_actions(variables: int, actions: int) -> dict[str, Any]:
    """A model in which each action tests and changes every variable."""
    names = [f"stock {number}" for number in range(variables)]
    terms = {"needs": {name: {"<": 8} for name in names}, "adds": dict.fromkeys(names, 1)}
    rules = [{"name": f"deliver {number}", **terms} for number in range(actions)]
    return {"variables": {name: {"min": 0, "max": 9} for name in names}, "actions": rules}


def long_lists(variables: int, values: int) -> dict[str, Any]:
    """A model that is mostly the names of values."""
    places = {f"robot {robot}": [f"place {robot}/{at}" for at in range(values)] for robot in range(variables)}
    return {"variables": places, "actions": [{"name": "go", "sets": {"robot 0": "place 0/1"}}]}


def task(model: Any, goal: dict[str, Any], **fields: Any) -> dict[str, Any]:
    return {"domain": "model", "model": model, "start": {}, "goal": goal, **fields}
