"""The traffic simulator: its own copy of the rules, so that a wrong plan ends in a collision."""

from anyplan_agents.shared.trip import Cell
from anyplan_protocol.problems import Traffic


class TrafficWorld:
    def __init__(self, field: Traffic) -> None:
        self.field = field
        self.agent, self.tick = field.start, 0
        self._obstacles = list(field.obstacles)

    @property
    def arrived(self) -> bool:
        return self.agent == self.field.goal

    def step(self, cell: Cell) -> bool:
        """Moves the agent and the obstacles one tick. False for a collision, which sends the agent back."""
        width, height = self.field.width, self.field.height
        x, y = cell
        if abs(x - self.agent[0]) + abs(y - self.agent[1]) > 1 or not (0 <= x < width and 0 <= y < height):
            raise ValueError(f"the agent cannot step from {self.agent} to {cell}")
        safe = True
        for index, (x, y, dx, dy) in enumerate(self._obstacles):
            dx, dy = (dx if 0 <= x + dx < width else -dx), (dy if 0 <= y + dy < height else -dy)
            self._obstacles[index] = x + dx, y + dy, dx, dy
            if (x + dx, y + dy) == cell or ((x, y) == cell and (x + dx, y + dy) == self.agent):
                safe = False
        self.agent = cell if safe else self.field.start
        self.tick += 1
        return safe

    def rows(self) -> list[str]:
        cells = [["."] * self.field.width for _ in range(self.field.height)]
        for x, y, dx, dy in self._obstacles:
            cells[y][x] = "o" if dx or dy else "#"
        return ["".join(row) for row in cells]
