cimport cython

from anyplan.kernel.memory cimport Memory
from anyplan.kernel.view cimport View

cdef int BLOCKED, CELLS_IN_A_PIECE, UNREACHED, WALL


@cython.final
cdef class Distances:
    cdef object raster
    cdef Memory memory
    cdef View cells
    cdef int width, height, stride, area, count, done, rows_drawn, head, tail
    cdef int* fields
    cdef int* queue
    cdef int* sources

    cdef int place(self, int x, int y) noexcept nogil
    cdef int to(self, int source, int place) noexcept nogil
    cdef int toward(self, int source, int place) noexcept nogil
    cdef int beside(self, int place, int side) noexcept nogil
    cdef bint build_piece(self) noexcept nogil
    cdef void _draw_rows(self) noexcept nogil
    @cython.locals(is_new=int)
    cdef void _spread(self) noexcept nogil
