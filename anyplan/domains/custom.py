"""Presents a user's plain Python class as a Domain.

A state is the number given to the user's state when first seen. An action is the number of an
edge. The user's code is asked about each state once, so it need not repeat its order or answers.
"""

from __future__ import annotations

import math
import sys
from typing import Any

import cython
import msgspec

from anyplan.domains.domain import Domain
from anyplan_protocol._errors import bad_problem, quote

if not cython.compiled:
    from anyplan.domains.tables import Tables
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan_protocol._steps import Steps

# What CPython holds for this module's own records, measured with tracemalloc.
BYTES_A_STATE = 260
BYTES_AN_EDGE = 110
LEAST_D, MOST_D = 1e-30, 1e30  # d is a 32-bit float, and is 0 only at a goal


def checked(value: Any, what: str, state: object) -> float:
    if isinstance(value, str) or not hasattr(value, "__float__") or not value >= 0:
        raise ValueError(f"{what} must be a number that is not negative, but is {quote(value)} at {quote(state)}")
    return float(value)


class CustomDomain(Domain):
    def load(self, problem: Any, tables: Tables) -> Steps[None]:
        """Here the problem is the user's object: `start`, `successors`, `is_goal`, and maybe `h` and `d`."""
        for name in ("start", "successors", "is_goal"):
            if not hasattr(problem, name):
                raise bad_problem(
                    f"{type(problem).__name__} has no {name!r}; a domain needs start, successors and is_goal"
                )
        self.rules = problem
        self.h, self.d = getattr(problem, "h", None), getattr(problem, "d", None)
        self.revisits, self.effort = True, 1000
        self.numbers: dict[Any, int] = {}
        self.states: list[Any] = []
        self.estimates: list[tuple[float, float]] = []
        self.edges_of: list[range | None] = []
        self.edges: list[tuple[Any, int, float]] = []
        self._make_start(1)
        self.start[0] = self._number(problem.start() if callable(problem.start) else problem.start)
        self.start_h, self.start_d = self.estimates[0]
        self.unsolvable = self.start_h == math.inf
        yield

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        with cython.gil:
            self._list_moves(state[0], moves)

    def apply(self, state: State, action: int, child: State) -> float:
        with cython.gil:
            child[0] = self.edges[action][1]
            return self.edges[action][2]

    def record(self, state: State, action: int, plan: Plan) -> None:
        with cython.gil:
            plan.add_number(action, self.edges[action][2])

    def actions(self, plan: Plan) -> list[Any]:
        return [self.edges[edge][0] for edge in Domain.actions(self, plan)]

    def packed_actions(self, plan: Plan) -> bytes:
        return msgspec.msgpack.encode(self.actions(plan))

    def _list_moves(self, number: int, moves: Moves) -> None:
        try:
            for edge in self.edges_of[number] or self._find_edges(number):
                _, child, cost = self.edges[edge]
                h, d = self.estimates[child]
                moves.add(edge, cost, h, d)
        except BaseException as error:  # even a sys.exit in the user's code ends only this search
            self.error, self.broken = error, True

    def _find_edges(self, number: int) -> range:
        first, state = len(self.edges), self.states[number]
        for action, child, cost in self.rules.successors(state):
            self.edges.append((action, self._number(child), checked(cost, "a cost", state)))
            self.python_bytes += BYTES_AN_EDGE
        edges = self.edges_of[number] = range(first, len(self.edges))
        return edges

    def _number(self, state: Any) -> int:
        if state not in self.numbers:
            self.estimates.append(self._estimate(state))
            self.numbers[state] = len(self.states)
            self.states.append(state)
            self.edges_of.append(None)
            self.python_bytes += BYTES_A_STATE + sys.getsizeof(state)
        return self.numbers[state]

    def _estimate(self, state: Any) -> tuple[float, float]:
        if self.rules.is_goal(state):
            return 0.0, 0.0
        h = checked(self.h(state), "h", state) if self.h else 0.0
        d = checked(self.d(state), "d", state) if self.d else h
        return h, min(max(d, LEAST_D), MOST_D)
