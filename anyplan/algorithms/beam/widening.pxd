cimport cython

from anyplan.algorithms.beam.layered cimport Layered
from anyplan.search.expansion_rate cimport ExpansionRate
from anyplan.kernel.queues cimport Queues

cdef double INFINITY, FIRST_CHILDREN, GROWTH, SHARE_OF_TIME_LEFT
cdef double FIRST_GREED, LEAST_GREED, MOST_GREED, GREED_DECAY, MOST_PRICE
cdef double NARROWEST, GREED_GROWTH, GREED_AFTER_THE_MOST, NEARLY_WIDEST, LAST_PASS_WIDENING
cdef double WANDERING_DEPTH, WANDERING_LAYERS, WANDERING_WIDENING, WANDERING_PRICE_RISE, WANDERING_STRETCH
cdef double DEPTH_FOR_EACH_D, DEPTH_FOR_EACH_D_WITH_NO_H, LAYERS_FOR_EACH_D_LEFT, SHARE_OF_THE_GAP_LEFT
cdef int BYTES_A_NODE, MOST_FRUITLESS_PASSES, BRANCHING_FOR_A_CUTOFF


cdef class WideningBeam(Layered):
    cdef ExpansionRate rate
    cdef Queues best_keys
    cdef double target, widest, greed, price, cutoff, least_d, upper_before
    cdef int depth, fruitless
    cdef readonly double widest_ever
    cdef readonly int widest_used

    cdef double expected_depth(self) noexcept nogil
    cdef void tighten_cutoff(self, double key) noexcept nogil
    @cython.locals(improved=bint)
    cdef void plan_next_pass(self) noexcept nogil
