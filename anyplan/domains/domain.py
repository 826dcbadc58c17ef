"""The contract between a domain and every algorithm.

- A state is a fixed number of 64-bit words. Equal states have equal words.
- An action is a code, 0 or more, that means something in the state where it was listed.
- No cost is negative, and h never overestimates.
- d estimates the actions left. It is 0 at a goal and nowhere else: that is the goal test.
- An instance serves one search, or one portfolio. Its hot methods run without the GIL, and each is quick.
"""

from __future__ import annotations

import math
from typing import Any

import cython
import msgspec

from anyplan.kernel.memory import Memory

if not cython.compiled:
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.kernel.plan import Plan
    from anyplan.worlds.allowance import Allowance
    from anyplan.worlds.table import Table
    from anyplan_protocol._steps import Steps


class Domain:
    def __init__(self) -> None:
        self.memory = Memory()
        self.start_h = 0.0
        self.start_d = 1.0
        self.unsolvable = False  # proven without a search
        self.revisits = False  # most children are states already seen, so look them up before queueing them
        self.prunes_by_arrival = False  # see `list_moves`
        self.columns = self.rows = 0  # if set, a state is just a cell: x in 16 bits, and y above them
        self._prepared = False
        self.effort = 6  # of an expansion, beyond its moves, in units of about 20 ns
        self.stand_in: Domain | None = None  # the same problem, to search while a slow `prepare` goes on
        self.wanted: Table | None = None  # a shared table, not yet built, that would make h better
        self.python_bytes = 0  # held outside `memory`
        self.allowance: Allowance | None = None  # holds the shared tables that it has borrowed
        self.broken = False  # a hot method has an `error` for the driver, so the slice ends after this step
        self.error: BaseException | None = None

    @property
    def bytes_held(self) -> int:
        return self.held()

    def held(self) -> int:
        return self.memory.held + self.python_bytes + (self.stand_in.held() if self.stand_in is not None else 0)

    def release(self, seconds: float) -> bool:
        self.python_bytes = 0
        if self.allowance is not None:
            self.allowance.release()
        return self.memory.release(seconds) and (self.stand_in is None or self.stand_in.release(seconds))

    def raise_error(self) -> None:
        """Raises what a hot method could not, once. The search can then go on."""
        if self.broken:
            error, self.error, self.broken = self.error, None, False
            raise error  # type: ignore[misc]

    def is_prepared(self) -> bool:
        """Does a piece of `prepare`, unless that has finished for some other search."""
        self._prepared = self._prepared or self.prepare()
        return self._prepared

    def load(self, problem: Any, allowance: Allowance) -> Steps[None]:
        """Reads a checked problem, yielding between short pieces. Sets `start`, `start_h` and `start_d`.

        It waits for no optional table, and does without one that the allowance has no room for.
        """
        raise NotImplementedError

    def _make_start(self, state_words: int) -> int:
        self.state_words = state_words
        self.start: State = self.memory.words(state_words)
        return 0

    def copy(self, state: State, into: State) -> None:
        for word in range(self.state_words):
            into[word] = state[word]

    def prepare(self) -> bool:
        """One short piece of building tables, inside the search's slices. True when it may begin.

        It may raise `start_h`, or find the problem `unsolvable`.
        """
        return True

    def refresh(self) -> bool:
        """Takes up what has been built of `wanted` since `load`. True if h has changed, as few algorithms allow."""
        return False

    def rules_out(self, seconds: float) -> bool:
        """Between the slices of a long search: works that long toward showing the problem `unsolvable`."""
        return False

    def list_moves(self, state: State, last_action: int, moves: Moves) -> None:
        """Adds each move, with the h and d of its child, to `moves`. No child is built.

        `last_action` led to this state (-1 at the start). The move that undoes it may be left out.
        A domain that `prunes_by_arrival` may leave out more, if an optimal plan remains whichever cheapest
        path reaches each state. Having expanded every state by dearer paths then proves nothing.
        """

    def apply(self, state: State, action: int, child: State) -> float:
        """Writes the whole child, and returns the cost that `list_moves` gave."""
        return 0.0

    def record(self, state: State, action: int, plan: Plan) -> None:
        """Adds the action to the plan as the agent knows it, with its true cost."""

    def actions(self, plan: Plan) -> list[Any]:
        return msgspec.msgpack.decode(plan.packed(), type=list)

    def packed_actions(self, plan: Plan) -> bytes:
        return plan.packed()


def summable(cost: float, largest_sum: float) -> float:
    """The cost, rounded down to a multiple of a power of two so that sums up to `largest_sum` are exact.

    Paths with the same steps in another order then tie exactly, and rounding reopens nothing.
    Rounding down keeps every bound true.
    """
    grain = 2.0 ** (math.frexp(largest_sum)[1] - 53)
    return cost - math.fmod(cost, grain)
