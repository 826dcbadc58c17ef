cimport cython

from anyplan.domains.advisor cimport Advisor
from anyplan.domains.model.landmarks cimport Landmarks, bit
from anyplan.domains.model.relaxed_plan cimport RelaxedPlan
from anyplan.domains.model.rules cimport ModelRules
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.moves cimport Moves

cdef double STEP_SHARE
cdef int NOVELTY, MOST_ATOMS_FOR_PAIRS


@cython.final
cdef class ModelAdvisor(Advisor):
    cdef ModelRules rules
    cdef RelaxedPlan plan
    cdef Landmarks landmarks
    cdef Memory memory
    cdef bint heeds_costs
    cdef int set_words
    cdef Word* holding
    cdef Word** seen

    @cython.locals(rows=int, staleness=int, news=Word)
    cdef int _staleness(self) noexcept nogil
