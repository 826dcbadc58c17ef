from libc.stdint cimport int64_t

from anyplan.search.node_search cimport NodeSearch
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.queues cimport Queues


cdef class Rectangle(NodeSearch):
    cdef Queues openlists
    cdef int64_t aspect, iteration, turns
    cdef int first, last, first_new, i, sweeping
    cdef double swept_for

    cdef void next_list(self) noexcept nogil
    cdef void trim(self) noexcept nogil
    cdef bint select_and_expand(self, int i) noexcept nogil
    cdef void add_children(self, int n, int i) noexcept nogil
    cdef void look_ahead(self) noexcept nogil
    cdef bint sweep(self) noexcept nogil
