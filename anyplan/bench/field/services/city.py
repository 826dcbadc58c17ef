"""A generated network of roads. It shares no code with the planner, so it can judge the planner's answers."""

import math
import random
import time
from itertools import pairwise
from typing import Any

from anyplan.bench.field.answers import false_answer
from anyplan_protocol.messages import Result

_BLOCKS_BETWEEN_MAIN_ROADS, _SPEED_OF_A_MAIN_ROAD = 16, 3
_SHARE_OF_STREETS_BUILT = 0.8
_COST_TOLERANCE = 1e-9  # as a share of the cost


class City:
    """Junctions stand in a square. Some streets between neighbours are missing, and the main roads are quicker."""

    def __init__(self, nodes: int, seed: int) -> None:
        side, self._draw = math.isqrt(nodes), random.Random(seed)
        self.costs: dict[tuple[int, int], float] = {}  # of the open roads, with the lower junction first
        for line in range(side):
            is_main = line % _BLOCKS_BETWEEN_MAIN_ROADS == 0
            for at in range(side - 1):
                for first, step in ((line * side + at, 1), (at * side + line, side)):
                    if is_main or self._draw.random() < _SHARE_OF_STREETS_BUILT:
                        length = self._draw.uniform(60, 140)
                        self.costs[first, first + step] = length / (_SPEED_OF_A_MAIN_ROAD if is_main else 1)
        self._roads, self._size = list(self.costs), side * side

    def as_map(self) -> dict[str, Any]:
        return {"edges": [(*road, cost) for road, cost in self.costs.items()]}

    def draw_junction(self) -> int:
        return self._draw.choice(self._draw.choice(self._roads))

    def change(self, count: int) -> list[tuple[int, int, float | None]]:
        """Closes, slows, quickens and reopens roads at random, and returns the patch."""
        patch: list[tuple[int, int, float | None]] = []
        for road in self._draw.choices(self._roads, k=count):
            cost = self.costs.pop(road, 100.0)
            if factor := self._draw.choice((None, 4, 0.5)):
                self.costs[road] = cost * factor
            patch.append((*road, self.costs.get(road)))
        return patch

    def dijkstra(self, trips: list[tuple[int, int]]) -> list[tuple[float, float]]:
        """Each least cost, and the milliseconds that scipy took. It cannot stop at a goal."""
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import dijkstra

        one_way = csr_matrix((list(self.costs.values()), tuple(zip(*self.costs, strict=True))), (self._size,) * 2)
        graph, solved = one_way + one_way.T, []
        for start, goal in trips:
            began = time.perf_counter()
            solved.append((float(dijkstra(graph, indices=start)[goal]), 1000 * (time.perf_counter() - began)))
        return solved

    def check(self, start: int, goal: int, result: Result, least: float | None) -> None:
        """`least` is None if the least cost is not known."""
        trip, cost = f"from {start} to {goal}", math.inf
        if result.plan is not None:
            route = [start, *result.plan]
            cost = sum(self.costs.get((min(road), max(road)), math.nan) for road in pairwise(route))
            if not math.isclose(cost, result.cost or 0, rel_tol=_COST_TOLERANCE):
                raise false_answer(f"{trip}, the plan uses a closed road or does not cost {result.cost}")
            if (route[-1] == goal) == (result.status == "partial"):
                raise false_answer(f"{trip}, the status {result.status} does not fit the end of the plan")
        is_proven = result.status in ("optimal", "unsolvable")
        if is_proven and least is not None and not math.isclose(cost, least, rel_tol=_COST_TOLERANCE):
            raise false_answer(f"{trip}, it proves the cost {cost}, but Dijkstra finds {least}")
