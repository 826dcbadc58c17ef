"""Asks for the characters' plans, and hands them over as they arrive. Nothing here waits."""

import time
from collections import deque
from dataclasses import dataclass

from anyplan_agents.crowd.world import TERRAIN_WEIGHT, Character
from anyplan_agents.shared.frames import FRAME_MS, FrameTrip
from anyplan_agents.shared.trip import Cell
from anyplan_protocol import BlockingPlanner, BlockingSearch, Result
from anyplan_protocol.problems import Grid

LONGEST_RETRY_MS = 2000
RETRIES_IN_A_FRAME = 20  # if all asked again at once, they would repeat the burst that was too much


@dataclass
class _Question:
    search: BlockingSearch
    deadline_ms: float
    asked_at: float
    trail: list[Cell]
    """The search's start, and each cell that the character has entered since."""


class Navigator:
    def __init__(self, planner: BlockingPlanner, map_name: str, trip: FrameTrip) -> None:
        self._planner, self._map_name, self._trip = planner, map_name, trip
        self._questions: dict[Character, _Question] = {}
        self._retries: dict[Character, float] = {}

    @property
    def is_busy(self) -> bool:
        return bool(self._questions or self._retries)

    def ask(self, character: Character, deadline_ms: float) -> None:
        """The character keeps its old route until the answer comes."""
        self._retries.pop(character, None)
        if outdated := self._questions.get(character):
            outdated.search.release()
        problem = Grid(self._map_name, character.cell, character.goal, cost="terrain", terrain_weight=TERRAIN_WEIGHT)
        search = self._planner.submit(problem, deadline_ms=deadline_ms, stream=False)
        self._questions[character] = _Question(search, deadline_ms, time.perf_counter(), [character.cell])

    def note_step(self, character: Character) -> None:
        if question := self._questions.get(character):
            question.trail.append(character.cell)

    def poll(self) -> None:
        """Takes the answers that have arrived, and asks again for some characters whose plans were partial."""
        for character, question in list(self._questions.items()):
            if question.search.result is None:  # an earlier poll may have received it
                question.search.poll()
            if result := question.search.result:
                self._take(character, self._questions.pop(character), result)
        for character, deadline_ms in list(self._retries.items())[:RETRIES_IN_A_FRAME]:
            self.ask(character, deadline_ms)

    def _take(self, character: Character, question: _Question, result: Result) -> None:
        self._trip.plans_asked += 1
        # An answer that is on time may lie in the socket until the next frame.
        self._trip.deadlines_missed += (
            1000 * (time.perf_counter() - question.asked_at) > question.deadline_ms + FRAME_MS
        )
        if result.status == "partial":
            self._trip.partial_plans += 1
            self._retries[character] = min(2 * question.deadline_ms + 1, LONGEST_RETRY_MS)
            if not result.plan:
                return
        character.route = deque(rejoin(question.trail, [(x, y) for x, y in result.plan or ()]))


def rejoin(trail: list[Cell], plan: list[Cell]) -> list[Cell]:
    """The route from the end of `trail`: back along it to the latest cell that is on `plan`, and on from there.

    `plan` leads on from the first cell of `trail`.
    """
    whole = [trail[0], *plan]
    fork = next(index for index in reversed(range(len(trail))) if trail[index] in whole)
    return trail[fork:-1][::-1] + whole[whole.index(trail[fork]) + 1 :]
