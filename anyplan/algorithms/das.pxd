from anyplan.algorithms.corrected cimport Corrected
from anyplan.algorithms.pace cimport Pace

cdef double INFINITY, SETTLING, WINDOW
cdef int PRUNED, STEPS_BETWEEN_LOOKS, STAMPS


cdef class DeadlineAware(Corrected):
    cdef Pace pace
    cdef bint greedy
    cdef double expansions_left, to_recover, delay, delays_seen
    cdef int steps

    cdef void select_greedily(self) noexcept nogil
    cdef void expand_or_prune(self) noexcept nogil
    cdef void recover(self) noexcept nogil
