"""A problem that is stated as variables and actions. h is 0, and d is the number of the goal's conditions that fail.

A state has a field for each variable. An action is its number in the model.
"""

from __future__ import annotations

import math
from typing import Any

import cython

from anyplan.domains.model.naming import unknown_action
from anyplan.search.state_space import StateSpace
from anyplan.search.traits import Traits
from anyplan.worlds.models.model_world import ModelWorld
from anyplan.worlds.models.variables import Misfit
from anyplan_protocol._errors import bad_problem, quote
from anyplan_protocol._reading import entries
from anyplan_protocol.problems import ModelProblem
from anyplan_protocol.problems._model import DEAREST_ACTION

if not cython.compiled:
    from anyplan.kernel.fields import Test, passes
    from anyplan.kernel.memory import Array, State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.models.grounded_task import GroundedTask, grain_with
    from anyplan.worlds.models.variables import Variable
    from anyplan.worlds.resources import Resources
    from anyplan_protocol._steps import Steps

_MOST_NAMED = 5  # conditions, in the reasons why there is no plan
_COSTS_IN_A_PIECE = 1 << 15


class ModelRules(StateSpace):
    Problem = ModelProblem
    World = ModelWorld
    task: GroundedTask
    goal: Array[Test]
    costs: Array[float]
    grain: float

    @staticmethod
    def world_of(problem: ModelProblem) -> object:
        return problem.model

    def load(self, problem: ModelProblem, resources: Resources) -> Steps[None]:
        self.task = resources.world.task
        self.warnings = [] if resources.world.is_kept else list(self.task.warnings)
        self.declare(Traits.MAP)
        self.make_start(self.task.variables.words)
        self.scratch, self.applicable = self.memory.words(self.state_words), self.memory.integers(self.task.count + 1)
        room = min(len(problem.goal), len(self.task.variables.in_order))
        self.goal = cython.cast(cython.pointer(Test), self.memory.zeroed((room + 1) * cython.sizeof(Test)))
        self.has_held, self.goal_count = self.memory.octets(room), 0
        self.goal_variables: list[Variable] = []
        self.reasons: list[str] = []  # why there is no plan
        self.costs, self.grain, self.effort = self.task.costs, self.task.grain, 8 + self.task.watched_count // 4
        for part in ("start", "goal"):
            named: set[Variable] = set()
            for pairs in entries(getattr(problem, part)):
                self._read(part, pairs, named)
                yield
        if len(problem.costs):
            yield from self._read_costs(problem.costs)
        self.start_d = self.failing(self.start)

    def _read(self, part: str, pairs: list[tuple[Any, Any]], named: set[Variable]) -> None:
        for name, value in pairs:
            place = part
            try:
                variable = self.task.variables.find(name)
                if variable in named:
                    raise Misfit(f" has {quote(name)} twice")
                named.add(variable)
                place = ""
                if part == "goal":
                    self._read_condition(variable, value)
                else:
                    offset = cython.cast(cython.ulonglong, variable.checked_offset_of(value))
                    self.start[variable.field.word] |= offset << variable.field.shift
            except Misfit as misfit:
                raise bad_problem(f"{place or f'{part}[{quote(name)}]'}{misfit}") from None

    def _read_condition(self, variable: Variable, condition: object) -> None:
        test = cython.address(self.goal[self.goal_count])
        variable.read_condition(condition, test)
        self.goal_variables.append(variable)
        self.goal_count += 1
        if test.low > test.high:
            cause = "no value meets it"
            if variable.is_integer and isinstance(condition, dict) and len(condition) > 1:
                cause = f"no value from {variable.range_text()} meets all its comparisons"
            elif variable.is_integer:
                cause = f"the range of {quote(variable.name)} is {variable.range_text()}"
            self.give_reason(_as_asked(variable.name, condition), cause)

    def _read_costs(self, costs: dict[str, Any]) -> Steps[None]:
        self.costs = self.memory.reals(self.task.count)
        for first in range(0, self.task.count, _COSTS_IN_A_PIECE):
            self._copy_costs(first, min(first + _COSTS_IN_A_PIECE, self.task.count))
            yield
        for pairs in entries(costs):
            for name, given in pairs:
                if not isinstance(name, str) or (action := self.task.labels.find(name)) < 0:
                    raise bad_problem(f"costs: {(yield from unknown_action(name, self.task))}")
                self.costs[action] = _checked_cost(name, given)
                self.grain = grain_with(self.grain, self.costs[action])
            yield

    def _copy_costs(self, first: int, end: int) -> None:
        for action in range(first, end):
            self.costs[action] = self.task.costs[action]

    def give_reason(self, condition: str, cause: str) -> None:
        self.unsolvable = True
        if len(self.reasons) < _MOST_NAMED:
            self.reasons.append(f"the goal's condition {condition} can never hold, because {cause}")

    def goal_text(self, index: int) -> str:
        variable = self.goal_variables[index]
        return variable.condition_text(cython.address(self.goal[index]))

    def why_unsolvable(self) -> list[str]:
        if self.reasons:
            return self.reasons
        unseen = [self.goal_text(index) for index in range(self.goal_count) if not self.has_held[index]]
        if not unseen:
            return ["each of the goal's conditions can hold, but no list of actions makes them all hold at once"]
        if self.goal_count == 1:
            return [f"the goal's condition {unseen[0]} can never hold, because no list of actions leads to it"]
        named = ", ".join(unseen[:_MOST_NAMED]) + (", and others" if len(unseen) > _MOST_NAMED else "")
        return [f"these of the goal's conditions can never hold, or never together with the rest: {named}"]

    def failing(self, state: State) -> int:
        """How many of the goal's conditions fail."""
        count = 0
        for index in range(self.goal_count):
            holds = passes(cython.address(self.goal[index]), state)
            self.has_held[index] |= holds
            count += not holds
        return count

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        for index in range(self.task.list_applicable(state, self.applicable)):
            action = self.applicable[index]
            ModelRules.apply(self, state, action, self.scratch)
            moves.add(action, self.costs[action], 0, self.failing(self.scratch))

    def list_steps(self, state: State, moves: Moves) -> None:
        """The same moves, but d only says whether each reaches the goal."""
        failing = self.failing(state)
        for index in range(self.task.list_applicable(state, self.applicable)):
            action, d = self.applicable[index], 1
            if self.task.first_effect[action + 1] - self.task.first_effect[action] >= failing:
                ModelRules.apply(self, state, action, self.scratch)
                d = self.failing(self.scratch) > 0
            moves.add(action, self.costs[action], 0, d)

    def apply(self, state: State, action: int, child: State) -> float:
        for word in range(self.state_words):
            child[word] = state[word]
        self.task.change(child, action)
        return self.costs[action]

    def record(self, state: State, action: int, plan: Plan) -> None:
        labels_start, labels_end = self.task.labels.start(action), self.task.labels.end(action)
        plan.add_packed(self.task.text.octets, labels_start, labels_end, self.costs[action])

    def find_move(self, state: State, action: object, moves: Moves) -> int:
        if not isinstance(action, str) or (code := self.task.labels.find(action)) < 0:
            return -1
        if not self.task.applies(state, code):
            return -1
        ModelRules.apply(self, state, code, self.scratch)
        moves.add(code, self.costs[code], 0, self.failing(self.scratch))
        return moves.count - 1


def _as_asked(name: str, condition: Any) -> str:
    """A checked condition that no value meets, so its test no longer has the numbers."""
    parts = []
    for sign, given in (condition if isinstance(condition, dict) else {"==": condition}).items():
        value = given.tolist() if hasattr(given, "tolist") else given
        parts.append(f"{sign} {str(value).lower() if isinstance(value, bool) else quote(value)}")
    return f"{name} {' and '.join(parts)}"


def _checked_cost(name: str, given: Any) -> float:
    cost = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(cost, bool) or not isinstance(cost, (int, float)) or not 0 <= cost <= DEAREST_ACTION:
        remedy = "; to forbid an action, give it a need that fails" if cost is None or cost == math.inf else ""
        rule = f"a number from 0 to {DEAREST_ACTION:g}"
        raise bad_problem(f"costs[{quote(name)}] must be {rule}, not {quote(cost)}{remedy}")
    return cost + 0.0
