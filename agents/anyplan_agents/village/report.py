"""What the village counts, besides what every game does."""

from dataclasses import dataclass, field

from anyplan_agents.shared.frames import FrameTrip


@dataclass
class VillageTrip(FrameTrip):
    homes: int = 0
    optimal_plans: int = 0
    surprises: dict[str, int] = field(default_factory=dict)
    """How often each cause has spoiled a plan."""

    def count_answer(self, status: str, is_late: bool) -> None:
        self.plans_asked += 1
        self.deadlines_missed += is_late
        self.optimal_plans += status == "optimal"
        self.partial_plans += status == "partial"
