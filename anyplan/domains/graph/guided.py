"""A kept graph, on which landmarks raise h."""

from __future__ import annotations

import cython

from anyplan.domains.graph.rules import Roadmap

if not cython.compiled:
    from anyplan.domains.graph.rules import INFINITY
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.worlds.graphs.landmarks import FAR, Landmarks
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Graph

# After patches, the landmarks are built again once searches have expanded this many times the graph's nodes. The first
# is about half of what building them takes. The second is for after a short cut, which can leave them of little use.
_SEARCHES_FOR_NEW_LANDMARKS, _SEARCHES_WHEN_CAPPED = 4, 0.25


class GuidedRoadmap(Roadmap):
    landmarks: Landmarks  # None if there are none yet

    def load(self, problem: Graph, resources: Resources) -> Steps[None]:
        yield from Roadmap.load(self, problem, resources)
        self.nodes_searched, table = 0, resources.world.landmarks.borrow(resources)[0]
        if table is None:
            return
        caps = yield from table.caps_on(self.arcs)
        self.landmarks, self.caps, self.at_goal = table, self.memory.reals(len(caps)), self.memory.reals(len(caps))
        first = cython.cast(cython.size_t, self.goal) * self.landmarks.columns
        for column in range(self.landmarks.columns):
            self.caps[column] = caps[column]
            self.at_goal[column] = min(self.landmarks.costs[first + column], self.caps[column])
        self.is_capped = min(caps) < INFINITY
        h = self._h(self.start[0])
        self.unsolvable, self.is_blind = h == INFINITY, self.is_blind and h == 0
        if not self.unsolvable:
            self.start_h, self.start_d = h, self._d(self.start[0], h)

    def release(self, seconds: float) -> bool:
        if self.arcs is not None and self.resources is not None and self.resources.world.is_kept:
            searches = _SEARCHES_WHEN_CAPPED if self.is_capped else _SEARCHES_FOR_NEW_LANDMARKS
            enough = 0 if self.landmarks is None else searches * self.arcs.nodes
            if self.resources.world.landmarks.is_due_after(self.nodes_searched, 0, enough):
                self.resources.world.order_tables(self.resources)
        self.landmarks = None  # type: ignore[assignment]
        return Roadmap.release(self, seconds)

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        self.nodes_searched += 1
        Roadmap.list_moves(self, state, last_action, moves)

    def _h(self, node: int) -> float:
        h = Roadmap._h(self, node)
        if self.landmarks is None:
            return h
        costs = cython.address(self.landmarks.costs[cython.cast(cython.size_t, node) * self.landmarks.columns])
        toward = away = 0.0
        for column in range(self.landmarks.toward_end):
            toward = max(toward, min(costs[column], self.caps[column]) - self.at_goal[column])
        for column in range(self.landmarks.away_begin, self.landmarks.columns):
            away = max(away, self.at_goal[column] - min(costs[column], self.caps[column]))
        return INFINITY if max(toward, away) > FAR / 2 else max(h, toward, away)
