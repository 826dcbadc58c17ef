cimport cython

from anyplan.maps.layer cimport Layer
from anyplan.maps.steps cimport DX, DY
from anyplan.kernel.bits cimport across_edge, bit_of, component_with
from anyplan.kernel.memory cimport Word

cdef int REACH, SIDE


@cython.final
cdef class Pockets:
    cdef Layer layer
    cdef Word reached[121]
    cdef int start_x, start_y, left, top

    cdef bint is_shut_in(self, int x, int y) noexcept nogil
    @cython.locals(component=Word, at=int, x=int, y=int)
    cdef bint _gets_out(self, int column, int row, Word cells) noexcept nogil
