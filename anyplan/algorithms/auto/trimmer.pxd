cimport cython

from anyplan.domains.domain cimport Domain
from anyplan.domains.solver cimport Solver
from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.plan cimport Plan

cdef int ACTIONS_IN_A_PIECE


@cython.final
cdef class Trimmer(Solver):
    cdef Domain domain
    cdef Plan plan
    cdef Memory memory
    cdef Word* kept
    cdef Word* state
    cdef Word* child
    cdef int* codes
    cdef int* tried
    cdef int count, left_out, next, tried_end
    cdef double cost

    cdef bint _piece(self) noexcept nogil
    cdef void _begin_a_try(self) noexcept nogil
    cdef void _try_next(self) noexcept nogil
