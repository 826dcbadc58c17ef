"""The maps and problems that the cases send."""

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
