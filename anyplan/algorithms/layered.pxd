from anyplan.algorithms.search cimport Search
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.queues cimport Queues


cdef class Layered(Search):
    cdef Queues layers
    cdef int layer, width, room
    cdef bint on_d

    cdef void end_pass(self) noexcept nogil
    cdef void select_and_expand(self) noexcept nogil
    cdef void add_children(self, int node) noexcept nogil
