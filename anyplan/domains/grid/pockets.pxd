cimport cython

from anyplan.domains.grid.rules cimport DX, DY, GridPaths
from anyplan.kernel.memory cimport Memory

cdef int REACH, SIDE


@cython.final
cdef class Pockets:
    cdef Memory memory
    cdef int* marks
    cdef int* stack

    @cython.locals(at=int, beside=int, size=int, x=int, y=int)
    cdef bint is_shut_in(self, GridPaths grid, int goal) noexcept nogil
