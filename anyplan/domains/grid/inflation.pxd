cimport cython

from anyplan.worlds.table cimport Table
from anyplan.kernel.view cimport View

cdef int BLOCKED, OCCUPIED


cdef class Inflation(Table):
    cdef readonly object raster
    cdef object buffer
    cdef View source, cells
    cdef int width, height, rows_done
    cdef long long square
    cdef int* reach
    cdef int* rows_since
    cdef unsigned char* inflated

    @cython.locals(across=cython.longlong, down=cython.longlong)
    cdef void _tabulate_reach(self) noexcept nogil
    @cython.locals(left=int, right=int, x=int)
    cdef void _sweep_row(self, int y) noexcept nogil
