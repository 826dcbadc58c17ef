"""A vehicle's lattice is made in steps, by whichever searches wait for it."""

import weakref
from types import SimpleNamespace

import pytest

from anyplan.algorithms.registry import choose
from anyplan.domains.loading import load_instance
from anyplan.domains.vehicle.motions import making
from anyplan.worlds.budget import Budget
from anyplan.worlds.resources import Resources
from anyplan.worlds.stepwise import Stepwise
from anyplan_protocol import InputError
from anyplan_protocol._steps import finish
from searching import AMPLE, answer, build_all, search_with
from vehicle_samples import FOOTPRINTS, on_a_strip, straight

MOVES = 30


@pytest.fixture
def checked(monkeypatch):
    """Has an item for each time that a move is checked."""
    calls, track_of = [], making.track_of
    monkeypatch.setattr(making, "track_of", lambda *arguments: calls.append(arguments) or track_of(*arguments))
    return calls


def cart(**last_move):
    """Only its last move leads to the goal."""
    moves = [straight((0, 1)) for _ in range(MOVES - 1)] + [straight((1, 0), 1.5) | last_move]
    return on_a_strip(motions={"resolution": 1, "headings": [0], "moves": moves}, footprint=FOOTPRINTS["speck"])


def begin_set_up(budget, problem, checked):
    """Goes on until this search has checked five moves."""
    loading, enough = load_instance(problem, resources=Resources(budget)), len(checked) + 5
    while len(checked) < enough:
        next(loading)
    return loading


def test_each_search_goes_on_from_where_a_dropped_one_stopped(checked):
    budget = Budget(AMPLE)
    for _ in range(3):
        begin_set_up(budget, cart(), checked).close()
    assert len(checked) == 15
    assert answer(search_with(budget, cart())).cost == 9
    assert len(checked) == MOVES


def test_idle_time_finishes_what_a_dropped_search_began(checked):
    budget = Budget(AMPLE)
    begin_set_up(budget, cart(), checked).close()
    build_all(budget)
    assert len(checked) == MOVES
    assert answer(search_with(budget, cart())).cost == 9
    assert len(checked) == MOVES


def test_searches_that_wait_together_share_the_work(checked):
    budget = Budget(AMPLE)
    for loading in [begin_set_up(budget, cart(), checked) for _ in range(3)]:
        assert answer(choose("astar", {})(finish(loading))).cost == 9
    assert len(checked) == MOVES


@pytest.mark.parametrize("is_found_in_idle_time", [False, True])
def test_a_bad_table_gives_its_error_to_each_search_that_waits_for_it(checked, is_found_in_idle_time):
    budget = Budget(AMPLE)
    waiting = [begin_set_up(budget, cart(to=7), checked) for _ in range(3)]
    if is_found_in_idle_time:
        build_all(budget)
    for loading in waiting:
        with pytest.raises(InputError, match=rf"moves\[{MOVES - 1}\]\.to is 7") as refusal:
            finish(loading)
        assert refusal.value.code == "bad_problem"
    assert len(checked) == MOVES
    assert budget.tables.bytes_held == 0


def test_a_search_gives_back_exactly_what_it_reserved_while_another_thread_builds():
    def make(reserve):
        for _ in range(6):
            reserve(10)
            yield
        return SimpleNamespace(size=60)

    table, reserved = Stepwise(make), []

    def reserve(size):
        reserved.append(size)
        table.build(0)  # as another thread may, at just this moment

    finish(Resources(Budget(AMPLE)).built_table("key", lambda: table, reserve))
    assert max(reserved) > 0 and sum(reserved) == 0


def test_a_private_table_stays_reserved_and_is_freed_without_a_collection():
    def make(reserve):
        reserve(30)
        yield
        return SimpleNamespace(size=20)

    reserved = []
    finish(Resources().built_table("key", lambda: Stepwise(make), reserved.append))
    assert sum(reserved) == 20
    half_made = Stepwise(make)
    half_made.build(0)
    half_made = weakref.ref(half_made)
    assert half_made() is None
