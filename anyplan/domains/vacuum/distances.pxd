cimport cython

from anyplan.kernel.memory cimport Memory
from anyplan.kernel.view cimport View

cdef int BLOCKED, CELLS_IN_A_PIECE


@cython.final
cdef class Distances:
    cdef object raster
    cdef Memory memory
    cdef View cells
    cdef int width, height, stride, area, count, done, rows_drawn, head, tail, depth, layer_end
    cdef unsigned char* unreached
    cdef int* fields
    cdef int* queue
    cdef int* sources

    cdef int place(self, int x, int y) noexcept nogil
    cdef int to(self, int source, int place) noexcept nogil
    cdef int toward(self, int source, int place) noexcept nogil
    cdef int beside(self, int place, int side) noexcept nogil
    cdef bint build_piece(self) noexcept nogil
    @cython.locals(blocked=cython.uchar)
    cdef void _draw_rows(self) noexcept nogil
    cdef void _spread(self) noexcept nogil
