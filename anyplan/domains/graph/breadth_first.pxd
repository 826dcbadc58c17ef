cimport cython

from anyplan.search.domain_search cimport DomainSearch
from anyplan.kernel.arcs cimport Arcs
from anyplan.kernel.clock cimport now
from anyplan.kernel.plan cimport Plan

cdef double INFINITY
cdef int ARCS_IN_A_PIECE


@cython.final
cdef class BreadthFirst(DomainSearch):
    cdef Arcs arcs
    cdef int* queue
    cdef int* parents
    cdef int* arrivals
    cdef int start, goal, queued, arc, tracing

    @cython.locals(work=int, node=int, first=int, head=int)
    cdef void _piece(self) noexcept nogil
