"""The part of a client's search that never waits, and so is the same in both clients."""

from typing import Generic

from ..messages import Incumbent, Result
from .ledger import E, Ledger


class SearchHandle(Generic[E]):
    def __init__(self, ledger: Ledger[E], exchange: E) -> None:
        self._ledger, self._exchange = ledger, exchange
        self._seen: Incumbent | None = None

    @property
    def incumbent(self) -> Incumbent | None:
        """The best whole plan that has been received so far, or None if no plan has arrived yet."""
        return self._exchange.incumbent

    @property
    def result(self) -> Result | None:
        """How the search ended, or None if its result has not arrived yet."""
        self._exchange.warn()
        return self._exchange.result

    def set_deadline(self, deadline_ms: float) -> None:
        """Sets or moves the deadline, so that the result comes within `deadline_ms` milliseconds from now.

        It does not wait for the result. It does nothing if the search has already ended.
        """
        self._ledger.set_deadline(self._exchange, deadline_ms)

    def resume(self, deadline_ms: float | None = None, max_expansions: int | None = None) -> None:
        """Lets a search continue after its result, until it gives another result.

        The search must have been started with `keep=True`. The earlier deadline and limit on expansions no longer
        apply, and the new ones are counted from now. It raises RuntimeError if the search is still running.
        """
        self._ledger.resume(self._exchange, deadline_ms, max_expansions)

    def _take_news(self) -> Incumbent | None:
        """The newest plan, unless it has been taken before."""
        if self.incumbent is self._seen:
            return None
        self._seen = self.incumbent
        return self._seen
