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

from anyplan.domains.custom.sizes import SampledSizes
from anyplan.domains.domain import Domain
from anyplan.domains.traits import Traits
from anyplan_protocol._errors import bad_problem, quote

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

# What CPython holds for this module's own records, measured with tracemalloc.
BYTES_A_STATE = 260
BYTES_AN_EDGE = 110
_AGAIN = object()  # the action of an edge that only asks the user's code again
MOST_COST = 1e290  # so that no sum overflows, which would look like a proof that there is no plan
LEAST_D, MOST_D = 1e-30, 1e30  # d is a 32-bit float, and is 0 only at a goal


def checked(value: Any, what: str, state: object) -> float:
    if isinstance(value, str) or not hasattr(value, "__float__") or not value >= 0:
        raise ValueError(f"{what} must be a number that is not negative, but is {quote(value)} at {quote(state)}")
    if value > MOST_COST and value < sys.float_info.max:
        raise ValueError(f"{what} must be at most {MOST_COST:g} or infinite, but is {quote(value)} at {quote(state)}")
    return float(value) if value <= MOST_COST else math.inf


class CustomDomain(Domain):
    def load(self, problem: Any, resources: Resources) -> Steps[None]:
        """Here the problem is the user's object: `start`, `successors`, `is_goal`, and maybe `h` and `d`."""
        for name in ("start", "successors", "is_goal"):
            if not hasattr(problem, name):
                raise bad_problem(
                    f"{type(problem).__name__} has no {name!r}; a domain needs start, successors and is_goal"
                )
        for name in ("successors", "is_goal", "h", "d"):
            if (method := getattr(problem, name, None)) and not callable(method):
                raise bad_problem(f"{type(problem).__name__}.{name} must be a function of a state, not {quote(method)}")
        self.rules = problem
        self.h, self.d = getattr(problem, "h", None), getattr(problem, "d", None)
        traits = getattr(problem, "traits", None)  # a class may use that name for something of its own
        self.declare(traits if isinstance(traits, Traits) else Traits.MAP)
        self.scattered_lookups = False  # beside a call to Python, a miss in the cache is nothing
        self.effort = 1000
        self.numbers: dict[Any, int] = {}
        self.states: list[Any] = []
        self.estimates: list[tuple[float, float]] = []
        self.edges_of: list[range | None] = []
        self.edges: list[tuple[Any, int, float]] = []
        self.state_sizes, self.action_sizes = SampledSizes(problem), SampledSizes(problem)
        self.last_action = None
        self.make_start(1)
        self.start[0] = self._number(problem.start() if callable(problem.start) else problem.start, None)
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
            if self.edges[action][0] is not _AGAIN:
                plan.add_number(action, self.edges[action][2])

    def find_move(self, state: State, action: object, moves: Moves) -> int:
        """Of the moves with this action, the cheapest. On the wire a tuple has become a list."""
        self._list_moves(state[0], moves)
        found = -1
        for index in range(moves.count):
            own = self.edges[moves.at(index).action][0]
            if own == action or (isinstance(own, tuple) and list(own) == action):
                found = index if found < 0 or moves.at(index).cost < moves.at(found).cost else found
        return found

    def actions(self, plan: Plan) -> list[Any]:
        return [self.edges[edge][0] for edge in Domain.actions(self, plan)]

    def packed_actions(self, plan: Plan) -> bytes:
        return msgspec.msgpack.encode(self.actions(plan))

    def _list_moves(self, number: int, moves: Moves) -> None:
        if self.edges_of[number] is None:
            try:
                self.edges_of[number] = self._find_edges(number)
            except BaseException as error:  # even a sys.exit in the user's code ends only this search
                self.error, self.broken = error, True
                self.edges_of[number] = self._edge_to_a_copy(number)
        for edge in self.edges_of[number] or ():
            _, child, cost = self.edges[edge]
            h, d = self.estimates[child]
            moves.add(edge, cost, h, d)

    def _find_edges(self, number: int) -> range:
        first, state = len(self.edges), self.states[number]
        for action, child, cost in self.rules.successors(state):
            self.edges.append((action, self._number(child, state), checked(cost, "a cost", state)))
            self.python_bytes += BYTES_AN_EDGE + self.action_sizes.of(action, (state, child, self.last_action))
            self.last_action = action  # most domains use the same few objects again and again
        return range(first, len(self.edges))

    def _edge_to_a_copy(self, number: int) -> range:
        """An expansion cannot be undone. So one that fails leads to a copy of its state, where it is tried again."""
        self.edges.append((_AGAIN, self._add_state(self.states[number], self.estimates[number]), 0.0))
        return range(len(self.edges) - 1, len(self.edges))

    def _number(self, state: Any, parent: Any) -> int:
        if (number := self.numbers.get(state)) is None:
            number = self.numbers[state] = self._add_state(state, self._estimate(state))
            self.python_bytes += self.state_sizes.of(state, parent)
        return number

    def _add_state(self, state: Any, estimates: tuple[float, float]) -> int:
        self.estimates.append(estimates)
        self.states.append(state)
        self.edges_of.append(None)
        self.python_bytes += BYTES_A_STATE
        return len(self.states) - 1

    def _estimate(self, state: Any) -> tuple[float, float]:
        if self.rules.is_goal(state):
            return 0.0, 0.0
        h = checked(self.h(state), "h", state) if self.h else 0.0
        d = checked(self.d(state), "d", state) if self.d else h
        return h, min(max(d, LEAST_D), MOST_D)
