"""The costs of a PDDL task's actions.

The translator reads only plain digits, and silently drops an action whose cost has no value. So in place of each cost
it is given an index, and the values are looked up once the actions are grounded.
"""

from collections.abc import Iterator
from typing import TypeAlias

from msgspec import structs

from ..._errors import quote
from ...problems._model import DEAREST_ACTION, ModelProblem
from .._text import warn_of_file
from .sas import CONDITIONAL_EFFECTS, operator_name, whole_cost
from .syntax import Block, PddlFile, Word

_Term: TypeAlias = tuple[str, ...]  # a function and its arguments
_TOTAL = ("total-cost",)


class Costs:
    """Takes the costs out of both files' trees."""

    def __init__(self, domain: PddlFile, problem: PddlFile) -> None:
        self._problem = problem
        self._values: dict[_Term, float] = {}
        for section in problem.sections(":init"):
            section[:] = [fact for fact in section if not self._take_value(fact)]
        if first := self._values.pop(_TOTAL, 0):
            warn_of_file(problem.path, None, f"total-cost begins at {first:.15g}, which a plan's cost will not include")
        self._costs: list[tuple[float | _Term, list[str]]] = [(0.0, [])]  # each with its action's parameters
        for action in domain.sections(":action"):
            self._take_cost(domain, action)
        self._has_metric = bool(problem.sections(":metric"))
        if len(self._costs) > 1 and not self._has_metric:
            warn_of_file(problem.path, None, "it has no (:metric minimize (total-cost)), so every action costs 1")
            problem.root.append(Block([":metric", "minimize", Block(_TOTAL)]))

    def put_into(self, task: ModelProblem) -> ModelProblem:
        """In PDDL, an action whose cost has no value cannot be taken."""
        if len(self._costs) == 1 or isinstance(task.model, str):
            return task
        actions, dropped = [], []
        for action in task.model.actions:
            cost, parameters = self._costs[int(action.cost)]
            if isinstance(cost, tuple):
                objects = dict(zip(parameters, action.name.split()[1:], strict=False))
                term = tuple(objects.get(word, word) for word in cost)
                if term not in self._values:
                    dropped.append((operator_name(action.name), term))
                    continue
                cost = self._values[term]
            actions.append(structs.replace(action, cost=cost if self._has_metric else 1.0))
        if dropped:
            name, term = dropped[0]
            doubt = f"{Block(term)} has no value in :init, so the action ({name}) is left out"
            more = f"; {len(dropped):,} actions in all are left out for lack of a cost" if len(dropped) > 1 else ""
            warn_of_file(self._problem.path, None, doubt + more)
        return structs.replace(task, model=structs.replace(task.model, actions=actions))

    def _take_value(self, fact: Word | Block) -> bool:
        if not isinstance(fact, Block) or fact.head != "=":
            return False
        if len(fact) != 3:
            raise self._problem.fault(fact.position, f"expected (= (FUNCTION ...) NUMBER), not {quote(str(fact))}")
        term, value = _term(fact[1]), _number(self._problem, fact[2])
        if self._values.setdefault(term, value) != value:
            raise self._problem.fault(fact.position, f"{Block(term)} is given two different values")
        return True

    def _take_cost(self, domain: PddlFile, action: Block) -> None:
        for count, effect in enumerate(_increases(domain, action.after(":effect"))):
            if count:
                raise domain.fault(effect.position, "an action may increase total-cost only once")
            if len(effect) != 3 or effect[1] != list(_TOTAL) or _term(effect[2]) in (_TOTAL, ()):
                raise domain.fault(effect.position, f"expected (increase (total-cost) COST), not {quote(str(effect))}")
            is_term = isinstance(effect[2], Block) or _term(effect[2]) in self._values
            parameters = [word for word in action.after(":parameters") if word[:1] == "?"]
            self._costs.append((_term(effect[2]) if is_term else _number(domain, effect[2]), parameters))
            effect[2] = str(len(self._costs) - 1)


def _increases(domain: PddlFile, effect: Block) -> Iterator[Block]:
    if effect.head == "increase":
        yield effect
        return
    for part in effect.blocks():
        for found in _increases(domain, part):
            if effect.head != "and":
                feature = CONDITIONAL_EFFECTS if effect.head == "when" else f"effects with {quote(effect.head)}"
                raise domain.fault(effect.position, f"{feature} on total-cost are not supported")
            yield found


def _term(item: Word | Block) -> _Term:
    """A function that has no arguments may stand without parentheses."""
    return tuple(map(str, item)) if isinstance(item, Block) else (item,)


def _number(file: PddlFile, item: Word | Block) -> float:
    if (cost := whole_cost(str(item))) is None or cost > DEAREST_ACTION:
        cause = f"a cost must be a whole number from 0 to {DEAREST_ACTION:g}, not {quote(str(item))}"
        raise file.fault(item.position, cause)
    return cost
