cimport cython

from anyplan.domains.domain cimport Domain
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.domains.graph.labels cimport Labels
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.view cimport View

cdef double INFINITY, LEAST_D, MOST_D
cdef int ARCS_IN_A_PAGE


cdef class Roadmap(Domain):
    cdef Labels labels
    cdef View text
    cdef Memory unsorted
    cdef bint directed
    cdef int goal, arc_count, tail
    cdef int* given_tails
    cdef int* given_heads
    cdef double* given_costs
    cdef int* first_arc
    cdef int* latest_arc
    cdef int* heads
    cdef double* costs
    cdef double* estimates

    cdef void _add_arc(self, int tail, int head, double cost) noexcept nogil
    cdef void _count_arcs(self, int first, int end) noexcept nogil
    cdef void _sum_counts(self, int first, int end) noexcept nogil
    cdef void _place_arcs(self, int first, int end) noexcept nogil
    cdef void _merge_parallel_arcs(self, int first, int end) noexcept nogil
    @cython.locals(node=int, first=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef double _d(self, int node) noexcept nogil
