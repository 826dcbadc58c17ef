"""The estimates of lazy best-first search: the relaxed plan, the landmarks that are left, and novelty.

A state is evaluated only when it is selected. The estimates may be too high, so they prove nothing. The preferred
moves are those in the relaxed plan. Novelty is used only for the first plan of a large model.

A state is novel if it has an atom, or else a pair of atoms, that no state with as many landmarks left has had. Trying
such states first gets a search off a plateau: Corrêa and Seipp, "Alternation-Based Novelty Search", ICAPS 2025.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from anyplan.domains.model.heuristics.landmarks import Landmarks, bit
    from anyplan.domains.model.heuristics.relaxed_plan import RelaxedPlan
    from anyplan.domains.model.rules import ModelRules
    from anyplan.kernel.memory import Array, Memory, State, Word
    from anyplan.kernel.moves import Moves

NOVELTY = 2  # its place among the estimates
STEP_SHARE = 0.125  # of the mean cost, added for each action, so that one which costs nothing still counts
MOST_ATOMS_FOR_PAIRS = 1024  # whose table takes 128 KiB for each number of landmarks


class DeferredEvaluator:
    estimates: Array[float]  # one for each heuristic. The first is the best

    def __init__(
        self, rules: ModelRules, plan: RelaxedPlan, landmarks: Landmarks, memory: Memory, heeds_costs: bool
    ) -> None:
        """If it `heeds_costs`, its estimates are costs. Otherwise they count actions, and novelty is a third."""
        self.rules, self.plan, self.landmarks, self.memory = rules, plan, landmarks, memory
        self.heuristics, self.memo_words = 2 if heeds_costs or self.rules.looks_easy else 3, self.landmarks.words()
        self.heeds_costs, self.estimates = heeds_costs, self.memory.reals(self.heuristics)
        self.explorer = NOVELTY if self.heuristics > NOVELTY else -1
        self.set_words = self.plan.graph.atom_count // 64 + 1
        self.holding = self.memory.words(self.set_words)
        self.seen = cython.cast(cython.pointer(cython.pointer(Word)), self.memory.words(self.landmarks.count + 1))

    def assess(self, state: State, before: State, memo: State, moves: Moves) -> bool:
        """Sets `estimates`, and lists the moves with the `preferred` ones first. False if the state leads to no goal.

        It writes the state's memo, which is the landmarks that its path has reached, from its parent's. At the start,
        `before` is NULL. `is_new` says whether novelty should follow all the moves, and not only the preferred ones.
        """
        self.plan.graph.look_at(state)
        self.rules.effort = self.plan.graph.size() // 16
        if not self.plan.make(state, self.heeds_costs):
            return False
        self.landmarks.tally(before, memo)
        self.estimates[0], self.estimates[1] = self.plan.length, self.landmarks.left
        if self.heeds_costs:
            step = STEP_SHARE * self.plan.mean_cost if self.plan.costs_differ else 0
            self.estimates[0] = self.plan.cost + step * self.plan.length
            self.estimates[1] = self.landmarks.cost_left + step * self.landmarks.left
        if self.explorer == NOVELTY:
            staleness = self._staleness()
            self.estimates[NOVELTY] = staleness * (self.landmarks.count + 1.0) + self.landmarks.left
            self.is_new = staleness == 0
        self.rules.list_steps(state, moves)
        self.preferred = 0
        for index in range(moves.count):
            if self.plan.has(moves.at(index).action):
                moves.swap(index, self.preferred)
                self.preferred += 1
        return True

    def _staleness(self) -> int:
        """0 for a new atom, 1 for a new pair, and otherwise 2. Row 0 is for TRUTH, so it has the single atoms."""
        holds, atoms, words = self.plan.graph.holds, self.plan.graph.atom_count, self.set_words
        rows, left, staleness = atoms if atoms <= MOST_ATOMS_FOR_PAIRS else 1, self.landmarks.left, 2
        if self.seen[left] == cython.NULL:
            self.seen[left] = cython.cast(cython.pointer(Word), self.memory.try_zeroed(8 * rows * words))
            if self.seen[left] == cython.NULL:
                return staleness
        for word in range(words):
            self.holding[word] = 0
        for atom in range(atoms):
            self.holding[atom >> 6] |= bit(atom) * holds[atom]
        for atom in range(rows):
            row, news = cython.address(self.seen[left][atom * words]), 0
            for word in range(atom >> 6, words if holds[atom] else 0):
                news |= self.holding[word] & ~row[word]
                row[word] |= self.holding[word]
            staleness = min(staleness, min(atom, 1)) if news else staleness
        return staleness
