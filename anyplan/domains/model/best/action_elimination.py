"""Action elimination, which drops needless actions from a plan.

It leaves out one action, and every later action that then no longer applies. If the rest still reaches a goal, it is
the new plan. Nakhost and Müller, "Action Elimination and Plan Neighborhood Graph Search", ICAPS 2010.
"""

from __future__ import annotations

import cython

from anyplan.search.domain_search import DomainSearch

if not cython.compiled:
    from anyplan.domains.model.rules import ModelRules
    from anyplan.kernel.clock import now
    from anyplan.kernel.plan import Plan

ACTIONS_IN_A_PIECE = 512


class ActionElimination(DomainSearch):
    def __init__(self, space: ModelRules, plan: Plan) -> None:
        DomainSearch.__init__(self, space)
        self.space, self.plan = space, plan
        words, self.count = self.space.state_words, self.plan.code_count()
        self.kept, self.state, self.child = self.memory.words(words), self.memory.words(words), self.memory.words(words)
        self.codes, self.tried = self.memory.integers(self.count), self.memory.integers(self.count)
        for index in range(self.count):
            self.codes[index] = self.plan.code(index)
        self.space.copy(self.space.start, self.kept)  # the state before the action that is left out
        self.left_out, self.kept_cost = 0, 0.0
        self._begin_a_try()

    def advance(self, end: float) -> None:
        if not self.is_over and not self._piece():  # most plans need no more, and then the GIL need not be taken back
            with cython.nogil:
                while not self._piece() and now() < end:
                    pass
        if not self.is_over and self.left_out == self.count:
            self.is_over, self.has_whole_plan = True, self.kept_cost < self.upper

    def trace(self, plan: Plan) -> bool:
        for _ in range(min(self.count, ACTIONS_IN_A_PIECE)):
            self.count -= 1
            plan.prepend_code(self.codes[self.count])
        return self.count == 0

    def _piece(self) -> bool:
        """True when every action has been tried."""
        for _ in range(ACTIONS_IN_A_PIECE):
            if self.left_out == self.count:
                return True
            if self.next < self.count:
                self._try_next()
            elif self.space.failing(self.state) == 0:
                for index in range(self.left_out, self.tried_end):
                    self.codes[index] = self.tried[index]
                self.count = self.tried_end
                self._begin_a_try()
            else:
                self.kept_cost += self.space.apply(self.kept, self.codes[self.left_out], self.child)
                self.kept, self.child, self.left_out = self.child, self.kept, self.left_out + 1
                self._begin_a_try()
        return False

    def _begin_a_try(self) -> None:
        self.next, self.tried_end = self.left_out + 1, self.left_out
        self.space.copy(self.kept, self.state)

    def _try_next(self) -> None:
        action, self.next = self.codes[self.next], self.next + 1
        if self.space.task.applies(self.state, action):
            self.space.apply(self.state, action, self.child)
            self.state, self.child, self.tried[self.tried_end] = self.child, self.state, action
            self.tried_end += 1
