"""The blocking client, for scripts and frame loops. It has no event loop and no thread.

Bytes move only during its calls, and any call that waits or polls moves those of every search.
"""

import os
from collections.abc import Iterable
from typing import Any, Self

from .._address import DEFAULT_ADDRESS, parse_address
from ..messages import Incumbent, Result, Stats, Welcome
from ..problems import Map, Problem
from .ledger import SECONDS_TO_CONNECT, Exchange, no_welcome
from .pump import Pump, open_pump


class BlockingSearch:
    """A search on the server. Only `wait` and `interrupt` block. Leaving its `with` block releases it."""

    def __init__(self, pump: Pump, exchange: Exchange, kept: bool) -> None:
        self._pump, self._exchange, self._kept = pump, exchange, kept
        self._seen: Incumbent | None = None

    @property
    def incumbent(self) -> Incumbent | None:
        """The best whole plan received so far."""
        return self._exchange.incumbent

    @property
    def result(self) -> Result | None:
        """Set once the search's end has been received."""
        return self._exchange.result

    def poll(self) -> Incumbent | None:
        """The newest plan, if no earlier `poll` has returned it. It never blocks, and raises what `wait` would."""
        self._pump.turn()
        if self.incumbent is self._seen:
            self._exchange.answer_or_raise()
            return None
        self._seen = self.incumbent
        return self._seen

    def wait(self, timeout: float | None = None) -> Result:
        """Waits until the search ends. After `timeout` seconds it raises TimeoutError, and the search goes on."""
        self._pump.wait_for(self._exchange, timeout)
        if self._exchange.open:
            raise TimeoutError(f"the search is still running after {timeout} s")
        result: Result = self._exchange.answer_or_raise()
        return result

    def interrupt(self) -> Result:
        """Ends the search now, and waits for its result. `set_deadline(0)` ends it without waiting."""
        self._pump.ledger.interrupt(self._exchange)
        return self.wait()

    def set_deadline(self, deadline_ms: float) -> None:
        """Sets or moves the deadline, counted from now."""
        self._pump.ledger.set_deadline(self._exchange, deadline_ms)

    def resume(self, deadline_ms: float | None = None, max_expansions: int | None = None) -> None:
        """Lets a search that was submitted with `keep=True` go on after its result, to another."""
        self._pump.ledger.resume(self._exchange, deadline_ms, max_expansions)

    def release(self) -> None:
        """Ends the search if it is running, and frees it if it is kept."""
        self._pump.ledger.abandon(self._exchange, self._kept)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.release()


class BlockingPlanner:
    """A connection to a server, from `connect_blocking`. It is for one thread at a time."""

    def __init__(self, pump: Pump, welcome: Welcome) -> None:
        self._pump = pump
        self.welcome = welcome
        """What the server offers, and its limits."""

    def solve(self, problem: Problem | dict[str, Any], **options: Any) -> Result:
        """Runs one search to its end. The options are those of the protocol's `submit`, such as `deadline_ms`."""
        with self.submit(problem, **{"stream": False, **options}) as search:
            return search.wait()

    def submit(self, problem: Problem | dict[str, Any], **options: Any) -> BlockingSearch:
        """Starts a search, without blocking. What the socket does not take now is sent by later calls."""
        exchange = self._pump.ledger.ask("submit", {"problem": problem, **options})
        return BlockingSearch(self._pump, exchange, bool(options.get("keep")))

    def put_map(self, name: str, map: Map | dict[str, Any]) -> None:
        """Has the server keep a map, which any connection's problems can then name."""
        self._ask("put_map", {"name": name, "map": map})

    def patch_map(self, name: str, cells: Iterable[tuple[int, int, int]]) -> None:
        """Sets each `(x, y, value)` of a kept map, for later searches."""
        self._ask("patch_map", {"name": name, "cells": list(cells)})

    def drop_map(self, name: str) -> None:
        self._ask("drop_map", {"name": name})

    def stats(self) -> Stats:
        stats: Stats = self._ask("stats", {})
        return stats

    def close(self) -> None:
        """Closes the connection, which ends its searches."""
        self._pump.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _ask(self, type: str, fields: dict[str, Any]) -> Any:
        exchange = self._pump.ledger.ask(type, fields)
        self._pump.wait_for(exchange)
        return exchange.answer_or_raise()


def connect_blocking(address: str | os.PathLike[str] = DEFAULT_ADDRESS, *, token: str | None = None) -> BlockingPlanner:
    """Connects to `HOST:PORT`, or to the path of a Unix socket. Use it in a `with` block, or `close` it."""
    pump = open_pump(parse_address(address))
    return BlockingPlanner(pump, greet(pump, token))


def greet(pump: Pump, token: str | None) -> Welcome:
    try:
        greeting = pump.ledger.greet(token)
        pump.wait_for(greeting, SECONDS_TO_CONNECT)
        if greeting.open:
            raise no_welcome(pump.ledger.address)
        welcome: Welcome = greeting.answer_or_raise()
        return welcome
    except BaseException:
        pump.close()
        raise
