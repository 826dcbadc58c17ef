from anyplan.search.node_search cimport NodeSearch
from anyplan.kernel.moves cimport Move
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.queues cimport Queues

cdef double TIE_WEIGHT


cdef class Layered(NodeSearch):
    cdef Queues layers
    cdef int layer, width, room

    cdef double key(self, Move* child, double f) noexcept nogil
    cdef void begin_layer(self) noexcept nogil
    cdef void end_pass(self) noexcept nogil
    cdef void select_and_expand(self) noexcept nogil
    cdef void add_children(self, int node) noexcept nogil
