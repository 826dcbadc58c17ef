"""An explicit graph, such as a roadmap or a navigation mesh. h is the agent's estimates, and d the same.

A state is a node's number, and above it how many of the node's arcs to skip. An action is twice the place of an arc
among the node's, to take it, or that plus 1, to go on listing from it at no cost. So a hub with a million arcs is
expanded a page at a time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import cython

from anyplan.domains.graph.members import WITH_NO_ESTIMATES
from anyplan.search.state_space import StateSpace
from anyplan.search.traits import Traits
from anyplan.worlds.graphs.network import Edges, Network
from anyplan_protocol._errors import bad_problem, quote
from anyplan_protocol.problems import Graph
from anyplan_protocol.problems._foreign.graphs import with_tuple_nodes

if not cython.compiled:
    from anyplan.kernel.arcs import Arcs
    from anyplan.kernel.memory import Array, State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.search.member import Member
    from anyplan.worlds.labels import Labels
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems._graph import Node


INFINITY = math.inf
ARCS_IN_A_PAGE = 1024
LEAST_D, MOST_D = 1e-30, 1e30  # d is a 32-bit float, and is 0 only at the goal


class Roadmap(StateSpace):
    Problem = Graph
    World = Network
    arcs: Arcs
    labels: Labels
    estimates: Array[float]  # NULL if the agent has given none

    @staticmethod
    def world_of(problem: Graph) -> object:
        if problem.edges is None and problem.map is None:
            raise bad_problem("the field 'edges' is missing; for a kept graph, give 'map' in its place")
        if problem.edges is None:
            return problem.map
        return Edges(problem.edges, problem.directed, (problem.start, problem.goal))  # type: ignore[arg-type]

    def load(self, problem: Graph, resources: Resources) -> Steps[None]:
        network = resources.world
        self.declare(Traits.SMALL_MAP)
        self.labels, self.text, self.arcs = network.labels, network.text, network.arcs
        start, self.goal = network.number_of("start", problem.start), network.number_of("goal", problem.goal)
        for name, label, number in (("start", problem.start, start), ("goal", problem.goal, self.goal)):
            if number >= self.labels.in_edges:
                self.warnings.append(f"{name} {quote(label)} is in none of the edges")
        self.make_start(1)
        self.start[0] = self.origin = start
        if len(problem.estimates):
            self.estimates = self.memory.reals(self.arcs.nodes)
            for estimates in problem._estimate_batches():
                self._add_estimates(estimates)
                yield
        self.start_h = self._h(start)
        self.start_d = self._d(start, self.start_h)
        self.is_blind, self.looks_easy = self.estimates == cython.NULL, True

    def _add_estimates(self, estimates: list[tuple[Node, float]]) -> None:
        for label, h in estimates:
            if (node := self.labels.find(label)) >= 0:
                self.estimates[node] = max(self.estimates[node], h)

    def members(self) -> Sequence[Member]:
        return WITH_NO_ESTIMATES if self.is_blind else ()

    def release(self, seconds: float) -> bool:
        self.labels = self.text = self.arcs = None  # type: ignore[assignment]  # so a graph of its own goes now
        return StateSpace.release(self, seconds)

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        node, first = state[0] << 32 >> 32, state[0] >> 32
        adjacent = self.arcs.arcs_from(node)
        for arc in range(first, min(adjacent.count, first + ARCS_IN_A_PAGE)):
            self._add(2 * arc, adjacent.costs[arc], adjacent.heads[arc], moves)
        if adjacent.count > first + ARCS_IN_A_PAGE:
            self._add(2 * (first + ARCS_IN_A_PAGE) + 1, 0, node, moves)

    def apply(self, state: State, action: int, child: State) -> float:
        if action % 2:
            child[0] = ((state[0] >> 32) + ARCS_IN_A_PAGE) << 32 | state[0] << 32 >> 32
            return 0.0
        adjacent = self.arcs.arcs_from(state[0] << 32 >> 32)
        child[0] = adjacent.heads[action // 2]
        return adjacent.costs[action // 2]

    def record(self, state: State, action: int, plan: Plan) -> None:
        if action % 2 == 0:
            adjacent = self.arcs.arcs_from(state[0] << 32 >> 32)
            head, cost = adjacent.heads[action // 2], adjacent.costs[action // 2]
            plan.add_packed(self.text.octets, self.labels.start(head), self.labels.end(head), cost)

    def actions(self, plan: Plan) -> list[Any]:
        return with_tuple_nodes(StateSpace.actions(self, plan))

    def find_move(self, state: State, action: Any, moves: Moves) -> int:
        head = -1 if action is None else self.labels.find(tuple(action) if isinstance(action, list) else action)
        adjacent = self.arcs.arcs_from(state[0])
        for arc in range(adjacent.count):
            if adjacent.heads[arc] == head and adjacent.costs[arc] < INFINITY:
                moves.add(2 * arc, adjacent.costs[arc], 0, self._d(head, 0))
        return moves.count - 1

    def _add(self, action: int, cost: float, node: int, moves: Moves) -> None:
        h = self._h(node) if cost < INFINITY else INFINITY
        if h < INFINITY:
            moves.add(action, cost, h, self._d(node, h))

    def _h(self, node: int) -> float:
        return 0 if self.estimates == cython.NULL else self.estimates[node]

    def _d(self, node: int, h: float) -> float:
        return 0.0 if node == self.goal else min(max(h, LEAST_D), MOST_D)
