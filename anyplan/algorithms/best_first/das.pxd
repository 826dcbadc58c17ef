from anyplan.algorithms.best_first.corrected cimport Corrected
from anyplan.search.expansion_rate cimport ExpansionRate

cdef double INFINITY, SETTLING, WINDOW
cdef int PRUNED, STEPS_BETWEEN_LOOKS, STAMPS


cdef class DeadlineAware(Corrected):
    cdef ExpansionRate rate
    cdef bint greedy
    cdef double expansions_left, to_recover, delay, delays_seen
    cdef int steps

    cdef void select_greedily(self) noexcept nogil
    cdef void expand_or_prune(self) noexcept nogil
    cdef void recover(self) noexcept nogil
