"""A crafting problem as two Python classes: one that only states the rules, and one that is written for speed."""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import Any, NamedTuple, TypeAlias

from anyplan_protocol.problems import Action, Model, ModelProblem

_State: TypeAlias = tuple[int, tuple[int, ...]]  # the place, and the amount of each good
_Amounts: TypeAlias = Sequence[tuple[int, int]]  # pairs of a good and an amount


class _Recipe(NamedTuple):
    name: str
    cost: float
    place: int
    tools: Sequence[int]
    inputs: _Amounts
    product: int
    amount: int


class _Source(NamedTuple):
    """The best that any recipe for a good offers, and what all of them need."""

    good: int
    cost: float
    amount: int
    tools: set[int]
    inputs: _Amounts


class PlainCrafter:
    """It says no more than the model does, so it has no h."""

    def __init__(self, walks: list[Any], recipes: list[Any], limits: list[int], start: Any, goal: list[int]) -> None:
        self.start, self._walks, self._limits, self._goal = (start[0], tuple(start[1])), walks, limits, goal
        self._wanted = [(good, amount) for good, amount in enumerate(goal) if amount]
        chosen = self._choose([_Recipe(*each) for each in recipes])
        self._recipes_at = [[each for each in chosen if each.place == place] for place in range(len(walks))]

    def _choose(self, recipes: list[_Recipe]) -> list[_Recipe]:
        return recipes

    def successors(self, state: _State) -> Iterator[tuple[str, _State, float]]:
        at, held = state
        for place, (name, cost) in enumerate(self._walks):
            if place != at and self._recipes_at[place]:
                yield name, (place, held), cost
        for name, cost, _, tools, inputs, product, amount in self._recipes_at[at]:
            after = list(held)
            after[product] += amount
            for good, used in inputs:
                after[good] -= used
            if after[product] <= self._limits[product] and min(after) >= 0 and all(map(held.__getitem__, tools)):
                yield name, (at, tuple(after)), cost

    def is_goal(self, state: _State) -> bool:
        return all(state[1][good] >= amount for good, amount in self._wanted)


class Crafter(PlainCrafter):
    """It leaves out recipes that the goal has no use for. Its h is the least cost of the batches still to make."""

    def _choose(self, recipes: list[_Recipe]) -> list[_Recipe]:
        useful = _useful(recipes, {good for good, _ in self._wanted})
        self._sources = _products_before_inputs([_source(good, useful) for good in {each.product for each in useful}])
        return useful

    def h(self, state: _State) -> float:
        held, wanted, total = state[1], self._goal.copy(), 0.0
        for good, cost, amount, tools, inputs in self._sources:
            if wanted[good] > held[good]:
                batches = -((held[good] - wanted[good]) // amount)
                total += batches * cost
                for tool in tools:
                    wanted[tool] = 1
                for each, used in inputs:
                    wanted[each] += batches * used
        return total


def _useful(recipes: list[_Recipe], goods: set[int]) -> list[_Recipe]:
    useful = [each for each in recipes if each.product in goods]
    needed = goods.union(*(each.tools for each in useful), (good for each in useful for good, _ in each.inputs))
    return useful if needed == goods else _useful(recipes, needed)


def _source(good: int, recipes: list[_Recipe]) -> _Source:
    ways = [each for each in recipes if each.product == good]
    uses = [dict(way.inputs) for way in ways]
    inputs = [(each, min(use[each] for use in uses)) for each in uses[0] if all(each in use for use in uses)]
    tools = set(ways[0].tools).intersection(*(way.tools for way in ways))
    return _Source(good, min(way.cost for way in ways), max(way.amount for way in ways), tools, inputs)


def _products_before_inputs(sources: list[_Source]) -> list[_Source]:
    by_good = {source.good: source for source in sources}
    needs = {source.good: [*source.tools, *(each for each, _ in source.inputs)] for source in sources}
    return [by_good[good] for good in reversed([*TopologicalSorter(needs).static_order()])]


def crafter_fields(model: Model, problem: ModelProblem) -> dict[str, Any]:
    """The keywords of `Crafter`, for a model in which each action either changes `at` or makes one good."""
    places, goods = model.variables["at"], [name for name in model.variables if name != "at"]

    def recipe(action: Action) -> _Recipe:
        changes = [(goods.index(good), int(amount)) for good, amount in (action.adds | action.sets).items()]
        tools = [goods.index(name) for name, condition in action.needs.items() if condition is True]
        inputs = [(good, -amount) for good, amount in changes if amount < 0]
        [made] = [(good, amount) for good, amount in changes if amount > 0]
        return _Recipe(action.name, action.cost, places.index(action.needs["at"]), tools, inputs, *made)

    walks = {action.sets["at"]: (action.name, action.cost) for action in model.actions if "at" in action.sets}
    wanted = {good: 1 if condition is True else condition[">="] for good, condition in problem.goal.items()}
    return {
        "walks": [walks[place] for place in places],
        "recipes": [recipe(action) for action in model.actions if "at" not in action.sets],
        "limits": [1 if model.variables[good] == "bool" else model.variables[good]["max"] for good in goods],
        "start": (places.index(problem.start["at"]), [int(problem.start.get(good, 0)) for good in goods]),
        "goal": [wanted.get(good, 0) for good in goods],
    }
