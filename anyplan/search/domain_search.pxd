cimport cython
from libc.stdint cimport int64_t

from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.plan cimport Plan
from anyplan.search.search cimport Search
from anyplan.search.tracer cimport Tracer

cdef int PIECES_WITH_THE_GIL, EXPANSIONS_FOR_A_TRACED_ACTION


cdef class DomainSearch(Search):
    cdef Memory memory
    cdef bint is_over, has_whole_plan, has_partial_plan
    cdef Tracer _tracer
    cdef bint _is_tracing
    cdef int64_t _partial_due

    cdef advance(self, double end)
    cdef bint trace(self, Plan plan) noexcept nogil
    cdef note_plan_taken(self)
    cdef bint has_failed(self) noexcept nogil
    cdef bint may_go_on(self) noexcept nogil

    @cython.locals(is_due=bint)
    cdef work(self, double end)
    cdef _trace(self, double end)
    cdef void _trace_a_piece(self) noexcept nogil
