"""What the crowd counts, besides what every agent does."""

from dataclasses import dataclass

from anyplan_agents.shared.trip import Trip

FRAME_MS = 1000 / 60


@dataclass
class CrowdTrip(Trip):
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
