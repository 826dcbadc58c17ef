"""A problem that is stated as variables and actions."""

import random
from typing import Annotated, Any, ClassVar, Self, TypeAlias

from msgspec import Meta, Struct, field

from .._reading import BULK
from .._steps import Steps
from ._problem import Problem

DEAREST_ACTION = 1e12  # so that whole costs have exact sums
ByName: TypeAlias = dict[str, Any]
_ManyByName: TypeAlias = Annotated[ByName, BULK]


class Action(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """One thing that an agent can do.

    - `name` stands for the action in a plan. No two actions of a model have the same name.
    - `cost` is from 0 to 1e12.
    - `needs` maps variables to conditions that must all hold before the action. A condition is a value, or a dict of
      comparisons such as `{">=": 2, "!=": 5}`. Any variable takes `==` and `!=`. An integer also takes `<`, `<=`, `>`
      and `>=`.
    - `sets` maps variables to their new values.
    - `adds` maps integer variables to amounts, which may be negative. The action does not apply if an amount would take
      its variable out of its range. No variable is in both `sets` and `adds`.
    """

    name: str
    cost: Annotated[float, Meta(ge=0, le=DEAREST_ACTION)] = 1.0
    needs: ByName = field(default_factory=dict)
    sets: ByName = field(default_factory=dict)
    adds: ByName = field(default_factory=dict)

    # The names that other GOAP libraries use.
    _misplaced: ClassVar[dict[str, str]] = {
        **dict.fromkeys(("pre", "preconditions", "conditions"), "an action's conditions are in 'needs'"),
        **dict.fromkeys(("post", "effect", "effects"), "an action's effects are in 'sets' and 'adds'"),
    }


class Model(Struct, forbid_unknown_fields=True):
    """What an agent's world can be like, and what the agent can do in it.

    - `variables` maps each variable's name to `"bool"`, to `{"min": ..., "max": ...}` for an integer, or to a list of
      the names that are its values.
    - `actions` lists each `Action`.
    """

    variables: _ManyByName
    actions: Annotated[list[Action], BULK]


class ModelProblem(Problem, tag="model"):
    """Find the cheapest list of a model's actions that leads from a start to a goal.

    - `model` is a `Model`, or the name of one that was stored with `put_model`.
    - `start` maps variables to their values. One that is left out has its first value: False, its `min`, or the first
      of its names.
    - `goal` maps variables to conditions that must all hold, which are written as in an action's `needs`.
    - `costs` maps the names of some actions to the costs that they have in this search.

    An action in a plan is its name.
    """

    model: Model | str
    start: _ManyByName
    goal: _ManyByName
    costs: _ManyByName = field(default_factory=dict)

    _if_missing: ClassVar[dict[str, str]] = {"start": "; give {} to start with every variable at its first value"}

    @classmethod
    def random(cls, seed: int, goods: int = 12, places: int = 4) -> Self:
        """Makes a world of crafting. The first third of the goods are gathered, each at some place.

        Each of the rest is made at some place, from one or two earlier goods. The goal is to have the last two goods,
        and a plan always exists.
        """
        draw, sites = random.Random(seed), [f"place {number}" for number in range(places)]
        names = [f"good {number}" for number in range(goods)]
        actions = [Action(f"go to {site}", draw.randint(2, 6), {"at": {"!=": site}}, {"at": site}) for site in sites]
        for number, name in enumerate(names):
            is_raw = number <= (goods - 1) // 3
            inputs = [] if is_raw else draw.sample(names[:number], draw.randint(1, min(number, 2)))
            adds = {each: -draw.randint(1, 2) for each in inputs} | {name: draw.randint(1, 2)}
            verb = "gather" if is_raw else "make"
            actions.append(Action(f"{verb} {name}", draw.randint(1, 4), {"at": draw.choice(sites)}, adds=adds))
        variables: ByName = {"at": sites} | {name: {"min": 0, "max": 9} for name in names}
        return cls(Model(variables, actions), {}, {name: {">=": 1} for name in names[-2:]})

    def _check(self) -> Steps[None]:
        yield from ()  # every rule depends on the model, so the planner checks them as it loads that
