cimport cython

from anyplan.search.node_search cimport NodeSearch
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.queues cimport Queues
from anyplan.kernel.histogram cimport Histogram

cdef long long MOST_STATES, BYTES_A_STATE
cdef int EXPANDING, FILLING, UNWINDING, UNTRIED, ONLY_THE_FIRST_LEFT, SPENT


cdef class Bulb(NodeSearch):
    cdef Queues children
    cdef int width, discrepancies, phase, first, end, next, popped
    cdef bint wants_more, ran_out, first_probe
    cdef Histogram passed

    cdef void begin_iteration(self) noexcept nogil
    cdef void enter(self, int first, int discrepancies) noexcept nogil
    cdef void expand_layer(self, int first) noexcept nogil
    cdef void expand_next(self) noexcept nogil
    cdef void take_child(self) noexcept nogil
    @cython.locals(more=bint)
    cdef void end_slice(self) noexcept nogil
    cdef void unwind(self) noexcept nogil
    cdef void end_iteration(self) noexcept nogil
