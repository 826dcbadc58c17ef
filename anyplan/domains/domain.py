"""The contract between a domain and every algorithm.

- A state is a fixed number of 64-bit words. Equal states have equal words.
- An action is a code, 0 or more, that means something in the state where it was listed.
- No cost is negative, and h never overestimates.
- d estimates the actions left. It is 0 at a goal and nowhere else: that is the goal test.
- An instance serves one search, or one portfolio. Its hot methods run without the GIL, and each is quick.

A domain must give `Problem`, `load`, `list_moves`, `apply` and `record`. All else has a default.
"""

from __future__ import annotations

from typing import Any

import cython
import msgspec

from anyplan.domains.traits import Traits
from anyplan.kernel.memory import Memory
from anyplan.kernel.nodes import Nodes
from anyplan.kernel.plan import Plan
from anyplan.kernel.unpacking import unpack_list

if not cython.compiled:
    from anyplan.domains.advisor import Advisor
    from anyplan.domains.solver import Solver
    from anyplan.kernel.memory import State
    from anyplan.kernel.moves import Moves
    from anyplan.worlds.resources import Resources
    from anyplan.worlds.table import Table
    from anyplan_protocol._steps import Steps


class Domain:
    World = None  # type: Any  # the kind of world that its problems may bring or name, if any
    overestimates = False  # a user's h has been seen to, so nothing that a search has proved from it holds

    def __init__(self) -> None:
        self.memory = Memory()
        self.python_bytes = 0  # held outside `memory`
        self.resources: Resources | None = None  # held, because its world and its shared tables go when it does
        self.start_h, self.start_d = 0.0, 1.0
        self.unsolvable = False  # it may become true at any moment, once the domain has a proof
        self.effort = 6  # of an expansion, beyond its moves, in units of about 20 ns
        self.prunes_by_arrival = False  # see `list_moves`
        self.takes_long_steps = False  # its moves cannot make every legal plan, so the paper's domain reads a hint
        self.is_blind = False  # h is 0 everywhere, so every best-first search is the same search
        self.has_a_dear_h = False  # it gives `make_advisor` and the two methods after it, and `auto` relies on those
        self.looks_easy = False  # it may well be solved sooner than it could be handed to another thread
        self.cost_unit = 1.0  # what a cost of 1 is in the problem's units
        self.short_by: float | None = None  # how far it has had to move the goal
        self.warnings: list[str] = []  # about input that is legal, but is probably a mistake
        self.hint: Plan | None = None  # the agent's own whole plan, once it has been checked
        self._scratch: Plan | None = None
        self.stand_in: Domain | None = None  # the same problem, to search while a slow `prepare` goes on
        self.pending_table: Table | None = None  # a shared table that would help, and is not built yet
        self.broken = False  # a hot method has an `error` for the driver, so the slice ends after this step
        self.error: BaseException | None = None
        self._prepared = False
        self.declare(Traits.PUZZLE)

    # For a domain to give.

    def load(self, problem: Any, resources: Resources) -> Steps[None]:
        """Reads a checked problem, yielding between short pieces. Sets `start`, `start_h` and `start_d`.

        It waits for no optional table, and does without one that its resources have no room for.
        """
        raise NotImplementedError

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

    # For a domain to give if it needs to.

    @staticmethod
    def world_of(problem: Any) -> object:
        """The name of a kept world, or what its `World` loads one from."""
        return problem.map

    def prepare(self) -> bool:
        """One short piece of building its own tables, inside the search's slices. True when the search may begin.

        It may raise `start_h`, or find the problem `unsolvable`.
        """
        return True

    def refresh(self) -> bool:
        """Takes up what has been built of `pending_table`. True if h has changed, which few algorithms allow."""
        return False

    def make_nodes(self, memory: Memory, with_notes: bool) -> Nodes:
        """The store for a search's nodes. By default it finds a state by hashing."""
        return Nodes(memory, self.state_words, with_notes)

    def make_solver(self) -> Solver | None:
        """A search of its own for this problem, if it has one that is quicker than any general algorithm."""
        return None

    def make_prover(self) -> Solver | None:
        """An A* of its own, for a domain whose solver only finds plans. It begins once the domain is prepared."""
        return None

    def make_advisor(self, memory: Memory, heeds_costs: bool) -> Advisor:
        """A guide for one search, once the domain is prepared. Its estimates are costs, or else numbers of actions."""
        raise NotImplementedError

    def applies(self, state: State, action: int) -> bool:
        """Whether an action that was listed in some other state is legal in this one."""
        return False

    def is_at_a_goal(self, state: State) -> bool:
        return False

    def why_unsolvable(self) -> list[str]:
        """Warnings for a result that is `unsolvable`."""
        return []

    def polish(self, plan: Plan) -> bool:
        """One short piece of adding a `path` to a plan that has been recorded. True when there is no more to do."""
        return True

    def find_move(self, state: State, action: object, moves: Moves) -> int:
        """Lists moves, and returns the index of the one that an action of a hint stands for, or -1 if it is illegal.

        The action may be any value from the wire. A domain gives this if `list_moves` leaves out some legal moves.
        """
        self.list_moves(state, -1, moves)
        return self.index_of_action(state, action, moves)

    def actions(self, plan: Plan) -> list[Any]:
        return unpack_list(plan.packed())

    def packed_actions(self, plan: Plan) -> bytes:
        return plan.packed()

    # For a domain to call.

    def declare(self, traits: Traits) -> None:
        """A domain that does not call this is taken for a puzzle."""
        self.many_duplicates, self.detours_are_common = traits.many_duplicates, traits.detours_are_common
        self.scattered_lookups, self.suits_beams = traits.scattered_lookups, traits.suits_beams
        self.grows_exponentially = traits.grows_exponentially
        self.proofs_are_cheap = traits.proofs_are_cheap

    def make_start(self, state_words: int) -> int:
        """Sets the size of a state, and makes `start` one with every word 0."""
        self.state_words = state_words
        self.start: State = self.memory.words(state_words)
        return 0

    def index_of_action(self, state: State, action: object, moves: Moves) -> int:
        """The listed move that the agent knows as this action, or -1."""
        text, self._scratch = msgspec.msgpack.encode(action), self._scratch or Plan()
        for index in range(moves.count):
            self._scratch.clear()
            self.record(state, moves.at(index).action, self._scratch)
            if self._scratch.has_text(text, len(text)):  # type: ignore[arg-type]
                return index
        return -1

    def copy(self, state: State, into: State) -> None:
        for word in range(self.state_words):
            into[word] = state[word]

    # For searches to call.

    @property
    def bytes_held(self) -> int:
        return self.held()

    def held(self) -> int:
        return self.memory.held + self.python_bytes + (self.stand_in.held() if self.stand_in is not None else 0)

    def release(self, seconds: float) -> bool:
        self.python_bytes = 0
        if self.resources is not None:
            self.resources.release()
        return self.memory.release(seconds) and (self.stand_in is None or self.stand_in.release(seconds))

    def is_prepared(self) -> bool:
        """Does a piece of `prepare`, unless that has finished for some other search."""
        self._prepared = self._prepared or self.prepare()
        return self._prepared

    def raise_error(self) -> None:
        """Raises what a hot method could not, once. The search can then go on."""
        if self.broken:
            error, self.error, self.broken = self.error, None, False
            raise error  # type: ignore[misc]
