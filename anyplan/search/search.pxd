cimport cython
from libc.stdint cimport int64_t

from anyplan.search.instance cimport Instance
from anyplan.kernel.clock cimport now
from anyplan.kernel.costs cimport just_below
from anyplan.kernel.plan cimport Plan

cdef double INFINITY


cdef class Search:
    cdef readonly Instance instance
    cdef public str name
    cdef readonly Plan incumbent, partial
    cdef readonly int64_t expanded
    cdef public int64_t max_expansions, max_bytes
    cdef public double within
    cdef public bint stop_at_first
    cdef readonly bint can_shrink
    cdef double deadline, planned_bytes, upper, bound, proven, cost, incumbent_g
    cdef bint exhausted, out_of_memory

    cpdef bint adopt(self, Plan plan) except -1
    cpdef settle(self)

    cdef work(self, double end)
    cdef int64_t own_bytes(self) noexcept nogil
    cdef bint free(self, double seconds) except -1
    cdef bint has_a_plan_on_its_way(self) except -1

    cdef void prove(self, double bound) noexcept nogil
    cdef bint has_plan(self) noexcept nogil
    cdef int64_t held(self) noexcept nogil
    @cython.locals(at_a_limit=bint)
    cdef bint must_stop(self) noexcept nogil
    cdef bint is_finished(self) noexcept nogil
    cdef bint is_within(self) noexcept nogil
    cdef bint is_full(self) noexcept nogil
