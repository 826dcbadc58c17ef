cimport cython

from anyplan.domains.platform.physics cimport WALL, Level
from anyplan.kernel.memory cimport Memory

cdef int FRAME, ACROSS, DOWN, TILES_IN_A_PIECE


@cython.final
cdef class VisibilityBound:
    cdef Level level
    cdef Memory memory
    cdef int corner_count, first, waiting, left_in_turn, horizon
    cdef int source, quadrant, row, lit_from, lit_to
    cdef int* corners
    cdef int* centres
    cdef int* queue
    cdef unsigned char* queued
    cdef double* low
    cdef double* high

    cdef bint prepare(self) noexcept nogil
    cdef double frames(self, int x, int y) noexcept nogil
    cdef bint _take_source(self) noexcept nogil
    cdef void _begin_quadrant(self) noexcept nogil
    cdef int _light_row(self) noexcept nogil
    @cython.locals(walls=int)
    cdef void _see_corner(self, int x, int y, int distance) noexcept nogil
    cdef void _enqueue(self, int corner, int distance) noexcept nogil


cdef int length(int across, int down) noexcept nogil
cdef double bearing(int across, int down) noexcept nogil
