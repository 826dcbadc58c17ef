cimport cython

from anyplan.kernel.plan cimport Plan
from anyplan.search.search cimport Search


@cython.final
cdef class Member:
    cdef readonly str name, algorithm
    cdef readonly object make, weight, starts_when, restarts
    cdef readonly bint is_early
    cdef readonly double memory_share


@cython.final
cdef class Slot:
    cdef readonly Member member
    cdef readonly Search search
    cdef readonly Plan plan
    cdef readonly bint is_waiting, is_running, was_dropped
    cdef readonly int starts, refreshes
    cdef readonly double used
    cdef double turn, used_at_success
    cdef list bounds

    cpdef start(self, Search search)
    cdef charge(self, double seconds, double weight, bint succeeded)
    cdef double seconds_to_prove(self, double cost, bint grows_exponentially) except? -1
