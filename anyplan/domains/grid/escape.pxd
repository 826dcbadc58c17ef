cimport cython
from libc.math cimport sqrt

from anyplan.maps.layer cimport Layer
from anyplan.maps.steps cimport DX, DY, INFINITY, TOO_NEAR, WALL
from anyplan.kernel.bytemap cimport ByteMap
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.nodes cimport NONE, Nodes


@cython.final
cdef class Escape:
    cdef Layer layer
    cdef ByteMap source
    cdef Memory memory
    cdef Nodes cells
    cdef list exits
    cdef set squares
    cdef int directions, highest_wall

    cdef int steps_from(self, int x, int y) noexcept nogil
    cdef int _find(self, int x, int y) noexcept nogil
    @cython.locals(x=int, y=int, value=int, to_x=int, to_y=int)
    cdef _list_steps(self, int node)
    @cython.locals(room=double)
    cdef bint _is_further(self, int node, int x, int y) except -1
    @cython.locals(least=double, across=int, down=int)
    cdef double _nearest_wall(self, int x, int y, int inner, int outer) noexcept nogil
    cdef bint _is_wall(self, int x, int y) noexcept nogil
