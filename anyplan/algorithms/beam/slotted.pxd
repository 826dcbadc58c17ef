from anyplan.search.node_search cimport NodeSearch
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.queues cimport Queues

cdef double INFINITY


cdef class Slotted(NodeSearch):
    cdef Queues candidates, rows
    cdef int row, depth, slot
    cdef double least_f
    cdef bint prunes, filling

    cdef int queue_of(self, int depth) noexcept nogil
    cdef bint advance_row(self, int width) noexcept nogil
    cdef bint fill(self, int depth, int slot, int row) noexcept nogil
    cdef int store(self, int parent, int action, int slot) noexcept nogil
    cdef void expand_first(self, int row) noexcept nogil
