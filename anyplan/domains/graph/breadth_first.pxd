cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.solver cimport Solver
from anyplan.kernel.arcs cimport Arcs
from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.plan cimport Plan

cdef double INFINITY
cdef int ARCS_IN_A_PIECE


@cython.final
cdef class BreadthFirst(Solver):
    cdef Arcs arcs
    cdef Memory memory
    cdef int* queue
    cdef int* parents
    cdef int* arrivals
    cdef int start, goal, queued, arc, tracing

    @cython.locals(work=int, node=int, first=int, head=int)
    cdef void _piece(self, int64_t most_expanded) noexcept nogil
