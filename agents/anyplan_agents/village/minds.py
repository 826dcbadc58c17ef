"""Puts each villager's situation to the planner, and hands the plans over as they arrive. Nothing here waits."""

import time
from collections import deque
from dataclasses import dataclass
from typing import Any

from anyplan_agents.shared.frames import FRAME_MS
from anyplan_agents.village.model import GOODS, PLACES, STAGES, TOOLS
from anyplan_agents.village.report import VillageTrip
from anyplan_agents.village.world import Villager, VillageWorld
from anyplan_protocol import BlockingPlanner, BlockingSearch, Result
from anyplan_protocol.problems import ModelProblem

ENERGY_TO_SPARE = 2
LONGEST_RETRY_MS = 2000


def problem_of(villager: Villager, world: VillageWorld, model_name: str) -> ModelProblem:
    """The villager wants the next stage of its house, and does not want to end up starving."""
    start: dict[str, Any] = {"at": villager.place or "outdoors", "house": villager.house}
    start |= {counter: villager.has[counter] for counter in ("energy", *GOODS)}
    start |= {tool: villager.has[tool] > 0 for tool in TOOLS}
    goal = {"house": STAGES[STAGES.index(villager.house) + 1], "energy": {">=": ENERGY_TO_SPARE}}
    # These are exact for the first walk of the plan. For the later ones they are a guess.
    costs = {f"go to {place}": len(world.way_to(villager, place)) for place in PLACES}
    return ModelProblem(model_name, start, goal, costs)


@dataclass
class _Question:
    search: BlockingSearch
    deadline_ms: float
    asked_at: float


class Minds:
    def __init__(self, planner: BlockingPlanner, model_name: str, world: VillageWorld, trip: VillageTrip) -> None:
        self._planner, self._model_name, self._world, self._trip = planner, model_name, world, trip
        self._questions: dict[Villager, _Question] = {}

    @property
    def is_busy(self) -> bool:
        return bool(self._questions)

    def ask(self, villager: Villager, deadline_ms: float) -> None:
        """The villager stands still until the answer comes."""
        if outdated := self._questions.get(villager):
            outdated.search.release()
        problem = problem_of(villager, self._world, self._model_name)
        search = self._planner.submit(problem, deadline_ms=deadline_ms, stream=False)
        self._questions[villager] = _Question(search, deadline_ms, time.perf_counter())

    def poll(self) -> None:
        for villager, question in list(self._questions.items()):
            if question.search.result is None:  # an earlier poll may have received it
                question.search.poll()
            if result := question.search.result:
                self._take(villager, self._questions.pop(villager), result)

    def _take(self, villager: Villager, question: _Question, result: Result) -> None:
        # An answer that is on time may lie in the socket until the next frame.
        is_late = 1000 * (time.perf_counter() - question.asked_at) > question.deadline_ms + FRAME_MS
        self._trip.count_answer(result.status, is_late)
        if result.status == "partial":  # it could use up goods to no purpose, so the villager thinks again
            self.ask(villager, min(2 * question.deadline_ms + 1, LONGEST_RETRY_MS))
        else:
            villager.plan = deque(result.plan or ())
