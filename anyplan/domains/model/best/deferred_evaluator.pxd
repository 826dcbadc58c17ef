cimport cython

from anyplan.domains.model.heuristics.landmarks cimport Landmarks, bit
from anyplan.domains.model.heuristics.relaxed_plan cimport RelaxedPlan
from anyplan.domains.model.rules cimport ModelRules
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.moves cimport Moves

cdef double STEP_SHARE
cdef int NOVELTY, MOST_ATOMS_FOR_PAIRS


@cython.final
cdef class DeferredEvaluator:
    cdef int heuristics, memo_words, explorer, preferred
    cdef bint is_new
    cdef double* estimates
    cdef ModelRules rules
    cdef RelaxedPlan plan
    cdef Landmarks landmarks
    cdef Memory memory
    cdef bint heeds_costs
    cdef int set_words
    cdef Word* holding
    cdef Word** seen

    cdef bint assess(self, const Word* state, const Word* before, Word* memo, Moves moves) noexcept nogil
    @cython.locals(rows=int, staleness=int, news=Word)
    cdef int _staleness(self) noexcept nogil
