cimport cython

from anyplan.algorithms.layered cimport Layered
from anyplan.algorithms.pace cimport Pace
from anyplan.kernel.queues cimport Queues

cdef double INFINITY, FIRST_CHILDREN, GROWTH, SHARE_OF_TIME_LEFT
cdef double FIRST_GREED, LEAST_GREED, MOST_GREED, GREED_DECAY, MOST_PRICE
cdef int BYTES_A_NODE, MOST_FRUITLESS_PASSES, BRANCHING_FOR_A_CUTOFF


cdef class WideningBeam(Layered):
    cdef Pace pace
    cdef Queues best_keys
    cdef double target, widest, widest_ever, most_bytes, greed, price, cutoff, least_d, upper_before
    cdef int depth, widest_used, fruitless

    cdef double expected_depth(self) noexcept nogil
    cdef void tighten_cutoff(self, double key) noexcept nogil
    @cython.locals(improved=bint)
    cdef void plan_next_pass(self) noexcept nogil
