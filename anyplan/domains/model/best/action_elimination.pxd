cimport cython

from anyplan.domains.model.rules cimport ModelRules
from anyplan.search.domain_search cimport DomainSearch
from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Word
from anyplan.kernel.plan cimport Plan

cdef int ACTIONS_IN_A_PIECE


@cython.final
cdef class ActionElimination(DomainSearch):
    cdef ModelRules space
    cdef readonly Plan plan
    cdef Word* kept
    cdef Word* state
    cdef Word* child
    cdef int* codes
    cdef int* tried
    cdef int count, left_out, next, tried_end
    cdef double kept_cost

    cdef bint _piece(self) noexcept nogil
    cdef void _begin_a_try(self) noexcept nogil
    cdef void _try_next(self) noexcept nogil
