cimport cython

from anyplan.kernel.memory cimport Memory
from anyplan.kernel.view cimport View

cdef int BLOCKED, CELLS_IN_A_PIECE


@cython.final
cdef class Flood:
    cdef object raster
    cdef Memory memory
    cdef View cells
    cdef int width, height, head, tail
    cdef size_t size
    cdef int* marks
    cdef int* queue

    cdef bint is_free(self, int x, int y) noexcept nogil
    cdef begin(self, int x, int y)
    cdef bint spread(self) noexcept nogil
    cdef int distance(self, int x, int y) noexcept nogil
    cdef void _reach(self, int x, int y, int mark) noexcept nogil
