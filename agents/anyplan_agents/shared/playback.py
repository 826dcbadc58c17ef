"""Plays a run back while it happens."""

from collections.abc import Callable
from typing import TypeAlias

import anyio

from anyplan_agents.shared.scene import Scene
from anyplan_agents.shared.trip import Trip

View: TypeAlias = Callable[[Scene, float], None]
"""Draws a scene that comes so many seconds of the world's time after the one before."""

SECONDS_BETWEEN_DRAWINGS = 0.039  # about 25 a second, however fast the world ticks


class Playback:
    """Hands an agent's scenes to the views. With `real_time`, it also holds the agent to the speed of its world."""

    def __init__(self, views: list[View], real_time: bool) -> None:
        self._views, self._real_time = views, real_time
        self._latest: Callable[[], Scene] | None = None
        self._undrawn_seconds = 0.0

    @property
    def trip(self) -> Trip:
        """The counts so far, for a run that is cut short."""
        return self._latest().trip if self._latest else Trip()

    async def show(self, scene: Callable[[], Scene], seconds: float) -> None:
        is_first, self._latest = self._latest is None, scene
        self._undrawn_seconds += seconds
        next_drawing = anyio.current_time()
        if is_first or self._undrawn_seconds >= SECONDS_BETWEEN_DRAWINGS:
            next_drawing += self._undrawn_seconds if self._real_time else 0
            self.draw_latest()
        await anyio.sleep_until(next_drawing)

    def draw_latest(self) -> None:
        if self._latest and self._views:
            scene = self._latest()
            for view in self._views:
                view(scene, self._undrawn_seconds)
        self._undrawn_seconds = 0.0
