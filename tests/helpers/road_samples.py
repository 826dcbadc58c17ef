"""Graphs that are large enough for landmarks, and a judge for them that shares no code with the planner."""

import math
from heapq import heappop, heappush
from itertools import pairwise

import pytest

COSTS = {
    "whole": lambda draw: draw.randint(1, 20),
    "real": lambda draw: draw.uniform(0.1, 9),
    "zeros": lambda draw: draw.choice([0, 0, 0, 0.1, 3]),
    "all zero": lambda draw: 0,
    "huge": lambda draw: draw.uniform(1e98, 1e100),
    "tiny": lambda draw: draw.uniform(1e-300, 9e-300),
    "mixed": lambda draw: draw.choice([1e-9, 1, 7, 1e9]) * draw.uniform(1, 2),
}
NAMES = {"integers": lambda n: 3 * n - 50, "strings": lambda n: f"é{n}", "tuples": lambda n: (n % 7, f"{n // 7}", 0.5)}
SIDE = 18


class Roads:
    """A lattice with gaps and parallel edges, and two islands. `hub` is the number of spokes at one more node."""

    def __init__(self, draw, directed, costs="whole", names="integers", hub=0):
        self.draw, self.directed, self.price, name = draw, directed, COSTS[costs], NAMES[names]
        main = SIDE * SIDE
        pairs = [(n, n + 1) for n in range(main) if (n + 1) % SIDE] + [(n, n + SIDE) for n in range(main - SIDE)]
        pairs += [pair[::-1] for pair in pairs] if directed else draw.sample(pairs, 20)
        pairs = [pair for pair in pairs if draw.random() < 0.9] + [(5, 5)]
        pairs += [(n, n + 1) for n in range(main, main + 30) if n != main + 20]
        pairs += [(main + 31, spoke) for spoke in [*range(main + 32, main + 32 + hub), 7] if hub]
        pairs += [(100, main + 31)] if hub else []
        draw.shuffle(pairs)
        self.edges = [(name(tail), name(head), self.price(draw)) for tail, head in pairs]
        self.arcs = {node: {} for edge in self.edges for node in edge[:2]}
        for tail, head, cost in self.edges:
            self.set_cost(tail, head, min(cost, self.arcs[tail].get(head, math.inf)))
        self.nodes, self._closed = list(self.arcs), []

    @property
    def map(self):
        return {"edges": self.edges, "directed": self.directed}

    def trip(self, **fields):
        start, goal = self.draw.sample(self.nodes, 2)
        return {"domain": "graph", "map": "kept", "start": start, "goal": goal, **fields}

    def change(self, count):
        """Raises, lowers, closes, reopens and adds edges, and returns the patch."""
        patch = []
        for kind in self.draw.choices(["raise", "lower", "close", "reopen", "add"], k=count):
            tail, head, _ = self.draw.choice(self.edges)
            if kind == "add":
                tail, head = self.draw.sample(self.nodes, 2)
            elif kind == "reopen" and self._closed:
                tail, head = self._closed.pop()
            old = self.arcs[tail].get(head, 1)
            cost = {"raise": min(5 * old, 1e100), "lower": old / 8, "close": None}.get(kind, self.price(self.draw))
            self._closed += [(tail, head)] if cost is None else []
            self.set_cost(tail, head, cost)
            patch.append((tail, head, cost))
        return patch

    def costs_from(self, start):
        costs, queue = {}, [(0, start)]
        while queue:
            cost, node = heappop(queue)
            if node not in costs:
                costs[node] = cost
                for head, price in self.arcs[node].items():
                    heappush(queue, (cost + price, head))
        return costs

    def least_cost(self, problem):
        return self.costs_from(problem["start"]).get(problem["goal"], math.inf)

    def check(self, problem, result, is_final=True):
        least = self.least_cost(problem)
        if is_final:
            assert result.status == ("unsolvable" if least == math.inf else "optimal")
        if result.status == "unsolvable":
            assert least == math.inf
            return
        route = [problem["start"], *(tuple(node) if isinstance(node, list) else node for node in result.plan)]
        assert result.cost == pytest.approx(sum(self.arcs[a][b] for a, b in pairwise(route)), rel=1e-12, abs=0)
        assert (route[-1] == problem["goal"]) == (result.status != "partial")
        assert result.lower_bound <= least * (1 + 1e-12)
        assert result.status != "optimal" or result.cost == pytest.approx(least, rel=1e-12, abs=0)

    def set_cost(self, tail, head, cost):
        for one, other in [(tail, head)] if self.directed else [(tail, head), (head, tail)]:
            self.arcs[one].pop(other, None)
            if cost is not None:
                self.arcs[one][other] = cost
