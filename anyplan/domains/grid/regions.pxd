cimport cython

from anyplan.worlds.table cimport Table
from anyplan.kernel.view cimport View

cdef int BLOCKED, COUNTING, JOINING, FLATTENING, DONE


cdef class Regions(Table):
    cdef View cells
    cdef int width, height, phase, y
    cdef int* first_run
    cdef int* spans
    cdef int* parents

    cdef bint is_complete(self) noexcept nogil
    cdef int region(self, int x, int y) noexcept nogil
    @cython.locals(blocked=cython.uchar, count=int)
    cdef int _count_runs(self, int y) noexcept nogil
    cdef void _join_runs(self, int y) noexcept nogil
    cdef int _root(self, int run) noexcept nogil
