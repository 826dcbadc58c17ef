cimport cython

from anyplan.algorithms.search cimport Search
from anyplan.kernel.nodes cimport NONE
from anyplan.kernel.queues cimport Queues
from anyplan.kernel.tally cimport Tally

cdef size_t MOST_STATES, BYTES_A_STATE
cdef int EXPANDING, FILLING, UNWINDING, UNTRIED, ONLY_THE_FIRST_LEFT, SPENT


cdef class Bulb(Search):
    cdef Queues children
    cdef int width, discrepancies, phase, first, end, next, popped
    cdef bint wants_more, ran_out, first_probe
    cdef Tally passed

    cdef void begin_iteration(self) noexcept nogil
    cdef void enter(self, int first, int discrepancies) noexcept nogil
    cdef void expand_layer(self, int first) noexcept nogil
    cdef void expand_next(self) noexcept nogil
    cdef void take_child(self) noexcept nogil
    @cython.locals(more=bint)
    cdef void end_slice(self) noexcept nogil
    cdef void unwind(self) noexcept nogil
    cdef void end_iteration(self) noexcept nogil
