"""The one owner of a memory budget.

Some bytes are fixed: kept maps, frames on their way in, and replies on their way out. They cannot shrink,
so they are charged before they are allocated, and refused when they would leave searches too little.

The rest give way when memory is short, in this order:

1. Idle tables, the least recently used first.
2. The largest thing in the account that holds most. An account is one connection. It holds running searches,
   the plans in its waiting replies, and its kept searches. The kept ones count as one thing, so that many small
   ones do not push out the one that is running.
"""

import threading
from collections import deque
from operator import attrgetter
from typing import Protocol

from anyplan.worlds.tables import Tables
from anyplan_protocol import PlannerError

# The most of the budget that fixed bytes may take. What is left is always there for searches.
SHARE_FOR_INPUT = 0.9
SHARE_FOR_CHANGES = 0.95  # higher, so that a server that is full of maps can still change them
SHARE_FOR_OUTPUT = 0.975  # higher again, so that it can still answer
_SHARE_WITH_A_NEEDED_TABLE = 0.95
_SHARE_FOR_TABLES = 0.25
_SHARE_OF_SPARE_MEMORY = 0.5  # for one optional table, which must leave room for other agents' searches


class Holder(Protocol):
    def give_way(self) -> None:
        """Holds less from now on."""


class Account:
    """What one connection holds that can give way."""

    def __init__(self) -> None:
        self.bytes_held = self._kept_bytes = 0
        self._active: dict[Holder, int] = {}
        self._kept: dict[Holder, int] = {}

    def count(self, holder: Holder, size: int, is_kept: bool) -> int:
        """Returns how much the account has grown."""
        was_kept = self._kept.pop(holder, 0)
        growth = size - was_kept - self._active.pop(holder, 0)
        if size:
            (self._kept if is_kept else self._active)[holder] = size
        self.bytes_held += growth
        self._kept_bytes += size * is_kept - was_kept
        return growth

    def next_to_give_way(self) -> Holder:
        holders = self._kept if self._kept_bytes >= max(self._active.values(), default=0) else self._active
        return max(holders, key=holders.__getitem__)


class Charge:
    """Some fixed bytes. They count until `release`, or until this object is gone."""

    def __init__(self, size: int, *released: deque[int]) -> None:
        self.size, self.released = size, released  # one queue for each count that it is in

    def split(self, size: int) -> "Charge":
        """Moves some of its bytes to a new charge, which can outlive it."""
        self.size -= size
        return Charge(size, *self.released)

    def release(self) -> None:
        if self.size:
            for queue in self.released:
                queue.append(self.size)  # a finaliser may run at any moment, so it takes no lock
            self.size = 0

    __del__ = release


class Tally:
    """The bytes of some charges, for as long as they count. It is for one thread, but any may release them."""

    def __init__(self) -> None:
        self.peak = self._bytes = 0
        self._released: deque[int] = deque()

    @property
    def bytes_held(self) -> int:
        while self._released:
            self._bytes -= self._released.popleft()
        return self._bytes

    def add(self, charge: Charge) -> None:
        charge.released += (self._released,)
        self._bytes = self.bytes_held + charge.size
        self.peak = max(self.peak, self._bytes)


class Budget:
    """Safe on any thread, but for `give_way`, which is for the thread that owns the holders."""

    def __init__(self, size: int, share_for_tables: float = _SHARE_FOR_TABLES) -> None:
        self.size = size
        self.tables = Tables(int(size * share_for_tables))
        self._accounts: set[Account] = set()
        self._fixed_bytes = self._account_bytes = 0
        self._released: deque[int] = deque()
        self._lock = threading.Lock()

    @property
    def held(self) -> int:
        return self.fixed + self._account_bytes + self.tables.bytes_held

    @property
    def is_short(self) -> bool:
        return self.held > self.size

    @property
    def spare(self) -> int:
        """What could be had without taking anything from a search."""
        return self.size - self.held + self.tables.idle_bytes

    def room_for_a_table(self, is_needed: bool = False) -> float:
        """One that `is_needed` may have what searches would give way for, so long as it leaves them some."""
        if not is_needed:
            return _SHARE_OF_SPARE_MEMORY * self.spare
        return _SHARE_WITH_A_NEEDED_TABLE * self.size - self.fixed - self.tables.bytes_held + self.tables.idle_bytes

    def charge(self, size: int, what: str, share: float = SHARE_FOR_INPUT, onto: Charge | None = None) -> Charge:
        """Raises `busy` if fixed bytes would pass that share of the budget. Others may then have to give way."""
        fixed = self.fixed
        if fixed + size > share * self.size:
            why = f"kept maps and messages may take {100 * share:g}% of it, and they hold {fixed} bytes"
            raise PlannerError("busy", f"no room for {what} within the limit memory_bytes of {self.size}; {why}")
        charge = onto or Charge(0, self._released)
        with self._lock:
            self._fixed_bytes += size
            charge.size += size
        return charge

    def count(self, account: Account, holder: Holder, size: int, is_kept: bool = False) -> None:
        """Notes what a holder holds now."""
        with self._lock:
            self._account_bytes += account.count(holder, size, is_kept)
            (self._accounts.add if account.bytes_held else self._accounts.discard)(account)

    def give_way(self) -> bool:
        """If memory is short, makes one thing give way. False when there is no more to do."""
        if not self.is_short:
            return False
        if self.tables.drop_an_idle_one():
            return True
        with self._lock:
            if not self._accounts:
                return False
            holder = max(self._accounts, key=attrgetter("bytes_held")).next_to_give_way()
        holder.give_way()
        return True

    @property
    def fixed(self) -> int:
        if self._released:
            with self._lock:
                while self._released:
                    self._fixed_bytes -= self._released.popleft()
        return self._fixed_bytes
