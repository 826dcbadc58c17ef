from anyplan.search.node_search cimport NodeSearch
from anyplan.kernel.moves cimport Move
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.queues cimport Queues

cdef double INFINITY


cdef class DepthFirst(NodeSearch):
    cdef Queues untried
    cdef double least_cut

    cdef double order(self, int index, Move* child, double f) noexcept nogil
    cdef int admits(self, int node, int rank, double order, double f) noexcept nogil
    cdef void end_pass(self) noexcept nogil
    cdef void begin_pass(self, int discrepancies) noexcept nogil
    cdef void try_child(self, int node) noexcept nogil
    cdef void descend(self, int node, int discrepancies) noexcept nogil
    cdef bint prove_cut(self) noexcept nogil
