cimport cython
from libc.math cimport floor

from anyplan.kernel.memory cimport Memory


@cython.final
cdef class Schedule:
    cdef Memory memory
    cdef double first, decrement
    cdef double* weights
    cdef int count, position

    cdef double next_below(self, double weight) noexcept nogil
