from libc.stdint cimport int64_t

from anyplan.kernel.memory cimport Memory
from anyplan.kernel.plan cimport Plan


cdef class Solver:
    cdef int64_t expanded
    cdef double bound
    cdef bint can_prove, is_over, has_whole_plan, has_partial_plan

    cdef advance(self, double end, double upper, int64_t most_expanded, int64_t most_bytes)
    cdef bint trace(self, Plan plan) noexcept nogil
    cdef note_plan_taken(self)
    cdef int64_t held(self) noexcept nogil
    cdef bint has_failed(self) noexcept nogil
    cdef bint free(self, double seconds) except -1
