"""Makes a scene of the rover's world."""

from anyplan_agents.rover.world import RoverWorld
from anyplan_agents.shared.scene import Paint, Scene
from anyplan_agents.shared.trip import Cell, Trip
from anyplan_protocol import Result

LEGEND = {
    Paint.AGENT: "rover",
    Paint.GOAL: "goal",
    Paint.PLAN: "path",
    Paint.TRAIL: "trail",
    Paint.WALL: "wall",
    Paint.OBSTACLE: "sensed",
    Paint.UNSENSED: "not sensed",
}


def scene_of(world: RoverWorld, path: list[Cell], result: Result | None, trip: Trip) -> Scene:
    (rows, columns), y_is_up = world.site.interior, world.site.y_is_up
    ground = world.ground[rows, columns]

    def drawn(cell: Cell) -> Cell:
        x, y = cell[0] - columns.start, cell[1] - rows.start
        return x, len(ground) - 1 - y if y_is_up else y

    rover, goal, *cells = map(drawn, [world.cell, world.goal, *path])
    return Scene(ground[::-1] if y_is_up else ground, rover, goal, cells, result, trip, LEGEND)
