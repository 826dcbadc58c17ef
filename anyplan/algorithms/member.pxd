cimport cython

from anyplan.algorithms.search cimport Search


@cython.final
cdef class Member:
    cdef Search search
    cdef str role
    cdef double turn, used, used_at_success
    cdef list bounds

    cdef charge(self, double seconds, double weight, bint succeeded)
    cdef double progress(self)
    cdef double seconds_to_prove(self, double cost) except? -1
