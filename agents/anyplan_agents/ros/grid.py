"""The node's own copy of the map, which follows a topic and its updates."""

import logging
import math
from collections import deque
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from anyplan_agents.ros.poses import Pose, frame_of, stamp_of
from anyplan_protocol.problems import Map

Cells: TypeAlias = NDArray[np.uint8]
INSCRIBED, WALL, UNKNOWN = 253, 254, 255  # as in a Nav2 costmap
_UPDATES_KEPT = 16  # more than can overtake one map on its way here
log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Grid:
    """One version of the map, with a costmap's values. Nothing changes its cells."""

    frame: str
    resolution: float
    origin: tuple[float, float, float]
    cells: Cells

    @classmethod
    def read(cls, message: Any, lethal: int) -> Self:
        """Raises ValueError if the OccupancyGrid is wrong."""
        map = Map.from_occupancy_grid(message, lethal=lethal)
        assert map.resolution is not None and map.origin is not None
        return cls(frame_of(message.header), map.resolution, map.origin, map.to_array())

    def updated(self, update: Any, lethal: int) -> Self:
        """Raises ValueError if the OccupancyGridUpdate is wrong, or does not fit."""
        (height, width), x, y = self.cells.shape, update.x, update.y
        if frame_of(update.header) not in ("", self.frame):
            raise ValueError(f"its frame is '{update.header.frame_id}', but the map's is '{self.frame}'")
        if len(update.data) != update.width * update.height:
            raise ValueError(f"it has {len(update.data)} cells, not {update.width} × {update.height}")
        if not (0 <= x <= width - update.width and 0 <= y <= height - update.height):
            raise ValueError(f"{update.width} × {update.height} cells at [{x}, {y}] do not fit in {width} × {height}")
        if len(update.data) == 0:
            return self
        window = np.asarray(update.data, np.int8).reshape(update.height, update.width)
        cells = self.cells.copy()
        cells[y : y + update.height, x : x + update.width] = Map.from_array(
            window, values="occupancy", lethal=lethal
        ).to_array()
        return replace(self, cells=cells)

    @property
    def layout(self) -> tuple[object, ...]:
        """Two versions that have the same layout differ only in their values."""
        return self.frame, self.resolution, self.origin, self.cells.shape

    def blocks_more_than(self, older: Self) -> bool:
        """Whether some cell has become a wall, inscribed or unknown. The layouts must be the same."""
        return bool(((self.cells != older.cells) & (self.cells >= INSCRIBED)).any())

    def cell_of(self, pose: Pose) -> tuple[int, int]:
        return Map(resolution=self.resolution, origin=self.origin).to_cell(pose.x, pose.y)

    def holds(self, pose: Pose) -> bool:
        x, y = self.cell_of(pose)
        return 0 <= x < self.cells.shape[1] and 0 <= y < self.cells.shape[0]

    def walls(self, allow_unknown: bool) -> NDArray[np.bool_]:
        walls: NDArray[np.bool_] = self.cells == WALL if allow_unknown else self.cells >= WALL
        return walls

    def inflated(self, radius: float, allow_unknown: bool) -> Self:
        """Blocks each cell whose centre is within `radius` of a wall's. Cells that are only blocked do not spread."""
        reach, rows = round(radius / self.resolution, 9), self.cells.shape[0]
        wide, width_so_far = self.walls(allow_unknown), 0
        near = np.zeros_like(wide)
        for up in range(min(int(reach), rows - 1), -1, -1):  # a disc is rows that grow wider toward its middle
            for _ in range(width_so_far, width := min(int(math.sqrt(reach**2 - up**2)), self.cells.shape[1])):
                wide[:, 1:] |= wide[:, :-1]
                wide[:, :-1] |= wide[:, 1:]
            width_so_far = width
            near[up:] |= wide[: rows - up]
            near[: rows - up] |= wide[up:]
        return replace(self, cells=np.where(near & ~self.walls(allow_unknown), np.uint8(INSCRIBED), self.cells))

    def __str__(self) -> str:
        height, width = self.cells.shape
        corner = Pose(*self.origin)
        return f"{width} × {height} cells of {self.resolution:g} m from {corner} in the frame '{self.frame}'"


class MapFollower:
    """Maps and updates have separate topics, so either can overtake the other. Their stamps give the true order."""

    def __init__(self, lethal: int) -> None:
        self.grid: Grid | None = None
        self._lethal, self._stamp = lethal, 0
        self._updates: deque[Any] = deque(maxlen=_UPDATES_KEPT)

    def hear_map(self, message: Any) -> None:
        try:
            grid = Grid.read(message, self._lethal)
        except ValueError as error:
            log.error(
                "a map was refused, and %s: %s", "the last one stays" if self.grid else "there is no other", error
            )
            return
        if not grid.frame:
            log.warning("the map has no frame_id, so it is taken to be in the frame 'map'")
            grid = replace(grid, frame="map")
        if self.grid is None:
            log.info("the map has %s", grid)
        stamp = stamp_of(message.header)
        if stamp == 0 or stamp < self._stamp:  # there is no clock, or a simulation has started again
            self._updates.clear()
        self.grid, self._stamp = grid, stamp
        for update in self._updates:
            if stamp_of(update.header) > stamp:
                self._apply(update)

    def hear_update(self, update: Any) -> None:
        self._updates.append(update)
        if 0 < stamp_of(update.header) < self._stamp:
            log.warning("an update of the map was ignored, because its stamp is older than the map's")
        else:
            self._apply(update)

    def _apply(self, update: Any) -> None:
        try:
            self.grid = self.grid and self.grid.updated(update, self._lethal)
        except ValueError as error:
            log.error("an update of the map was refused: %s", error)
