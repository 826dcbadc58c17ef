"""An explicit graph, such as a roadmap or a navigation mesh. h is the agent's estimates, and d the same.

Arcs are sorted by their tail. A state is a node's number, and above it how many of the node's
arcs to skip. An action is twice an arc's number, to take it, or that plus 1, to go on listing
from it at no cost. So a hub with a million arcs is expanded a page at a time.
"""

from __future__ import annotations

import math

import cython

from anyplan.domains.domain import Domain
from anyplan.domains.graph.labels import Labels
from anyplan.domains.traits import Traits
from anyplan.kernel.memory import Memory
from anyplan.kernel.view import View
from anyplan_protocol._reading import batches
from anyplan_protocol.problems import Graph

if not cython.compiled:
    from collections.abc import Iterator

    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps


INFINITY = math.inf
ARCS_IN_A_PAGE = 1024
LEAST_D, MOST_D = 1e-30, 1e30  # d is a 32-bit float, and is 0 only at the goal


class Roadmap(Domain):
    Problem = Graph

    def load(self, problem: Graph, resources: Resources) -> Steps[None]:
        self.declare(Traits.MAP)
        self.labels = Labels(self.memory)
        self.make_start(1)
        self.start[0], self.goal = self.labels.number(problem.start), self.labels.number(problem.goal)
        yield from self._read_edges(problem)
        yield from self._sort_arcs()
        self.estimates = self.memory.reals(self.labels.count())
        for estimates in problem._estimate_batches():
            self._add_estimates(estimates)
            yield
        self.text = View(self.labels.text)
        self.start_h, self.start_d = self.estimates[0], self._d(0)

    def _read_edges(self, problem: Graph) -> Steps[None]:
        self.arc_count, self.directed = 0, problem.directed
        room = len(problem.edges) * (1 if self.directed else 2)
        self.unsorted = Memory()
        self.given_tails, self.given_heads = self.unsorted.integers(room), self.unsorted.integers(room)
        self.given_costs = self.unsorted.reals(room)
        self.python_bytes += self.unsorted.held
        for edges in batches(problem.edges):
            yield
            text_before = len(self.labels.text)
            self._add_edges(edges)
            self.python_bytes += len(self.labels.text) - text_before

    def _add_edges(self, edges: list[tuple[int | str, int | str, float]]) -> None:
        for tail_label, head_label, cost in edges:
            tail, head = self.labels.number(tail_label), self.labels.number(head_label)
            self._add_arc(tail, head, cost)
            if not self.directed:
                self._add_arc(head, tail, cost)

    def _add_arc(self, tail: int, head: int, cost: float) -> None:
        self.given_tails[self.arc_count], self.given_heads[self.arc_count] = tail, head
        self.given_costs[self.arc_count] = cost
        self.arc_count += 1

    def _add_estimates(self, estimates: list[tuple[int | str, float]]) -> None:
        for label, h in estimates:
            if (node := self.labels.find(label)) >= 0:
                self.estimates[node] = max(self.estimates[node], h)

    def _sort_arcs(self) -> Steps[None]:
        """A counting sort, each of its passes in pieces."""
        nodes = self.labels.count()
        self.first_arc, self.latest_arc = self.memory.integers(nodes + 1), self.memory.integers(nodes)
        self.heads, self.costs = self.memory.integers(self.arc_count), self.memory.reals(self.arc_count)
        self.tail = 0
        for first, end in pages(self.arc_count):
            self._count_arcs(first, end)
            yield
        for first, end in pages(nodes):
            self._sum_counts(first, end)
            yield
        for first, end in pages(self.arc_count):
            self._place_arcs(first, end)
            yield
        for first, end in pages(self.arc_count):
            self._merge_parallel_arcs(first, end)
            yield
        self.python_bytes -= self.unsorted.held
        while not self.unsorted.release(0):
            yield

    def _count_arcs(self, first: int, end: int) -> None:
        for arc in range(first, end):
            self.first_arc[self.given_tails[arc]] += 1

    def _sum_counts(self, first: int, end: int) -> None:
        for node in range(first, end):
            self.first_arc[node + 1] += self.first_arc[node]

    def _place_arcs(self, first: int, end: int) -> None:
        for arc in range(first, end):
            self.first_arc[self.given_tails[arc]] -= 1
            place = self.first_arc[self.given_tails[arc]]
            self.heads[place], self.costs[place] = self.given_heads[arc], self.given_costs[arc]

    def _merge_parallel_arcs(self, first: int, end: int) -> None:
        # An action names only the node entered, so it must mean the cheapest arc there.
        for arc in range(first, end):
            while self.first_arc[self.tail + 1] <= arc:
                self.tail += 1
            twin = self.latest_arc[self.heads[arc]] - 1
            if twin >= self.first_arc[self.tail]:
                self.costs[twin], self.costs[arc] = min(self.costs[twin], self.costs[arc]), INFINITY
            else:
                self.latest_arc[self.heads[arc]] = arc + 1

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        node = state[0] << 32 >> 32
        first, end = self.first_arc[node] + (state[0] >> 32), self.first_arc[node + 1]
        for arc in range(first, min(end, first + ARCS_IN_A_PAGE)):
            if self.costs[arc] < INFINITY:
                moves.add(2 * arc, self.costs[arc], self.estimates[self.heads[arc]], self._d(self.heads[arc]))
        if end > first + ARCS_IN_A_PAGE:
            moves.add(2 * (first + ARCS_IN_A_PAGE) + 1, 0, self.estimates[node], self._d(node))

    def apply(self, state: State, action: int, child: State) -> float:
        if action % 2:
            child[0] = ((state[0] >> 32) + ARCS_IN_A_PAGE) << 32 | state[0] << 32 >> 32
            return 0.0
        child[0] = self.heads[action // 2]
        return self.costs[action // 2]

    def record(self, state: State, action: int, plan: Plan) -> None:
        if action % 2 == 0:
            head = self.heads[action // 2]
            plan.add_packed(self.text.octets, self.labels.start(head), self.labels.end(head), self.costs[action // 2])

    def find_move(self, state: State, action: object, moves: Moves) -> int:
        head, node = self.labels.find(action) if isinstance(action, int | str) else -1, state[0]
        for arc in range(self.first_arc[node], self.first_arc[node + 1]):
            if self.heads[arc] == head and self.costs[arc] < INFINITY:
                moves.add(2 * arc, self.costs[arc], self.estimates[head], self._d(head))
        return moves.count - 1

    def _d(self, node: int) -> float:
        return 0.0 if node == self.goal else min(max(self.estimates[node], LEAST_D), MOST_D)


def pages(size: int) -> Iterator[tuple[int, int]]:
    for first in range(0, size, ARCS_IN_A_PAGE):
        yield first, min(first + ARCS_IN_A_PAGE, size)
