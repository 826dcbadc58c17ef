"""What the `model` domain says: why there is no plan, which name was meant, and which limit was passed."""

import math
import random

import pytest

import anyplan
import oracle
from anyplan_protocol import InputError
from anyplan_protocol._limits import LIMITS
from anyplan_protocol.formats import read_model
from model_samples import problem_of, tangle

VARIABLES = {"wood": {"min": 0, "max": 9}, "at": ["camp", "forest", "mine"]}
VARIABLES |= dict.fromkeys(["axe", "gold", "key"], "bool")
ACTIONS = [
    {"name": "walk", "needs": {"at": "camp"}, "sets": {"at": "forest"}},
    {"name": "take axe", "needs": {"at": "camp"}, "sets": {"axe": True}},
    {"name": "chop", "needs": {"at": "forest", "axe": True}, "adds": {"wood": 2}},
    {"name": "dig", "needs": {"at": "mine"}, "sets": {"gold": True}},
    {"name": "copy key", "needs": {"key": True}, "sets": {"key": True}},
]
OUT_OF_RANGE = "the range of 'wood' is 0 to 9"


def camp(variables=VARIABLES, actions=ACTIONS, **fields):
    return problem_of(variables, actions, {}, {}) | fields


def refusal(problem):
    with pytest.raises(InputError) as caught:
        anyplan.solve(problem)
    return caught.value.code, caught.value.message


@pytest.mark.parametrize(
    ("goal", "condition", "cause"),
    [
        ({"wood": {">=": 40}}, "wood >= 40", OUT_OF_RANGE),
        ({"wood": -1, "axe": True}, "wood == -1", OUT_OF_RANGE),
        ({"wood": {">": 5, "<": 3}}, "wood > 5 and < 3", "no value from 0 to 9 meets all its comparisons"),
        ({"axe": {"==": True, "!=": True}}, "axe == true and != true", "no value meets it"),
        ({"at": "mine", "axe": True}, "at == 'mine'", "no action can make it hold"),
        ({"gold": True}, "gold == true", "'dig' needs at == 'mine', and no action can make that so"),
        ({"key": True}, "key == true", "'copy key' needs key == true, and that makes a circle"),
        ({"wood": 3}, "wood == 3", "no list of actions leads to it"),
    ],
)
def test_a_condition_that_can_never_hold_is_named_with_its_cause(goal, condition, cause):
    result = anyplan.solve(camp(goal=goal))
    assert result.status == "unsolvable"
    assert result.warnings == [f"the goal's condition {condition} can never hold, because {cause}"]
    [without_heuristics] = anyplan.solve(camp(goal=goal), heuristic="paper").warnings
    assert condition in without_heuristics


def test_several_conditions_are_named_up_to_five():
    variables = {f"lamp {number}": "bool" for number in range(9)}
    problem = camp(variables, [], goal=dict.fromkeys(variables, True))
    assert [each.split(" can")[0] for each in anyplan.solve(problem).warnings] == [
        f"the goal's condition lamp {number} == true" for number in range(5)
    ]
    assert anyplan.solve(problem, heuristic="paper").warnings[0].endswith("lamp 4 == true, and others")


def test_conditions_that_exclude_each_other_are_not_blamed_alone():
    problem = camp(goal={"wood": 2, "at": "camp"})
    assert "or never together with the rest: wood == 2" in anyplan.solve(problem).warnings[0]
    assert "no list of actions makes them all hold at once" in anyplan.solve(problem, heuristic="paper").warnings[0]


@pytest.mark.parametrize("heuristic", ["best", "paper"])
def test_every_reason_is_true(heuristic):
    blamed = 0
    for seed in range(150):
        problem = tangle(random.Random(seed), most_states=40)
        result = anyplan.solve(problem, heuristic=heuristic)
        reasons = [each for each in result.warnings if "the goal's" in each]
        assert bool(reasons) == (result.status == "unsolvable")
        for reason in reasons:
            alone = {name: oracle.least_cost(problem | {"goal": {name: to}}) for name, to in problem["goal"].items()}
            if reason.startswith("the goal's condition "):
                assert alone[reason.split()[3]] == math.inf, problem
                blamed += 1
            elif reason.startswith("each of"):
                assert max(alone.values()) < math.inf, problem
    assert blamed > 10


def test_an_action_that_can_never_apply_gets_a_warning():
    result = anyplan.solve(camp(actions=[{"name": "hoard", "adds": {"wood": 20}}]))
    assert result.warnings == [
        "the action 'hoard' can never apply, because no value of 'wood' suits it; the range is 0 to 9"
    ]


def acting(**fields):
    return camp(actions=[{"name": "try", **fields}])


MANY = [{"name": f"press button {number}"} for number in range(700)]
MISTAKES = [
    (camp(goal={"wod": 1}), "goal: unknown variable 'wod'; did you mean 'wood'?"),
    (camp(start={"Axe": True}), "start: unknown variable 'Axe'; did you mean 'axe'?"),
    (camp(start={"at": "forrest"}), "start['at']: unknown value 'forrest'; did you mean 'forest'?"),
    (camp(goal={"at": {"!=": "cmap"}}), "goal['at']: unknown value 'cmap'; did you mean 'camp'?"),
    (camp(costs={"chopp": 1}), "costs: unknown action 'chopp'; did you mean 'chop'?"),
    (camp(actions=MANY, costs={"pres button 345": 1}), "did you mean 'press button 345'?"),
    (acting(needs={"axes": True}), "in the action 'try', needs: unknown variable 'axes'; did you mean 'axe'?"),
    (acting(sets={"at": "mien"}), "in the action 'try', sets['at']: unknown value 'mien'; did you mean 'mine'?"),
    (acting(adds={"wod": 1}), "in the action 'try', adds: unknown variable 'wod'; did you mean 'wood'?"),
    (acting(need={}), "unknown field 'need'; did you mean 'needs'?"),
    (acting(adds={"axe": 1}), "adds['axe'] cannot be added to, because it is not an integer"),
    (acting(adds={"wood": 0.5}), "adds['wood'] must be an integer, not 0.5"),
    (acting(sets={"wood": 1}, adds={"wood": 1}), "adds['wood'] is in 'sets' too"),
    (acting(sets={"wood": 10}), "sets['wood'] is 10, outside the variable's range of 0 to 9"),
    (acting(cost=-1), "model.actions[0].cost"),
    (acting(cost=1.1e12), "model.actions[0].cost must be at most 1e+12"),
    (camp(actions=ACTIONS + ACTIONS[:1]), "model.actions[0] and model.actions[5] are both named 'walk'"),
    (camp(costs={"chop": math.nan}), "costs['chop'] must be a number from 0 to 1e+12, not nan"),
    (camp(costs={"chop": math.inf}), "to forbid an action, give it a need that fails"),
    (camp(start={"wood": -1}), "start['wood'] is -1, outside the variable's range of 0 to 9"),
    (camp(goal={"axe": 1}), "goal['axe'] must be true or false, not 1"),
    (camp(goal={"wood": True}), "goal['wood'] must be an integer, not True"),
    (camp(goal={"wood": {"=>": 1}}), "unknown comparison '=>'; the comparisons are ==, !=, <, <=, >, >="),
    (camp(goal={"at": {"<": "camp"}}), "goal['at'] cannot be compared with <"),
    (camp({"n": {"min": 0, "mx": 3}}, []), "model.variables['n']: unknown field 'mx'; did you mean 'max'?"),
    (camp({"n": {"min": 4, "max": 3}}, []), "has a min of 4, which is above its max of 3"),
    (camp({"n": "boolean"}, []), "must be 'bool', a map with 'min' and 'max', or a list of names"),
    (camp({"n": []}, []), "must list at least one name"),
    (camp({"n": ["a", "a"]}, []), "lists 'a' twice"),
    (camp(goal={"at": ["camp", "mine"]}), """goal['at'] cannot be ['camp', 'mine']; there is no "or", so write"""),
    (camp(goal={"at": {"in": ["camp", "mine"]}}), 'there is no "or"'),
    (camp(goal={"at": {"==": ["camp", "mine"]}}), 'there is no "or"'),
    (camp(goal={"or": [{"axe": True}]}), """goal: unknown variable 'or'; there is no "or\""""),
    (acting(needs={"axe": [True, False]}), """needs['axe'] cannot be [True, False]; there is no "or\""""),
    (camp(goal={"at": {"!=": ["camp", "mine"]}}), "!= takes only one value"),
    (camp(goal=[{"axe": True}, {"key": True}]), 'conditions that must all hold, and there is no "or"'),
    (acting(needs=["axe"]), "needs must be a map, not ['axe']; it maps variables to conditions"),
    (camp(goal={"wood": [2, 5]}), 'for a range, write {">=": 2, "<=": 5}; there is no "or"'),
    (camp(goal={"wood": ">=2"}), """goal['wood'] cannot be '>=2'; a comparison is a map, so write {">=": 2}"""),
    (camp(goal={"wood": [">", 3]}), 'so write {">": 3}'),
    (camp(goal={"wood": "< gold"}), 'a comparison is a map with an integer, such as {"<": 2}'),
    (camp(goal={"wood": {"min": 2}}), "for 'min', write '>='"),
    (acting(needs={"wood": "< -1"}), 'so write {"<": -1}'),
    (acting(needs={"at": "!=camp"}), 'so write {"!=": "camp"}'),
    (acting(needs={"axe": "!= true"}), 'so write {"!=": true}'),
    (acting(preconditions={}), "unknown field 'preconditions'; an action's conditions are in 'needs'"),
    (acting(effects={}), "unknown field 'effects'; an action's effects are in 'sets' and 'adds'"),
    (camp({"n": [0, 9]}, []), 'for the integers from 0 to 9, declare {"min": 0, "max": 9}'),
    (camp({"n": [1, 2, 3]}, []), "must be a string, not 1; a variable is 'bool', a map with 'min' and 'max'"),
    (camp(start=None), "the field 'start' is missing; give {} to start with every variable at its first value"),
]


@pytest.mark.parametrize(("problem", "words"), MISTAKES, ids=[words for _, words in MISTAKES])
def test_a_mistake_is_named_with_its_place(problem, words):
    code, message = refusal(problem)
    assert (code, words in message) == ("bad_problem", True), message


@pytest.mark.parametrize("use", ["adds: {n: 1}", "sets: {n: 5}", "needs: {n: {'>': 2}}"])
def test_a_range_that_yaml_has_read_as_two_names_is_noticed_where_it_is_used(use, tmp_path):
    (path := tmp_path / "a.yaml").write_text(f"variables: {{n: [0, 9]}}\nactions: [{{name: try, {use}}}]")
    assert refusal(camp(model=read_model(path)))[1].endswith('declare {"min": 0, "max": 9}')


def test_a_name_that_looks_like_a_mistake_is_still_a_name():
    variables, actions = {"or": ["0", ">=2"]}, [{"name": "try", "sets": {"or": ">=2"}}]
    assert anyplan.solve(camp(variables, actions, goal={"or": ">=2"})).plan == ["try"]


def names(count):
    return [f"name {number}" for number in range(count)]


SIZED = [
    ("model_variables", lambda size: camp(dict.fromkeys(names(size), "bool"), [])),
    ("model_integer", lambda size: camp({"n": {"min": 0, "max": size}}, [])),
    ("model_integer", lambda size: camp({"n": {"min": -size, "max": 0}}, [])),
    ("list_items", lambda size: camp({"n": names(size)}, [])),
    ("model_value_names", lambda size: camp({"a": names(9), "b": names(size - 9)}, [])),
    ("model_actions", lambda size: camp(actions=[{"name": name} for name in names(size)])),
    ("model_terms", lambda size: camp(actions=[{"name": name, "sets": {"axe": True}} for name in names(size)])),
]


@pytest.mark.parametrize(("limit", "sized"), SIZED)
def test_each_limit_can_be_reached_and_is_named_when_it_is_passed(limit, sized, monkeypatch):
    if limit in ("model_value_names", "model_actions", "model_terms"):  # these would take seconds to reach
        monkeypatch.setitem(LIMITS, limit, 50)
    most = LIMITS[limit]
    assert anyplan.solve(sized(most)).status == "optimal"
    code, message = refusal(sized(most + 1))
    assert (code, message.endswith(f"is {most + 1}, past the limit {limit} of {most}")) == ("too_large", True), message


def test_a_model_may_have_a_hundred_thousand_actions():
    count = 100_000
    actions = [{"name": f"{n}", "needs": {"n": n // 50}, "sets": {"n": n % 2001}} for n in range(count)]
    result = anyplan.solve(camp({"n": {"min": 0, "max": 2000}}, actions, goal={"n": 2000}))
    assert (result.status, result.plan) == ("optimal", ["40", "2000"])
