"""Counts and paces the frames of a game."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import anyio

from anyplan_agents.shared.scene import Scene, Show
from anyplan_agents.shared.trip import Trip

FRAME_MS = 1000 / 60
DEADLINE_MS = 16


@dataclass
class FrameTrip(Trip):
    """A frame's time is what it takes to ask, to poll and to move everyone. Drawing and sleeping are left out."""

    characters: int = 0
    partial_plans: int = 0
    slow_frames: int = 0
    mean_frame_ms: float = 0.0
    worst_frame_ms: float = 0.0

    def count_frame(self, milliseconds: float) -> None:
        self.steps += 1
        self.slow_frames += milliseconds > FRAME_MS
        self.mean_frame_ms += (milliseconds - self.mean_frame_ms) / self.steps
        self.worst_frame_ms = max(self.worst_frame_ms, milliseconds)

    def frame_times(self) -> str:
        return (
            f"frame time: mean {self.mean_frame_ms:.1f} ms, worst {self.worst_frame_ms:.1f} ms, {self.slow_frames} slow"
        )


async def end_frame(trip: FrameTrip, began: float, show: Show, scene: Callable[[], Scene], is_paced: bool) -> None:
    """Counts and shows the frame that `began` at that `perf_counter`. If it `is_paced`, sleeps for the rest of it."""
    trip.count_frame(1000 * (time.perf_counter() - began))
    await show(scene, FRAME_MS / 1000)
    if is_paced:
        await anyio.sleep(max(began + FRAME_MS / 1000 - time.perf_counter(), 0))
