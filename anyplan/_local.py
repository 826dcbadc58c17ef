"""Searches without a server."""

import math
import threading
import time
from collections.abc import Iterator
from typing import Any, Self

from anyplan.algorithms.registry import ALGORITHMS, choose
from anyplan.algorithms.snapshot import Snapshot, byte_limit, expansion_limit
from anyplan.domains.registry import load_custom_domain, load_domain
from anyplan.domains.tables import Tables
from anyplan.kernel.machine import default_memory_budget
from anyplan_protocol import Incumbent, InputError, Result
from anyplan_protocol._errors import unknown
from anyplan_protocol._reading import read
from anyplan_protocol._steps import finish
from anyplan_protocol.messages import Resume, Submit

_OPTIONS = {"heuristic", "deadline_ms", "within", "max_expansions", "memory_mb", "params"}
_LONGEST_SLICE = 0.02  # compiled code does not see Ctrl-C
_QUICK_TO_FREE = 4 << 20  # freeing more bytes than this would make the answer late
_TIME_TO_ANSWER = 0.0003  # kept back from a deadline, to trace and decode the plan
_tables = Tables(default_memory_budget() // 4)


class LocalSearch:
    """A search in this process, from `anyplan.start`. It works only while `run` is called."""

    def __init__(self, problem: Any, algorithm: str, keywords: dict[str, Any]) -> None:
        self._began = time.monotonic()
        options = {name: value for name, value in keywords.items() if name in _OPTIONS}
        submit = read({"id": 0, "problem": {}, "algorithm": algorithm, **options}, Submit, "bad_message")
        params = submit.params | {name: value for name, value in keywords.items() if name not in _OPTIONS}
        _check_spelling(submit.algorithm, keywords)
        start_on = choose(submit.algorithm, params, submit.deadline_ms is not None)
        is_custom = hasattr(problem, "successors") or hasattr(problem, "is_goal")
        steps = (
            load_custom_domain(problem) if is_custom else load_domain(problem, submit.heuristic == "best", {}, _tables)
        )
        self._search = start_on(finish(steps))
        self._search.within = submit.within or 0
        self._search.max_bytes = byte_limit(submit, default_memory_budget())
        self._search.max_expansions = self._most_expansions = expansion_limit(0, submit.max_expansions)
        self._deadline = math.inf
        if submit.deadline_ms is not None:
            self._deadline = self._began + submit.deadline_ms / 1000 - _TIME_TO_ANSWER
            self._search.set_deadline(self._deadline - time.monotonic())
        self._closed = False

    def run(self, seconds: float | None = None, expansions: int | None = None) -> Incumbent | None:
        """Searches for that long or that many more expansions, or until it is `done`.

        It returns early with a better plan, as soon as it has one. Otherwise it returns None.
        """
        if seconds is not None and not seconds >= 0:
            raise InputError("bad_message", f"seconds must be at least 0, not {seconds!r}")
        if expansions is not None:
            expansions = read({"id": 0, "max_expansions": expansions}, Resume, "bad_message").max_expansions
        end = min(self._deadline, math.inf if seconds is None else time.monotonic() + seconds)
        search = self._search
        search.max_expansions = min(self._most_expansions, expansion_limit(search.expanded, expansions))
        try:
            while not self.done:
                if search.run(min(end - time.monotonic(), _LONGEST_SLICE)):
                    return self.incumbent
                if time.monotonic() >= end:
                    break
            return None
        finally:
            search.max_expansions = self._most_expansions

    def __iter__(self) -> Iterator[Incumbent]:
        """Runs until it is `done`, giving each better plan."""
        while not self.done:
            if incumbent := self.run():
                yield incumbent

    @property
    def done(self) -> bool:
        """Whether it has finished, reached a limit that `start` gave it, or been closed."""
        return self._closed or self._search.stopped is not None or time.monotonic() >= self._deadline

    @property
    def incumbent(self) -> Incumbent | None:
        """The best whole plan so far."""
        if self._search.incumbent is None:
            return None
        return self._snapshot().incumbent(0, time.monotonic() - self._began)

    @property
    def lower_bound(self) -> float:
        """No plan costs less. Infinite once the problem is proven unsolvable."""
        return self._search.lower_bound

    @property
    def expanded(self) -> int:
        return self._search.expanded

    def result(self) -> Result:
        """What a server would answer if it were interrupted now. The search can still go on."""
        if self._closed:
            return self._last_result
        self._search.settle()
        reason = self._search.stopped or ("deadline" if time.monotonic() >= self._deadline else "interrupt")
        return self._snapshot().result(0, time.monotonic() - self._began, reason)

    def close(self) -> None:
        """Frees its memory now. Its plan and `result` stay."""
        self._last_result: Result = self.result()
        self._closed = True
        self._search.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _snapshot(self) -> Snapshot:
        return Snapshot.of(self._search, self._search.domain.actions(self._search.best_plan))


def _check_spelling(algorithm: str, keywords: dict[str, Any]) -> None:
    if algorithm in ALGORITHMS:
        known = _OPTIONS.union(ALGORITHMS[algorithm].Params.__struct_fields__)
        for name in keywords.keys() - known:
            raise InputError("bad_message", unknown("keyword", name, known))


def start(problem: Any, algorithm: str = "auto", **keywords: Any) -> LocalSearch:
    """Checks a problem and sets up its search. Raises InputError if anything is wrong.

    The problem is a dict, a typed problem, or an object of your own domain. The keywords are the
    algorithm's parameters, and any of `heuristic`, `deadline_ms`, `within`, `max_expansions`,
    `memory_mb` and `params`, as in the protocol.
    """
    return LocalSearch(problem, algorithm, keywords)


def solve(problem: Any, algorithm: str = "auto", **keywords: Any) -> Result:
    """Searches until the plan is proven optimal or a limit is reached. Takes what `start` takes."""
    search = start(problem, algorithm, **keywords)
    while not search.done:
        search.run()
    result = search.result()
    if search._search.bytes_held > _QUICK_TO_FREE:
        threading.Thread(target=search._search.release, name="anyplan release").start()
    return result
