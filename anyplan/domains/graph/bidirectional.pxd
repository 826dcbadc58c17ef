cimport cython

from anyplan.kernel.arcs cimport AdjacencyList, Visit, prefetch
from anyplan.kernel.clock cimport now
from anyplan.kernel.nodes cimport NONE, Nodes
from anyplan.kernel.paged cimport Paged, paged_at, paged_init, paged_reach
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.queues cimport Queues
from anyplan.search.domain_search cimport DomainSearch
from anyplan.worlds.graphs.bounds cimport Bounds

cdef double INFINITY, ROUNDING
cdef int FORWARD, BACKWARD, ARCS_IN_A_PIECE, MOST_ARCS_PREFETCHED


@cython.final
cdef class Bidirectional(DomainSearch):
    cdef Bounds bounds
    cdef Nodes nodes
    cdef Queues queues
    cdef int* ends[2]
    cdef Paged visits
    cdef double best, best_traced, least_h
    cdef int side, expanding, arc, meeting, nearest, tracing
    cdef bint is_linking, is_past_the_meeting

    @cython.locals(work=int)
    cdef void _piece(self) noexcept nogil
    @cython.locals(queues_end=bint, bound=double)
    cdef int _choose(self) noexcept nogil
    cdef void _prefetch_the_next(self) noexcept nogil
    @cython.locals(parent=int)
    cdef int _expand(self) noexcept nogil
    cdef void _reach(self, int node, double g) noexcept nogil
    cdef int _store(self, int node) noexcept nogil
    cdef Visit* _visit(self, int stored) noexcept nogil
    cdef int _node(self, int stored) noexcept nogil
    cdef AdjacencyList _arcs_of(self, int node) noexcept nogil
    @cython.locals(arc=int)
    cdef int _arc_between(self, int tail, int head) noexcept nogil
