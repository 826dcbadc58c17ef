"""The scheduling policy, on a virtual clock."""

import heapq
import itertools
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anyplan.service.scheduling.scheduler import ConnectionShare, Scheduler, SearchShare


class Simulation:
    def __init__(self):
        self.scheduler, self.shares = Scheduler(), {}

    def add(self, connection, name=None, priority=1):
        seat = SearchShare((connection, name), self.shares.setdefault(connection, ConnectionShare()), priority)
        self.scheduler.add(seat)
        return seat

    def run(self, seconds, workers=1, overrun=lambda seat: 1, after=lambda seat: True):
        """The time that each (connection, search) got. `after` says whether a search wants more."""
        used, running, now, ties = Counter(), [], 0, itertools.count()
        while True:
            while now < seconds and len(running) < workers and (seat := self.scheduler.take()):
                spent = seat.seconds * overrun(seat)
                heapq.heappush(running, (now + spent, next(ties), spent, seat))
            if not running:
                return used
            now, _, spent, seat = heapq.heappop(running)
            used[seat.work] += spent
            self.scheduler.give_back(seat, spent, after(seat))


def by_connection(used):
    totals = Counter()
    for (connection, _), seconds in used.items():
        totals[connection] += seconds
    return totals


@pytest.mark.parametrize("workers", [1, 2])
def test_two_hundred_searches_get_no_more_than_one(workers):
    simulation = Simulation()
    simulation.add("a"), simulation.add("b")
    for name in range(200):
        simulation.add("hog", name, priority=1000)
    totals = by_connection(simulation.run(3, workers))
    assert totals == pytest.approx(dict.fromkeys(["a", "b", "hog"], workers), rel=0.02)


def test_time_that_one_search_cannot_use_goes_to_the_rest():
    simulation = Simulation()
    simulation.add("lone")
    for name in range(9):
        simulation.add("many", name)
    assert by_connection(simulation.run(1, workers=4)) == pytest.approx({"lone": 1, "many": 3}, rel=0.02)


def test_within_a_connection_time_follows_priority():
    simulation = Simulation()
    for priority in (0.5, 1, 2.5):
        simulation.add("a", priority, priority)
    assert simulation.run(4) == pytest.approx({("a", share): share for share in (0.5, 1, 2.5)}, rel=0.02)


def test_slices_that_overrun_are_paid_for():
    simulation = Simulation()
    slow = simulation.add("slow")
    simulation.add("quick")
    totals = by_connection(simulation.run(4, overrun=lambda seat: 30 if seat is slow else 1))
    assert totals == pytest.approx({"slow": 2, "quick": 2}, rel=0.03)


@pytest.mark.parametrize("connection", ["new", 7])
def test_a_new_search_goes_next(connection):
    simulation = Simulation()
    for old in range(50):
        simulation.add(old), simulation.add(old, "second")
    simulation.run(1)
    new = simulation.add(connection, "new", priority=0.001)
    assert simulation.scheduler.take() is new


def test_submitting_again_and_again_gains_nothing():
    simulation = Simulation()
    simulation.add("steady"), simulation.add("restless")

    def resubmit(seat):
        if seat.work[0] == "restless":
            simulation.add("restless")
        return seat.work[0] == "steady"

    assert by_connection(simulation.run(4, after=resubmit)) == pytest.approx({"steady": 2, "restless": 2}, rel=0.02)


@pytest.mark.parametrize("connection", ["early", "other"])
def test_idle_time_is_not_saved_up(connection):
    simulation = Simulation()
    simulation.add("early")
    sleeper = simulation.add(connection, "sleeper")
    simulation.run(0.01)
    simulation.scheduler.remove(sleeper)
    simulation.run(5)
    simulation.scheduler.add(sleeper)
    assert simulation.run(0.2)[sleeper.work] == pytest.approx(0.1, abs=0.01)


def test_a_newcomer_does_not_pay_for_a_search_of_low_priority():
    simulation = Simulation()
    simulation.add("a", "main"), simulation.add("a", "background", priority=0.001)
    simulation.run(3)
    simulation.add("a", "new")
    assert simulation.run(0.2)["a", "new"] == pytest.approx(0.1, abs=0.01)


@given(st.lists(st.tuples(st.sampled_from(["add", "remove", "take", "more", "done"]), st.integers(0, 5)), max_size=200))
def test_a_seat_runs_only_if_wanted_and_never_twice_at_once(operations):
    scheduler, shares = Scheduler(), [ConnectionShare(), ConnectionShare()]
    seats = [SearchShare(index, shares[index % 2]) for index in range(6)]
    wanted, running = set(), set()
    for operation, index in operations:
        if operation == "add":
            scheduler.add(seats[index]), wanted.add(index)
        elif operation == "remove":
            scheduler.remove(seats[index]), wanted.discard(index)
        elif operation == "take":
            seat = scheduler.take()
            assert seat.work in wanted - running if seat else not wanted - running
            running |= {seat.work} if seat else set()
        elif index in running:
            scheduler.give_back(seats[index], 0.001 * index, operation == "more")
            running.remove(index)
            wanted -= {index} if operation == "done" else set()
