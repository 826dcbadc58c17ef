cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.solver cimport Solver
from anyplan.kernel.clock cimport now
from anyplan.kernel.plan cimport Plan
from anyplan.search.search cimport Search
from anyplan.search.tracer cimport Tracer

cdef int PIECES_WITH_THE_GIL


@cython.final
cdef class Specialist(Search):
    cdef Solver solver
    cdef Tracer tracer
    cdef bint is_tracing
    cdef int64_t partial_due

    @cython.locals(is_due=bint)
    cdef bint _wants_to_trace(self) noexcept nogil
    cdef _trace(self, double end)
    cdef void _trace_a_piece(self) noexcept nogil
