"""Presents a user's plain Python class as a state space.

A state is the number given to the user's state when first seen. An action is the number of an
edge. The user's code is asked about each state once, so it need not repeat its order or answers.
The answers are kept in C arrays, so only that one question needs the GIL.
"""

from __future__ import annotations

import inspect
import math
from types import GeneratorType
from typing import Any

import cython
import msgspec

from anyplan.domains.custom import mistakes
from anyplan.domains.custom.numbers import Numbers
from anyplan.domains.custom.sizes import SampledSizes
from anyplan.search.state_space import StateSpace
from anyplan.search.traits import Traits
from anyplan_protocol._errors import bad_problem, quote

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

    Vertex = Edge = Any  # the structs in rules.pxd

BYTES_IN_A_LIST = 9  # for each item, just after the list has grown
BYTES_OF_ROUNDING = 16  # by which Python's allocator exceeds the size of a small state
UNASKED = -1
FIRST_ROOM, MOST_ITEMS = 64, 1 << 30
INFINITY, ORDINARY = math.inf, mistakes.MOST_COST
LEAST_D, MOST_D = 1e-30, 1e30  # d is a 32-bit float, and is 0 only at a goal
# An excess of h within this share of the plan's cost is rounding. It allows for a user's 32-bit floats.
ROUNDING, LEAST_ROUNDING = 1e-6, 1e-12  # the second is for a plan that costs nothing
EXACT_BELOW = 1e12  # whole numbers that are smaller than this have no rounding to allow for


def checked(value: Any, what: str, state: object, move: object) -> float:
    if type(value) is int:
        try:
            whole = value  # making a float of it would allocate one
        except OverflowError:
            whole = -1
        if whole >= 0:
            return whole
    elif type(value) is float:
        number = value
        if 0 <= number <= ORDINARY:
            return number
    return mistakes.slow_number(value, what, state, move)


def is_whole_number(number: float) -> bool:
    return number < EXACT_BELOW and number == cython.cast(cython.longlong, number)


class CustomDomain(StateSpace):
    def load(self, problem: Any, resources: Resources) -> Steps[None]:
        """Here the problem is the user's object: `start`, `successors`, `is_goal`, and maybe `h` and `d`."""
        mistakes.refuse_a_class(problem)
        for name in ("start", "successors", "is_goal"):
            if not hasattr(problem, name):
                raise bad_problem(
                    f"{type(problem).__name__} has no {name!r}; a domain needs start, successors and is_goal"
                )
        for name in ("successors", "is_goal", "h", "d"):
            if (method := getattr(problem, name, None)) and not callable(method):
                raise bad_problem(f"{type(problem).__name__}.{name} must be a function of a state, not {quote(method)}")
        self.successors, self.is_goal = problem.successors, problem.is_goal
        self.h: Any = getattr(problem, "h", None) or None
        self.d: Any = getattr(problem, "d", None) or None
        if inspect.isgeneratorfunction(self.is_goal) or inspect.iscoroutinefunction(self.is_goal):
            raise bad_problem(f"{type(problem).__name__}.is_goal must return True or False, with no yield or async")
        if self.h is None and callable(getattr(problem, "heuristic", None)):
            self.warnings.append(f"{type(problem).__name__}.heuristic is not used; to guide the search, name it h")
        traits = getattr(problem, "traits", None)  # a class may use that name for something of its own
        self.declare(traits if isinstance(traits, Traits) else Traits.MAP)
        if traits is not None and not isinstance(traits, Traits):
            self.warnings.append(mistakes.wrong_traits(problem, traits))
        self.scattered_lookups = True  # the user's code has pushed the nodes out of the cache
        self.effort = 1000
        self.states: list[Any] = []
        self.edge_actions: list[Any] = []
        self.numbers = Numbers(self.memory, self.states)
        self.vertex_room = self.edge_room = FIRST_ROOM
        self.vertices: Any = cython.cast(cython.pointer(Vertex), self.memory.zeroed(FIRST_ROOM * cython.sizeof(Vertex)))
        self.edges: Any = cython.cast(cython.pointer(Edge), self.memory.zeroed(FIRST_ROOM * cython.sizeof(Edge)))
        self.state_sizes, self.action_sizes = SampledSizes(problem), SampledSizes(problem)
        self.last_action = None
        self.looks_swapped = False  # as if the user's triples began with the state
        self.is_goal_has_answered = False  # with something other than None
        self.make_start(1)
        self.start[0] = self._number(problem.start() if callable(problem.start) else problem.start, None)
        self.start_h, self.start_d = self.vertices[0].h, self.vertices[0].d
        self.unsolvable = self.start_h == INFINITY
        yield

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        number = state[0]
        if self.vertices[number].first_edge == UNASKED:
            with cython.gil:
                self._ask(number, moves)
        for edge in range(self.vertices[number].first_edge, self.vertices[number].end_edge):
            child = self.edges[edge].child
            moves.add(edge, self.edges[edge].cost, self.vertices[child].h, self.vertices[child].d)

    def apply(self, state: State, action: int, child: State) -> float:
        child[0] = self.edges[action].child
        return self.edges[action].cost  # type: ignore[no-any-return]

    def record(self, state: State, action: int, plan: Plan) -> None:
        if not self.edges[action].asks_again:
            plan.add_number(action, self.edges[action].cost)
            plan.add_to_trail(action)

    def polish(self, plan: Plan) -> bool:
        """Every plan passes through here before any search has it, and so does a hint."""
        if plan.trail_length() > 0 and not (self.overestimates or plan.failed):  # noqa: SIM102
            if self.vertices[self.edges[plan.trail_at(plan.trail_length() - 1)].child].d == 0:
                self._check_h_along(plan)
        return True

    def find_move(self, state: State, action: object, moves: Moves) -> int:
        """Of the moves with this action, the cheapest. On the wire a tuple has become a list."""
        self.list_moves(state, -1, moves)
        found = -1
        for index in range(moves.count):
            own = self.edge_actions[moves.at(index).action]
            if own == action or (isinstance(own, tuple) and list(own) == action):
                found = index if found < 0 or moves.at(index).cost < moves.at(found).cost else found
        return found

    def as_an_action(self, hinted: object) -> object:
        return hinted

    def why_unsolvable(self) -> list[str]:
        return [mistakes.SWAPPED] * self.looks_swapped + [mistakes.NO_ANSWER] * (not self.is_goal_has_answered)

    def actions(self, plan: Plan) -> list[Any]:
        return [self.edge_actions[edge] for edge in StateSpace.actions(self, plan)]

    def packed_actions(self, plan: Plan) -> bytes:
        return msgspec.msgpack.encode(self.actions(plan))

    def _ask(self, number: int, moves: Moves) -> None:
        try:
            self._find_edges(number)
            return
        except BaseException as error:  # even a sys.exit in the user's code ends only this search
            if self.looks_swapped and isinstance(error, Exception) and not isinstance(error, mistakes.MistakeError):
                error.add_note(mistakes.SWAPPED)
            self.error = error
        # An expansion cannot be undone. So one that fails leads to a copy of its state, where it is tried again.
        try:
            copy = self._add_state(self.states[number], self.vertices[number].h, self.vertices[number].d)
            edge = self._add_edge(None, copy, 0, True)
            self.vertices[number].first_edge, self.vertices[number].end_edge = edge, edge + 1
        except MemoryError:  # the search must stop for lack of memory, or it would take the state for a dead end
            self.error, moves.memory.failed = None, True

    def _find_edges(self, number: int) -> int:
        first, state = len(self.edge_actions), self.states[number]
        found = self.successors(state)
        if type(found) is not list and type(found) is not GeneratorType:
            mistakes.check_iterable(found, state)
        for move in found:
            triple = move if type(move) is tuple and len(move) == 3 else mistakes.as_triple(move, found, state)
            action, child, cost = triple[0], triple[1], checked(triple[2], "a cost", state, move)
            if number == 0 and (self.looks_swapped or len(self.edge_actions) == first):
                self.looks_swapped = type(action) is type(state) and type(child) is not type(state)
            self._add_edge(action, self._number(child, state), cost, False)
            if action is not self.last_action:
                if self.action_sizes.is_due():
                    self.action_sizes.sample(action, (state, child, self.last_action))
                self.python_bytes += self.action_sizes.next_size()
                self.last_action = action
        self.vertices[number].first_edge, self.vertices[number].end_edge = first, len(self.edge_actions)
        return 0

    def _add_edge(self, action: object, child: int, cost: float, asks_again: bool) -> int:
        edge = len(self.edge_actions)
        if edge == self.edge_room:
            self.edges = cython.cast(cython.pointer(Edge), self._doubled(self.edges, edge, cython.sizeof(Edge)))
            self.edge_room *= 2
        self.edges[edge].cost, self.edges[edge].child, self.edges[edge].asks_again = cost, child, asks_again
        self.edge_actions.append(action)
        self.python_bytes += BYTES_IN_A_LIST
        return edge

    def _number(self, state: Any, parent: Any) -> int:
        try:
            number = self.numbers.find(state)
        except TypeError:
            mistakes.check_hashable(state, parent, not self.states)
            raise
        if number >= 0:
            return number
        h = d = 0.0
        is_goal = self.is_goal(state)
        self.is_goal_has_answered |= is_goal is not None
        if not is_goal:
            h = 0.0 if self.h is None else checked(self.h(state), "h", state, None)
            d = min(max(h if self.d is None else checked(self.d(state), "d", state, None), LEAST_D), MOST_D)
        number = self._add_state(state, h, d)
        self.numbers.add(number)
        if number > 0:  # the start is the user's own
            if self.state_sizes.is_due():
                self.state_sizes.sample(state, parent)
            self.python_bytes += self.state_sizes.next_size()
        return number

    def _add_state(self, state: Any, h: float, d: float) -> int:
        number = len(self.states)
        if number == self.vertex_room:
            larger = self._doubled(self.vertices, number, cython.sizeof(Vertex))
            self.vertices, self.vertex_room = cython.cast(cython.pointer(Vertex), larger), 2 * number
        vertex = cython.address(self.vertices[number])
        vertex.h, vertex.d, vertex.first_edge, vertex.end_edge = h, d, UNASKED, UNASKED
        self.states.append(state)
        self.python_bytes += BYTES_IN_A_LIST + BYTES_OF_ROUNDING
        return number

    def _doubled(self, items: Any, room: int, item_size: int) -> Any:
        larger = (
            cython.NULL if room >= MOST_ITEMS else self.memory.regrow(items, room * item_size, 2 * item_size * room)
        )
        if larger == cython.NULL:
            raise MemoryError("no room for more states")
        return larger

    def _check_h_along(self, plan: Plan) -> None:
        """Finds the state of a whole plan at which h is furthest above the cost of the rest of that plan."""
        total, left, most, worst, worst_left, is_exact = plan.cost, 0.0, 0.0, -1, 0.0, True
        for index in range(plan.trail_length() - 1, -1, -1):
            cost = self.edges[plan.trail_at(index)].cost
            left += cost
            is_exact = is_exact and is_whole_number(cost)
            number = self.edges[plan.trail_at(index - 1)].child if index > 0 else 0
            h = self.vertices[number].h
            is_rounding = h - left <= (ROUNDING * total if total > 0 else LEAST_ROUNDING)
            if h - left > most and (not is_rounding or (is_exact and is_whole_number(h))):
                most, worst, worst_left = h - left, number, left
        if worst >= 0:
            self.overestimates = True
            with cython.gil:
                self.warnings.append(mistakes.overestimate(self.states[worst], self.vertices[worst].h, worst_left))
