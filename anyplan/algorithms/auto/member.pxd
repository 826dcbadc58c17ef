cimport cython

from anyplan.search.search cimport Search


@cython.final
cdef class Member:
    cdef Search search
    cdef readonly str role
    cdef readonly double used
    cdef double turn, used_at_success
    cdef list bounds

    cdef charge(self, double seconds, double weight, bint succeeded)
    cdef double progress(self)
    cdef double seconds_to_prove(self, double cost) except? -1
