cimport cython

from anyplan.kernel.clock cimport now

cdef double INFINITY, SHORTEST_STRETCH


@cython.final
cdef class ExpansionRate:
    cdef double deadline, began, old_time, old_count, new_time, new_count

    cdef double expansions_left(self, double deadline, double expanded) noexcept nogil
