"""A kept graph, on which landmarks raise h."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from anyplan.domains.graph.members import FROM_BOTH_ENDS, FROM_BOTH_ENDS_WITH_NO_ESTIMATES
from anyplan.domains.graph.rules import Roadmap

if not cython.compiled:
    from anyplan.domains.graph.rules import INFINITY
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.search.member import Member
    from anyplan.worlds.graphs.bounds import Bounds
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps
    from anyplan_protocol.problems import Graph

# After patches, the landmarks are built again once searches have expanded this many times the graph's nodes. The first
# is about half of what building them takes. The second is for when some could not be repaired.
_SEARCHES_FOR_NEW_LANDMARKS, _SEARCHES_WHEN_WORN = 4, 0.25


class GuidedRoadmap(Roadmap):
    bounds: Bounds  # None if there are no landmarks yet

    def load(self, problem: Graph, resources: Resources) -> Steps[None]:
        yield from Roadmap.load(self, problem, resources)
        self.nodes_searched, table = 0, resources.world.landmarks.borrow(resources)[0]
        if table is None:
            return
        self.bounds = yield from table.bounds_on(self.arcs)
        self.at_goal, estimate = self.bounds.row(self.goal), self.start_h
        h = self._h(self.start[0])
        # A search from both ends cannot use the agent's estimates, so it stands back where they know more.
        self.suits_both_ends = self.bounds.reverse is not None and (estimate == 0 or estimate < h)
        self.unsolvable, self.is_blind = h == INFINITY, self.is_blind and h == 0
        if not self.unsolvable:
            self.start_h, self.start_d = h, self._d(self.start[0], h)

    def members(self) -> Sequence[Member]:
        if not self.suits_both_ends:
            return Roadmap.members(self)
        return FROM_BOTH_ENDS_WITH_NO_ESTIMATES if self.is_blind else FROM_BOTH_ENDS

    def release(self, seconds: float) -> bool:
        if self.arcs is not None and self.resources is not None and self.resources.world.is_kept:
            enough = 0.0
            if self.bounds is not None:
                searches = _SEARCHES_WHEN_WORN if self.bounds.is_worn else _SEARCHES_FOR_NEW_LANDMARKS
                enough = searches * self.arcs.nodes
            if self.resources.world.landmarks.is_due_after(self.nodes_searched, 0, enough):
                self.resources.world.order_tables(self.resources)
        self.bounds = None  # type: ignore[assignment]
        return Roadmap.release(self, seconds)

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        self.nodes_searched += 1
        Roadmap.list_moves(self, state, last_action, moves)

    def _h(self, node: int) -> float:
        h = Roadmap._h(self, node)
        return h if self.bounds is None else max(h, self.bounds.between(self.bounds.row(node), self.at_goal))
