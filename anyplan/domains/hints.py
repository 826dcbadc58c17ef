"""Checks a plan that an agent already has, by playing it from the start. That costs no expansions."""

from __future__ import annotations

from typing import Any

import cython

from anyplan.kernel.moves import Moves
from anyplan.kernel.plan import Plan
from anyplan_protocol._errors import quote
from anyplan_protocol._reading import batches

if not cython.compiled:
    from anyplan.domains.domain import Domain
    from anyplan_protocol._steps import Steps

_ACTIONS_IN_A_PIECE = 32  # one may list thousands of moves
_LONGEST_ACTION = 8  # items


def plain(action: Any, is_outermost: bool) -> Any:
    """As a domain would have written it, or None if no built-in domain has such an action."""
    if type(action) is not int and type(action) is not list and hasattr(action, "tolist"):  # from numpy
        action = action.tolist()
    if type(action) is int:
        return action if action.bit_length() <= 64 - (action < 0) else None
    if type(action) is float:
        return int(action) if action.is_integer() and abs(action) < 2.0**63 else action
    if isinstance(action, (list, tuple)) and is_outermost and len(action) <= _LONGEST_ACTION:
        return [plain(item, False) for item in action]
    return (
        action
        if type(action) is str and (action.isascii() or action == action.encode(errors="replace").decode())
        else None
    )


class HintReader:
    def __init__(self, domain: Domain, is_custom: bool = False) -> None:
        self.domain, self.is_custom, self.plan = domain, is_custom, Plan()
        self.moves, words = Moves(self.domain.memory), self.domain.state_words
        self.state, self.child = self.domain.memory.words(words), self.domain.memory.words(words)
        self.domain.copy(self.domain.start, self.state)
        self.is_at_a_goal = self.domain.start_d == 0

    def read(self, hint: list[Any], into: Domain) -> Steps[None]:
        """Gives `into` the hint as a plan, or else a warning."""
        done, counted = 0, 0
        for batch in batches(hint):
            for action in batch:
                if not self._take(action):
                    into.warnings.append(
                        f"the hint was ignored, because hint[{done}], {quote(action)}, is not legal there"
                    )
                    into.python_bytes -= counted
                    return
                if (done := done + 1) % _ACTIONS_IN_A_PIECE == 0:
                    into.python_bytes, counted = into.python_bytes + self.plan.held() - counted, self.plan.held()
                    yield
        while self.is_at_a_goal and not self.domain.polish(self.plan):
            yield
        if self.plan.failed:
            raise MemoryError("no room for the hint")
        if self.is_at_a_goal:
            into.hint = self.plan
        else:
            into.warnings.append("the hint was ignored, because it does not end at a goal")

    def _take(self, action: object) -> bool:
        self.moves.count = 0
        index = self.domain.find_move(self.state, action if self.is_custom else plain(action, True), self.moves)
        self.domain.raise_error()
        if self.domain.memory.failed:
            raise MemoryError("no room for the hint")
        if index >= 0:
            move = self.moves.at(index)
            self.domain.record(self.state, move.action, self.plan)
            self.plan.g += self.domain.apply(self.state, move.action, self.child)
            self.state, self.child, self.is_at_a_goal = self.child, self.state, move.d == 0
        return index >= 0
