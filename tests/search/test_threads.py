"""One thread runs a search in process, while others read it, interrupt it or close it."""

import threading

import pytest

import anyplan
import oracle
from anyplan_protocol.problems import Grid
from harness import HARD, MEDIUM, plain


def running(search):
    thread = threading.Thread(target=lambda: list(search), daemon=True)
    thread.start()
    return thread


@pytest.mark.parametrize("algorithm", ["auto", "rectangle"])
@pytest.mark.parametrize("problem", [HARD, MEDIUM, plain(Grid.random(1, 400, 400, 0.3))], ids=range(3))
def test_what_another_thread_reads_is_always_true(problem, algorithm):
    search = anyplan.start(problem, algorithm, max_expansions=60_000, heuristic="paper")
    thread, results = running(search), []
    while thread.is_alive():
        bound, incumbent, result = search.lower_bound, search.incumbent, search.result()
        assert bound <= result.lower_bound
        assert incumbent is None or result.cost <= incumbent.cost
        results.append(result)
    for result in [*results[:: len(results) // 10 + 1], search.result()]:
        oracle.check(problem, result)


@pytest.mark.parametrize("ending", ["interrupt", "close"])
def test_another_thread_can_end_it(ending):
    search = anyplan.start(HARD, memory_mb=200)
    thread = running(search)
    while search.expanded == 0:
        pass
    getattr(search, ending)()
    thread.join(60)
    assert (thread.is_alive(), search.done, search.result().reason) == (False, True, "interrupt")
    assert (search._search.bytes_held == 0) == (ending == "close")
    oracle.check(HARD, search.result())


def test_a_second_thread_may_not_run_it_too():
    entered, may_leave = threading.Event(), threading.Event()

    class Waiting:
        start = 0

        def is_goal(self, state):
            return state == 1

        def successors(self, state):
            entered.set()
            may_leave.wait(60)
            return [("on", 1, 1)]

    search = anyplan.start(Waiting())
    thread = running(search)
    entered.wait(60)
    with pytest.raises(RuntimeError, match="another thread"):
        search.run()
    assert search.result().status == "partial"
    may_leave.set()
    thread.join()
    assert search.result().plan == ["on"]
