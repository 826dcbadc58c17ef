"""Follows a plan by a model's rules. It shares no code with the planner, so it can judge the planner's answers."""

import math
import operator
from typing import Any

from anyplan.bench.field.answers import COST_TOLERANCE, false_answer
from anyplan_protocol.messages import Result
from anyplan_protocol.problems import Model, ModelProblem

_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Referee:
    def __init__(self, name: str, model: Model) -> None:
        self._name, self._variables = name, model.variables
        self._actions = {action.name: action for action in model.actions}

    def check(self, problem: ModelProblem, result: Result) -> None:
        """A plan must be legal, have the cost that it claims, and reach the goal exactly if its status says so."""
        state, cost = {name: _first_value(kind) for name, kind in self._variables.items()} | problem.start, 0.0
        for name in result.plan or ():
            if not self._act(name, state):
                raise false_answer(f"in {self._name}, the plan has {name!r} where that action does not apply")
            cost += problem.costs.get(name, self._actions[name].cost)
        if result.plan is not None and not math.isclose(cost, result.cost or 0, rel_tol=COST_TOLERANCE):
            raise false_answer(f"in {self._name}, the plan costs {cost}, not {result.cost}")
        if (result.status in ("feasible", "optimal")) != (result.plan is not None and _hold(problem.goal, state)):
            raise false_answer(f"in {self._name}, the status {result.status} does not fit the end of the plan")

    def _act(self, name: str, state: dict[str, Any]) -> bool:
        if (action := self._actions.get(name)) is None or not _hold(action.needs, state):
            return False
        state |= action.sets | {counter: state[counter] + amount for counter, amount in action.adds.items()}
        return all(self._variables[each]["min"] <= state[each] <= self._variables[each]["max"] for each in action.adds)


def _first_value(kind: Any) -> Any:
    return False if kind == "bool" else kind["min"] if isinstance(kind, dict) else kind[0]


def _hold(conditions: dict[str, Any], state: dict[str, Any]) -> bool:
    return all(
        _COMPARISONS[comparison](state[name], value)
        for name, condition in conditions.items()
        for comparison, value in (condition if isinstance(condition, dict) else {"==": condition}).items()
    )
