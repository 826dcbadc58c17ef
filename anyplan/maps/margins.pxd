cimport cython
from libc.math cimport floor, sqrt

from anyplan.maps.steps cimport DEAREST, TOO_NEAR
from anyplan.kernel.bytemap cimport ByteMap
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.sectors cimport Sector

cdef int FAR


@cython.final
cdef class Margins:
    cdef ByteMap source
    cdef Memory memory
    cdef double radius, clearance
    cdef int span, stride, beyond
    cdef unsigned char least_wall, kinds_of_wall
    cdef unsigned char* value_at_square
    cdef unsigned char* line
    cdef short* rows_away
    cdef float* squares
    cdef float* nearest

    @cython.locals(distance=double, share=double)
    cdef bint is_ready(self) noexcept nogil
    @cython.locals(first=int, count=int)
    cdef void apply(self, Sector* sector, int left, int top) noexcept nogil
    @cython.locals(kinds=cython.uchar, least=cython.uchar, kind=cython.uchar, further=cython.short)
    cdef void _sweep(self, int first, int y, int count, const short* before, short* after) noexcept nogil
    @cython.locals(up=cython.float, square=cython.float, middle=int, is_near=bint)
    cdef bint _measure_row(self, const short* away, int count, int shift) noexcept nogil
