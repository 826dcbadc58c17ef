cimport cython
from libc.math cimport ceil
from libc.stdint cimport int64_t

from anyplan.domains.advisor cimport Advisor
from anyplan.domains.model.cuts cimport Cuts
from anyplan.domains.model.landmarks cimport Landmarks
from anyplan.domains.model.ledger cimport Ledger
from anyplan.domains.model.program cimport Program
from anyplan.domains.model.quotas cimport Quotas
from anyplan.domains.model.reasons cimport give_reasons
from anyplan.domains.model.relaxation cimport INFINITY, Relaxation
from anyplan.domains.model.relaxed_plan cimport RelaxedPlan
from anyplan.domains.model.rules cimport ModelRules
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.moves cimport Moves

cdef int64_t MOST_WORK, WORK_AT_FIRST, PASSES_AT_LEAST
cdef double LEAST_D, SLACK, SLACK_OF_A_GRAIN


@cython.final
cdef class InformedModel(ModelRules):
    cdef Relaxation graph
    cdef Ledger ledger
    cdef Quotas quotas
    cdef Program program
    cdef RelaxedPlan plan
    cdef Cuts cuts
    cdef Landmarks landmarks
    cdef const double* left

    @cython.locals(h=double, raised=double)
    cdef double _bound(self, const Word* state, int64_t most_work) noexcept nogil
    cdef double _rounded_up(self, double h) noexcept nogil
