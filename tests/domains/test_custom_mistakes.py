"""What a user is told when a Python class breaks the rules, and that no answer then claims too much."""

import math
import random
from collections import namedtuple
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import anyplan
from anyplan.algorithms.registry import ALGORITHMS
from anyplan.kernel.memory import fail_allocation

SHAPE = "triples of (action, next_state, cost)"


class OneStep:
    def __init__(self, found, start=(0, 0)):
        self.found, self.start = found, start

    def successors(self, state):
        return self.found if state == self.start else []

    def is_goal(self, state):
        return state == (1, 0)


@dataclass
class Thawed:
    x: int


class OnlyEqual:
    def __eq__(self, other):
        return False


@pytest.mark.parametrize(
    ("found", "words"),
    [
        (None, "returned None at (0, 0); for a state that has no moves, return []"),
        (7, "returned 7"),
        ([((1, 0), 1)], "((1, 0), 1), which has 2 items"),
        ([("go", (1, 0))], "which has 2 items"),
        ([("go", (1, 0), 1, 0)], "which has 4 items"),
        ([5], "it gave 5 at (0, 0)"),
        ([None], "it gave None"),
        (("run", (1, 0), 1), "one triple with no list around it"),
        ({"run": ((1, 0), 1)}, "returned a dict"),
        ({(1, 0): 1}, "returned a dict"),
        ([{"action": "go", "state": (1, 0), "cost": 1}], "in the move {"),
        ([("go", 1, (1, 0))], "but is (1, 0) at (0, 0), in the move ('go', 1, (1, 0))"),
        ([((1, 0), 1, "go")], "but is 'go'"),
        *[([("go", (1, 0), cost)], "not negative") for cost in (None, "1", -1, -(10**400), math.nan, 1j, np.ones(2))],
        ([("go", (1, 0), Decimal("NaN"))], "not negative"),
        ([("go", [1, 0], 1)], "the state [1, 0], after (0, 0), is a value of type list: use a tuple"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_answer_from_successors_is_shown_beside_the_right_shape(found, words):
    with pytest.raises(ValueError, match="successors must") as mistake:
        anyplan.solve(OneStep(found))
    assert SHAPE in str(mistake.value)
    assert words in str(mistake.value)


@pytest.mark.parametrize(
    ("state", "words"),
    [
        ({"armed"}, "frozenset(facts)"),
        ({"logs": 1}, "frozenset(facts.items())"),
        ((1, (2, [3])), "holds a value of type list"),
        (np.zeros(2), "tobytes"),
        (Thawed(1), "frozen=True"),
        (OnlyEqual(), "__hash__"),
    ],
    ids=range(6),
)
def test_a_state_that_cannot_be_hashed_gets_the_remedy_for_its_type(state, words):
    for rules, subject in [(OneStep([], start=state), "the start"), (OneStep([("go", state, 1)]), "the state")]:
        with pytest.raises(TypeError, match=f"must be hashable, but {subject}") as mistake:
            anyplan.solve(rules)
        assert words in str(mistake.value)


@pytest.mark.parametrize(
    "found",
    [
        [["go", (1, 0), np.float32(2)]],
        {("go", (1, 0), Fraction(2))},
        dict.fromkeys([("go", (1, 0), Decimal(2))]),
        (namedtuple("Move", "action state cost")("go", (1, 0), np.int64(2)),),
        iter([iter(["go", (1, 0), 2])]),
    ],
    ids=range(5),
)
def test_any_iterable_of_triples_will_do(found):
    result = anyplan.solve(OneStep(found))
    assert (result.plan, result.cost, result.warnings) == (["go"], 2, [])


def test_a_state_in_the_place_of_the_action_is_pointed_out():
    rules = OneStep([((1, 0), "go", 1)])
    with pytest.warns(anyplan.PlannerWarning, match="actions look like states"):
        assert anyplan.solve(rules).status == "unsolvable"
    rules.h = lambda state: 1 - state[0]
    with pytest.raises(TypeError, match="unsupported operand") as own:
        anyplan.solve(rules)
    assert SHAPE in own.value.__notes__[0]
    assert anyplan.solve(OneStep([((2, 0), (2, 0), 1)])).warnings == []


class Chain:
    start = 0

    def __init__(self, costs, estimates):
        self.costs, self.h = costs, estimates.__getitem__

    def successors(self, state):
        return [("on", state + 1, self.costs[state])]

    def is_goal(self, state):
        return state == len(self.costs)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("options", [{}, {"within": 1.5}, {"hint": ["on"] * 4}], ids=["plain", "within", "hint"])
def test_an_h_that_overestimates_is_named_and_nothing_is_claimed(algorithm, options):
    search = anyplan.start(Chain([1, 1, 1, 1], [4, 4, 7, 1]), algorithm, deadline_ms=10**7, **options)
    assert all(incumbent.lower_bound == 0 for incumbent in search)
    with pytest.warns(anyplan.PlannerWarning, match=r"it is 7 at 2, but a plan from there costs only 2\."):
        result = search.result()
    assert (result.status, result.reason, result.cost, len(result.warnings)) == ("feasible", "finished", 4, 1)
    assert result.lower_bound == search.lower_bound == 0


def test_within_is_not_claimed_from_such_an_h():
    rules = Chain([1] * 9, [8] + [5] * 8)
    rules.successors = lambda state: [("on", state + 1, 1), ("aside", -1, 1)] if state >= 0 else [("stay", -1, 1)]
    rules.d = lambda state: 9 - state
    with pytest.warns(anyplan.PlannerWarning, match="overestimates"):
        result = anyplan.solve(rules, "rectangle", within=2)
    assert (result.status, result.reason) == ("feasible", "finished")


@pytest.mark.parametrize(
    ("costs", "estimates"),
    [([10**9, 1], [10**9 + 2, 0]), ([1e-15, 1e-15], [0, 2e-15]), ([0.1, 0.2], [0.30001, 0]), ([0, 0], [0, 0.001])],
    ids=["whole", "tiny", "slight", "free"],
)
def test_a_small_overestimate_is_seen_at_any_scale(costs, estimates):
    with pytest.warns(anyplan.PlannerWarning, match="overestimates"):
        assert anyplan.solve(Chain(costs, estimates)).status == "feasible"


def test_a_hint_refutes_an_h_that_says_there_is_no_way():
    with pytest.warns(anyplan.PlannerWarning, match="it is inf at 0"):
        assert anyplan.solve(Chain([1], [math.inf]), hint=["on"]).status == "feasible"


@pytest.mark.parametrize("rounded", [float, np.float32])
def test_rounding_error_is_no_overestimate(rounded):
    draw, excesses = random.Random(1), 0
    for _ in range(50):
        costs = [draw.choice([0.1, 0.7, math.sqrt(2), 0]) * draw.choice([1, 1000]) for _ in range(20)]
        estimates = [rounded(max(0, sum(costs) - sum(costs[:state]))) for state in range(20)]
        excesses += any(float(h) > sum(reversed(costs[state:])) for state, h in enumerate(estimates))
        result = anyplan.solve(Chain(costs, estimates), "astar")
        assert (result.status, result.warnings) == ("optimal", [])
    assert excesses > 25


@pytest.mark.parametrize("algorithm", ["astar", "auto", "rectangle"])
def test_a_failed_allocation_is_never_taken_for_a_dead_end(algorithm):
    for allocations in range(1000):
        fail_allocation(allocations)
        try:
            result = anyplan.solve(Chain([1] * 300, [0] * 300), algorithm)
        except MemoryError:
            continue
        finally:
            never_failed = fail_allocation(-1) >= 0
        assert result.cost == 300 or result.reason == "memory"
        if never_failed:
            break
    assert never_failed


def test_a_class_is_refused_only_if_it_needs_an_instance():
    class Plain:
        start = 0
        successors = staticmethod(lambda state: [("on", 1, 1)])
        is_goal = staticmethod(lambda state: state == 1)

    assert anyplan.solve(Plain).plan == ["on"]
    with pytest.raises(anyplan.InputError, match="OneStep is a class; give an instance"):
        anyplan.solve(OneStep)


def test_a_method_named_heuristic_is_not_ignored_in_silence():
    problem = OneStep([("on", (1, 0), 1)])
    problem.heuristic = lambda state: 0
    assert anyplan.solve(problem).warnings == ["OneStep.heuristic is not used; to guide the search, name it h"]
    problem.h = problem.heuristic
    assert anyplan.solve(problem).warnings == []


@pytest.mark.parametrize("traits", ["PUZZLE", anyplan.Traits, {"suits_beams": True}])
def test_traits_of_the_wrong_type_get_a_warning(traits):
    rules = OneStep([("go", (1, 0), 1)])
    rules.traits = traits
    [warning] = anyplan.solve(rules).warnings
    assert "OneStep.traits is" in warning
    assert "anyplan.Traits.PUZZLE" in warning


@pytest.mark.parametrize(("otherwise", "is_warned"), [(None, True), (False, False)])
def test_an_is_goal_that_returns_nothing_is_named_as_the_cause(otherwise, is_warned):
    rules = OneStep([("go", (1, 0), 1)])
    rules.is_goal = lambda state: otherwise
    result = anyplan.solve(rules)
    assert result.status == "unsolvable"
    assert any("is_goal returned None" in warning for warning in result.warnings) == is_warned


def test_an_is_goal_may_return_nothing_where_it_means_no():
    rules = OneStep([("go", (1, 0), 1)])
    rules.is_goal = lambda state: True if state == (1, 0) else None
    result = anyplan.solve(rules)
    assert (result.plan, result.warnings) == (["go"], [])


def test_an_is_goal_that_yields_is_refused_and_not_taken_for_true():
    def is_goal(state):
        yield state == (1, 0)

    rules = OneStep([("go", (1, 0), 1)])
    rules.is_goal = is_goal
    with pytest.raises(anyplan.InputError, match="is_goal must return True or False"):
        anyplan.solve(rules)
