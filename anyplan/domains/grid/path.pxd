cimport cython
from libc.math cimport fabs, floor, sqrt

from anyplan.maps.layer cimport Layer
from anyplan.maps.places cimport Places
from anyplan.maps.steps cimport INFINITY, TOO_NEAR, Prices
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.plan cimport Plan

cdef int LONGEST_STRETCH, FAILURES_TO_STOP
cdef double HAIR, ROUNDING


cdef double hypot(double across, double down) noexcept nogil
cdef bint is_on_an_edge(double place) noexcept nogil


@cython.final
cdef class PathMaker:
    cdef Layer layer
    cdef Prices prices
    cdef Places goals
    cdef double* ends
    cdef double* costs
    cdef int start, goal, first, priced
    cdef double left, top, cos, sin, digits, x, y

    @cython.locals(last=int, good=int, bad=int, probe=int, failures=int, end=int)
    cdef bint extend(self, Plan plan) noexcept nogil
    cdef int _cell(self, Plan plan, int index) noexcept nogil
    cdef int _end_at(self, Plan plan, int index) noexcept nogil
    cdef void _locate(self, Plan plan, int index) noexcept nogil
    cdef void _add(self, Plan plan, int index) noexcept nogil
    cdef double _price(self, int cell) noexcept nogil
    cdef double _cost_along(self, Plan plan, int index) noexcept nogil
    @cython.locals(x=int, y=int, to_x=int, to_y=int, step_x=int, step_y=int, is_a_step=bint, is_corner=bint)
    cdef bint _may_cut(self, Plan plan, int index) noexcept nogil
