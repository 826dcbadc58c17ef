cimport cython

from anyplan.maps.abstract_search cimport AbstractSearch
from anyplan.kernel.memory cimport Memory

cdef int STEPS_FOR_ONE_BACK


@cython.final
cdef class Reach:
    cdef AbstractSearch outward, inward
    cdef Memory memory
    cdef int steps
    cdef readonly bint is_over, is_cut_off

    cdef int advance(self, long long most) noexcept nogil
